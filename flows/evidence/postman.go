package evidence

import (
	"errors"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/session/text"
	"fhauth/session/token"
)

// maxPostman bounds what is held of all the collections and environments together.
const maxPostman = 16 << 20

var errPostmanTooLarge = errors.New("the Postman export is larger than the limit of 16 MiB; " +
	"ask for the failing request's folder alone")

// postmanFiles are the exports that wait for each other: a collection cannot be
// judged until it is known whether an environment came with it.
type postmanFiles struct {
	collections  []gjson.Result
	environments []postmanVariables
	globals      postmanVariables
	size         int  // 0 until a file is met
	hasRequests  bool // a collection or a run was read
}

// isPostman knows a collection, an environment, a data dump or a run, by its start.
func isPostman(value gjson.Result) bool {
	if !value.IsObject() {
		return false
	}

	isDump := value.Get("collections").IsArray() && value.Get("version").Exists()
	isRun := value.Get("results.0.responseCode").Exists() || value.Get("run.executions").IsArray()
	isWrapped := isPostmanCollection(value.Get("collection")) || isPostmanEnvironment(value.Get("environment"))
	return isDump || isRun || isWrapped || isPostmanCollection(value) || isPostmanEnvironment(value)
}

func isPostmanCollection(value gjson.Result) bool {
	first := value.Get("item.0")
	isVersion1 := value.Get("requests.0.url").Exists() && value.Get("order").IsArray()
	return isVersion1 || first.Get("request").Exists() || first.Get("item").IsArray()
}

func isPostmanEnvironment(value gjson.Result) bool {
	first := value.Get("values.0")
	return first.Get("key").Exists() && first.Get("value").Exists()
}

// readPostman emits a run's requests as it goes, and keeps the rest for later.
func (s *scanner) readPostman(json *jsonstream.Reader, keep func(capture.Item)) error {
	if s.postman.size == 0 {
		s.afterParts(s.finishPostman)
	}
	s.postman.size++

	var members []string
	isNewmanReport := false
	for name := range json.Members() {
		if name == "run" {
			isNewmanReport = s.readNewmanRun(json, keep)
			continue
		}

		value, _ := json.Value(maxPostman)
		members = append(members, `"`+name+`":`+value)
		if s.postman.size += len(name) + len(value); s.postman.size >= maxPostman {
			return errPostmanTooLarge
		}
	}

	file := gjson.Parse("{" + strings.Join(members, ",") + "}")
	s.learnPostmanSecrets(file)
	switch err := json.Err(); {
	case err != nil && !errors.Is(err, jsonstream.ErrDamaged):
		return err
	case err != nil && !isNewmanReport:
		// Its variables and its auth come last, so every request would seem to lack them.
		return errors.New("the Postman export is damaged or cut off; ask for the whole file")
	case err != nil:
		s.Damage = "The newman report is damaged or cut off, so the rest of the run is unknown."
	case isNewmanReport:
	case file.Get("results").IsArray():
		s.readPostmanRun(file, keep)
	default:
		s.keepPostmanFile(file)
	}
	return nil
}

// keepPostmanFile sorts a file: as exported, as Postman's API wraps it, or a data dump.
func (s *scanner) keepPostmanFile(file gjson.Result) {
	parts := []gjson.Result{file, file.Get("collection"), file.Get("environment")}
	parts = slices.Concat(parts, file.Get("collections").Array(), file.Get("environments").Array())
	if globals := file.Get("globals"); globals.IsArray() {
		s.postman.globals = readPostmanVariables(globals)
	}

	for _, part := range parts {
		switch {
		case isPostmanCollection(part):
			s.form("Postman collection")
			s.postman.collections = append(s.postman.collections, part)
		case !isPostmanEnvironment(part):
		case part.Get("_postman_variable_scope").Str == "globals":
			s.postman.globals = readPostmanVariables(part.Get("values"))
		default:
			s.form("Postman environment")
			s.postman.environments = append(s.postman.environments, readPostmanVariables(part.Get("values")))
		}
	}
}

// finishPostman runs when every part has been read.
func (s *scanner) finishPostman() {
	for _, collection := range s.postman.collections {
		s.readPostmanCollection(collection, s.emit)
	}
	if s.postman.hasRequests || len(s.postman.environments) == 0 {
		return
	}

	alone := !s.emitted
	for _, environment := range s.postman.environments {
		for _, item := range environment.tokens() {
			s.emit(item)
		}
	}

	switch {
	case !s.emitted:
		s.skipPart("the Postman environment",
			errors.New("it holds no token and no request; ask for the collection too"))
	case alone:
		s.unread("A Postman environment holds no request. Ask for the collection too, and for the response that came.")
	}
}

// learnPostmanSecrets finds the secrets at any depth: in variables, headers, forms
// and auth settings, those that are switched off or unused included.
func (s *scanner) learnPostmanSecrets(value gjson.Result) {
	if name := value.Get("key").Str; value.IsObject() && name != "" {
		isSecret := token.IsSecretName(name) && name != "key" // which names an API key's header
		held := text.Scalar(value.Get("value"))
		if tokenAt, _ := token.Locate(held); isSecret || tokenAt >= 0 || value.Get("type").Str == "secret" {
			s.learnPostmanSecret(held)
		}
	}

	for name, inner := range value.ForEach {
		switch {
		case name.Str == "apikey" && inner.Type == gjson.JSON:
			s.learnPostmanSecret(namedPairs(inner).Get("value"))
		case inner.Type == gjson.JSON:
			s.learnPostmanSecrets(inner)
		case name.Str != "key" && token.IsSecretName(name.Str):
			s.learnPostmanSecret(inner.Str)
		}
	}
}

// tokenToFillIn is the likes of YOUR_TOKEN, which a report needs to show.
var tokenToFillIn = text.Pattern(`^(?:[A-Z_]*TOKEN[A-Z_]*|<[\w -]*(?i:token)[\w -]*>)$`)

func (s *scanner) learnPostmanSecret(value string) {
	value = strings.TrimPrefix(value, "Bearer ")
	isUnset := slices.Contains([]string{"", "null", "undefined", "true", "false"}, value)
	if isUnset || tokenToFillIn().MatchString(value) || postmanVariable().FindString(value) == value {
		return
	}
	s.Secrets = append(s.Secrets, strings.Clone(value))
}
