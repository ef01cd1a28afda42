package catalogue

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/flows/finhub"
)

// parameters lists the path's and the operation's own, which may replace those.
func (f *openAPI) parameters(item shape, operation node) []Parameter {
	parameters := []Parameter{}
	for _, declared := range slices.Concat(item.get("parameters").items(), operation.get("parameters").items()) {
		for _, p := range f.parameter(f.resolve(declared)) {
			isSame := func(other Parameter) bool { return other.Name == p.Name && other.In == p.In }
			parameters = append(slices.DeleteFunc(parameters, isSame), p)
		}
	}
	return parameters
}

// parameter gives what one declaration puts into a request: an object in the query goes as its members.
func (f *openAPI) parameter(declared node) []Parameter {
	w := &bodyWriter{file: f}
	schema := w.flatten(declared.get("schema"), nil)
	p := Parameter{
		Name:    declared.get("name").text(),
		In:      Location(declared.get("in").text()),
		About:   oneLine(declared.get("description").text()),
		Choices: schema.choices(),
	}
	p.Required = p.In == InPath || declared.get("required").isTrue()

	switch {
	case !declared.exists(), p.In == InHeader && finhub.IsProtocolHeader(p.Name):
		return nil
	case p.In == InPath, p.In == InHeader:
		return []Parameter{p}
	case p.In != InQuery:
		f.lack(declared, oneLine("the "+string(p.In)+" parameter "+p.Name)+" is not filled in; add it yourself")
		return nil
	}

	isDeep := declared.get("style").text() == "deepObject"
	isJoined := !isDeep && strings.EqualFold(declared.get("explode").text(), "false")
	var members []Parameter
	var pairs []string
	for _, field := range w.fields(schema) {
		member := Parameter{Name: field.name, In: InQuery, Required: p.Required && field.required}
		member.About = cmp.Or(oneLine(field.shape.get("description").text()), "part of "+p.Name)
		member.Choices = field.shape.choices()
		if isDeep {
			member.Name = p.Name + "[" + field.name + "]"
		}
		members = append(members, member)
		pairs = append(pairs, field.name+",VALUE")
	}

	if len(members) == 0 {
		return []Parameter{p}
	}
	if isJoined {
		p.About = oneLine("written as " + strings.Join(pairs, ","))
		return []Parameter{p}
	}
	return members
}

func (s shape) choices() (choices []string) {
	for _, choice := range s.get("enum").items() {
		if choice.text() != "" && len(choices) < maxChoices {
			choices = append(choices, choice.text())
		}
	}
	return choices
}

// addBody gives an endpoint its starting body or its fields, and its type where that is not plain JSON.
func (f *openAPI) addBody(e *Endpoint, content node) {
	declared, media := preferredMedia(content)
	media = f.resolve(media)
	kind := mediaKind(declared)
	isRange := strings.Contains(kind, "*")

	switch {
	case declared == "":
		return
	case isJSON(kind):
		e.Body = f.body(media)
		if kind == "application/json" || isRange {
			return
		}
	case isForm(kind):
		e.Fields = f.formFields(media)
		declared = kind // a boundary is chosen when it is sent
	default:
		f.lacks = append(f.lacks, "Its body is "+oneLine(kind)+", which you must write yourself.")
	}

	header := Parameter{Name: contentType, In: InHeader, Required: true}
	if !isRange {
		header.Choices = []string{declared}
	}
	e.Parameters = append(e.Parameters, header)
}

// preferredMedia takes the type that is the easiest to write.
func preferredMedia(content node) (declared string, media node) {
	for _, fits := range []func(string) bool{
		func(kind string) bool { return kind == "application/json" },
		isJSON,
		func(kind string) bool { return kind == flows.FormType },
		isForm,
		func(string) bool { return true },
	} {
		for declared, media := range content.members() {
			if fits(mediaKind(declared)) {
				return declared, media
			}
		}
	}
	return "", node{}
}

func (f *openAPI) formFields(media node) (fields []Field) {
	w := &bodyWriter{file: f}
	example := gjson.ParseBytes(f.body(media)).Map()

	for _, field := range w.fields(w.flatten(media.get("schema"), nil)) {
		part := slices.Concat(field.shape, w.flatten(field.shape.get("items"), nil))
		value := example[field.name]
		if value.IsArray() {
			value = value.Get("0")
		}
		fields = append(fields, Field{
			Name:     field.name,
			Required: field.required,
			IsFile:   part.get("format").text() == "binary" || part.get("contentMediaType").exists(),
			Value:    value.String(),
		})
	}
	return fields
}
