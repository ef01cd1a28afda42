// Package postman reads what Postman and newman export as JSON: collections,
// environments, data dumps and the reports of runs.
package postman

import (
	"errors"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
)

// maxHeld bounds what is held of all the collections and environments together.
const maxHeld = 16 << 20

var errTooLarge = errors.New("the Postman export is larger than the limit of 16 MiB; " +
	"ask for the failing request's folder alone")

// export holds the files that wait for each other: a collection cannot be
// judged until it is known whether an environment came with it.
type export struct {
	collections  []gjson.Result
	environments []scope
	globals      scope
	size         int
	hasRequests  bool // a collection or a run was read
}

// New gives a reader for all the Postman files of some evidence.
func New() readers.Export { return &export{} }

// One of telltaleNames is in every such file. Looking for them spares most values a dozen searches.
var telltaleNames = []string{`"item"`, `"values"`, `"order"`, `"collections"`, `"responseCode"`, `"executions"`}

// Knows recognises a collection, an environment, a data dump or a run.
func (*export) Knows(head string) bool {
	value := gjson.Parse(head)
	isNamed := func(name string) bool { return strings.Contains(head, name) }
	if !value.IsObject() || !slices.ContainsFunc(telltaleNames, isNamed) {
		return false
	}

	isDump := value.Get("collections").IsArray() && value.Get("version").Exists()
	isRun := value.Get("results.0.responseCode").Exists() || value.Get("run.executions").IsArray()
	isWrapped := isCollection(value.Get("collection")) || isEnvironment(value.Get("environment"))
	return isDump || isRun || isWrapped || isCollection(value) || isEnvironment(value)
}

func isCollection(value gjson.Result) bool {
	first := value.Get("item.0")
	isVersion1 := value.Get("requests.0.url").Exists() && value.Get("order").IsArray()
	return isVersion1 || first.Get("request").Exists() || first.Get("item").IsArray()
}

func isEnvironment(value gjson.Result) bool {
	first := value.Get("values.0")
	return first.Get("key").Exists() && first.Get("value").Exists()
}

// Read hands over a run's requests as it goes, and keeps the rest for later.
func (e *export) Read(json *jsonstream.Reader, out *readers.Output) error {
	var members []string
	isNewmanReport := false
	for name := range json.Members() {
		if name == "run" {
			isNewmanReport = e.readNewmanRun(json, out)
			continue
		}

		value, _ := json.Value(maxHeld)
		members = append(members, `"`+name+`":`+value)
		if e.size += len(name) + len(value); e.size >= maxHeld {
			return errTooLarge
		}
	}

	file := gjson.Parse("{" + strings.Join(members, ",") + "}")
	switch err := json.Err(); {
	case err != nil && !errors.Is(err, jsonstream.ErrDamaged):
		return err
	case err != nil && !isNewmanReport:
		// Its variables and its auth come last, so every request would seem to lack them.
		return errors.New("the Postman export is damaged or cut off; ask for the whole file")
	case err != nil:
		out.Damage = "The newman report is damaged or cut off, so the rest of the run is unknown."
	case isNewmanReport:
	case file.Get("results").IsArray():
		e.readRunnerResults(file, out)
	default:
		e.keepFile(file, out)
	}
	return nil
}

// keepFile sorts a file: as exported, as Postman's API wraps it, or a data dump.
func (e *export) keepFile(file gjson.Result, out *readers.Output) {
	parts := []gjson.Result{file, file.Get("collection"), file.Get("environment")}
	parts = slices.Concat(parts, file.Get("collections").Array(), file.Get("environments").Array())
	if globals := file.Get("globals"); globals.IsArray() {
		e.globals = readScope(globals)
	}

	for _, part := range parts {
		switch {
		case isCollection(part):
			out.NoteForm("Postman collection")
			e.collections = append(e.collections, part)
		case !isEnvironment(part):
		case part.Get("_postman_variable_scope").Str == "globals":
			e.globals = readScope(part.Get("values"))
		default:
			out.NoteForm("Postman environment")
			e.environments = append(e.environments, readScope(part.Get("values")))
		}
	}
}

// Finish hands over the collections' requests, or else the tokens of the environments.
func (e *export) Finish(out *readers.Output) {
	for _, collection := range e.collections {
		e.readCollection(collection, out)
	}
	e.collections = nil
	if e.hasRequests || len(e.environments) == 0 {
		return
	}

	var tokens []capture.Item
	for _, environment := range e.environments {
		tokens = append(tokens, environment.tokens()...)
	}

	switch {
	case out.HasItems:
	case len(tokens) == 0:
		out.NoteUnread("the Postman environment: it holds no token and no request; ask for the collection too")
	default:
		out.NoteUnread("A Postman environment holds no request. " +
			"Ask for the collection too, and for the response that came.")
	}
	for _, item := range tokens {
		out.Keep(item)
	}
}
