package postman

import (
	"maps"
	"slices"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/variables"
	"fhauth/session/text"
	"fhauth/session/token"
)

// scope holds the values of an environment, a collection or the globals, by name.
type scope map[string]string

func readScope(list gjson.Result) scope {
	values := scope{}
	for _, variable := range list.Array() {
		if jsonfield.IsSwitchedOff(variable) {
			continue
		}

		value := text.Scalar(variable.Get("value"))
		if value == "" && variable.Get("type").Str == "secret" {
			value = capture.Unknown // an export leaves these out
		}
		values[variable.Get("key").Str] = value
	}
	return values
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
	*variables.Resolver
	out *readers.Output
}

func (e *export) newResolver(collection gjson.Result, out *readers.Output) *resolver {
	r := &resolver{Resolver: variables.NewResolver("Postman", out.Remarks), out: out}
	r.HasEnvironment = len(e.environments) > 0
	r.ReadScripts(collection.Raw)

	maps.Copy(r.Values, e.globals)
	maps.Copy(r.Values, readScope(collection.Get("variable")))
	maps.Copy(r.Values, readScope(collection.Get("variables")))
	maps.Copy(r.Values, e.environmentFor(collection, out))
	return r
}

// environmentFor picks the environment that fills in most of a collection's variables.
func (e *export) environmentFor(collection gjson.Result, out *readers.Output) (best scope) {
	if len(e.environments) > 1 {
		out.Note("Of several Postman environments, the first that defines most of the collection's variables was used.")
	}

	used := map[string]bool{}
	for _, mark := range variables.Mark().FindAllString(collection.Raw, -1) {
		used[variables.Name(mark)] = true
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
