package evidence

import (
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	postmanVariable = text.Pattern(`\{\{[^{}]{1,100}\}\}`)
	// A script's call that sets a variable. The script is still JSON, so a quote may be escaped.
	postmanSetter = text.Pattern(`(?:(?:environment|globals|[vV]ariables)\.set|set(?:Environment|Global)Variable)` +
		`\(\s*\\?["'\x60]([^"'\x60\\]+)`)
	postmanPlainName = text.Pattern(`^[A-Za-z_][A-Za-z_. -]{0,38}\d?$`)
)

// postmanVariables are the values of one scope, by name.
type postmanVariables map[string]string

func readPostmanVariables(list gjson.Result) postmanVariables {
	variables := postmanVariables{}
	for _, variable := range list.Array() {
		if isSwitchedOff(variable) {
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
func (v postmanVariables) tokens() (items []capture.Item) {
	for _, name := range slices.Sorted(maps.Keys(v)) {
		if start, end := token.Locate(v[name]); start >= 0 {
			items = append(items, capture.Item{Token: token.Trim(v[name][start:end]), Client: capture.Postman})
		}
	}
	return items
}

// postmanResolver fills in the variables of one collection.
type postmanResolver struct {
	*scanner
	values         postmanVariables
	setByScript    map[string]bool
	hasEnvironment bool
	budget         int // bytes that values may still add, since they can refer to each other
	noted          int
}

func (s *scanner) newPostmanResolver(collection gjson.Result) *postmanResolver {
	r := &postmanResolver{
		scanner:        s,
		values:         postmanVariables{},
		setByScript:    map[string]bool{},
		hasEnvironment: len(s.postman.environments) > 0,
		budget:         maxPostman,
	}

	maps.Copy(r.values, s.postman.globals)
	maps.Copy(r.values, readPostmanVariables(collection.Get("variable")))
	maps.Copy(r.values, readPostmanVariables(collection.Get("variables")))
	maps.Copy(r.values, s.postmanEnvironmentFor(collection))
	for _, match := range postmanSetter().FindAllStringSubmatch(collection.Raw, -1) {
		r.setByScript[match[1]] = true
	}
	return r
}

// postmanEnvironmentFor picks the environment that fills in most of a collection's variables.
func (s *scanner) postmanEnvironmentFor(collection gjson.Result) (best postmanVariables) {
	if len(s.postman.environments) > 1 {
		s.note("Of several Postman environments, the first that defines most of the collection's variables was used.")
	}

	used := map[string]bool{}
	for _, mark := range postmanVariable().FindAllString(collection.Raw, -1) {
		used[strings.Trim(mark, "{}")] = true
	}

	bestCount := -1
	for _, environment := range s.postman.environments {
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

func (r *postmanResolver) fill(s string) string { return r.fillNested(s, 0) }

func (r *postmanResolver) fillNested(s string, depth int) string {
	const maxDepth = 8
	if !strings.Contains(s, "{{") {
		return s
	}

	return postmanVariable().ReplaceAllStringFunc(s, func(mark string) string {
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

func (r *postmanResolver) unknown(name, reason string) string {
	const maxNotes = 8

	subject := "A Postman variable"
	if postmanPlainName().MatchString(name) { // some put the secret itself between the braces
		subject = "The Postman variable " + name
	}

	if before := len(r.Notes); r.noted < maxNotes {
		r.note(subject + " " + reason + ", so its value is unknown.")
		r.noted += len(r.Notes) - before
	}
	return capture.Unknown
}
