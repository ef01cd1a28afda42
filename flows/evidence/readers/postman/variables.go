package postman

import (
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/readers"
	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	variableMark = text.Pattern(`\{\{[^{}]{1,100}\}\}`)
	// A script's call that sets a variable. The script is still JSON, so a quote may be escaped.
	variableSetter = text.Pattern(`(?:(?:environment|globals|[vV]ariables)\.set|set(?:Environment|Global)Variable)` +
		`\(\s*\\?["'\x60]([^"'\x60\\]+)`)
	plainName = text.Pattern(`^[A-Za-z_][A-Za-z_. -]{0,38}\d?$`)
)

// scope holds the values of an environment, a collection or the globals, by name.
type scope map[string]string

func readScope(list gjson.Result) scope {
	variables := scope{}
	for _, variable := range list.Array() {
		if jsonfield.IsSwitchedOff(variable) {
			continue
		}

		value := text.Scalar(variable.Get("value"))
		if value == "" && variable.Get("type").Str == "secret" {
			value = capture.Unknown // an export leaves these out
		}
		variables[variable.Get("key").Str] = value
	}
	return variables
}

// tokens gives an item for each token among the values.
func (s scope) tokens() (items []capture.Item) {
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if start, end := token.Locate(s[name]); start >= 0 {
			items = append(items, capture.Item{Token: token.Trim(s[name][start:end]), Client: capture.Postman})
		}
	}
	return items
}

// resolver fills in the variables of one collection.
type resolver struct {
	out            *readers.Output
	values         scope
	setByScript    map[string]bool
	hasEnvironment bool
	budget         int // bytes that values may still add, since they can refer to each other
	noted          int
}

func (e *export) newResolver(collection gjson.Result, out *readers.Output) *resolver {
	r := &resolver{
		out:            out,
		values:         scope{},
		setByScript:    map[string]bool{},
		hasEnvironment: len(e.environments) > 0,
		budget:         maxHeld,
	}

	maps.Copy(r.values, e.globals)
	maps.Copy(r.values, readScope(collection.Get("variable")))
	maps.Copy(r.values, readScope(collection.Get("variables")))
	maps.Copy(r.values, e.environmentFor(collection, out))
	for _, match := range variableSetter().FindAllStringSubmatch(collection.Raw, -1) {
		r.setByScript[match[1]] = true
	}
	return r
}

// environmentFor picks the environment that fills in most of a collection's variables.
func (e *export) environmentFor(collection gjson.Result, out *readers.Output) (best scope) {
	if len(e.environments) > 1 {
		out.Note("Of several Postman environments, the first that defines most of the collection's variables was used.")
	}

	used := map[string]bool{}
	for _, mark := range variableMark().FindAllString(collection.Raw, -1) {
		used[strings.Trim(mark, "{}")] = true
	}

	bestCount := -1
	for _, environment := range e.environments {
		count := 0
		for name, value := range environment {
			if used[name] && value != "" {
				count++
			}
		}
		if count > bestCount {
			best = environment
			bestCount = count
		}
	}
	return best
}

func (r *resolver) fill(s string) string { return r.fillNested(s, 0) }

func (r *resolver) fillNested(s string, depth int) string {
	const maxDepth = 8
	if !strings.Contains(s, "{{") {
		return s
	}

	return variableMark().ReplaceAllStringFunc(s, func(mark string) string {
		name := strings.Trim(mark, "{}")
		value, defined := r.values[name]
		switch {
		case r.setByScript[name]:
			return r.unknown(name, "is set by a script")
		case value == capture.Unknown:
			return r.unknown(name, "is a secret that the export leaves out")
		case defined && (depth == maxDepth || r.budget < 0):
			return capture.Unknown
		case defined:
			r.budget -= len(mark) + len(value)
			return r.fillNested(value, depth+1)
		case strings.HasPrefix(name, "$"), strings.HasPrefix(name, "vault:"):
			return capture.Unknown // Postman makes it up, or looks it up, as it sends
		case !r.hasEnvironment:
			return r.unknown(name, "may be in an environment that was not sent")
		}
		return mark // and Postman sends it as it stands
	})
}

func (r *resolver) unknown(name, reason string) string {
	const maxNotes = 8

	subject := "A Postman variable"
	if plainName().MatchString(name) { // some put the secret itself between the braces
		subject = "The Postman variable " + name
	}

	if before := len(r.out.Notes); r.noted < maxNotes {
		r.out.Note(subject + " " + reason + ", so its value is unknown.")
		r.noted += len(r.out.Notes) - before
	}
	return capture.Unknown
}
