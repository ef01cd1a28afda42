package code

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// maxBody is well within the 64 KiB that Java allows a string.
const maxBody = 32 << 10

// addRequest writes the request of the main part.
func (w *writer) addRequest(draft flows.Draft) error {
	method := strings.ToUpper(strings.TrimSpace(draft.Method))
	if err := (transport.Request{Method: method}).Check(); err != nil {
		return err
	}
	path, err := w.path(draft.Path)
	if err != nil {
		return err
	}
	switch {
	case !utf8.ValidString(draft.Body):
		return errors.New("the body is not UTF-8 text, so it cannot stand in source code; leave it out")
	case len(draft.Body) > maxBody:
		return errors.New("the body is over " + text.Size(maxBody) + ", too much for source code; give a shorter one")
	}

	w.secrets.AddBody(draft.Body)
	if err := w.addEdits(draft.Edits); err != nil {
		return err
	}
	w.filling.Method = method
	w.filling.Path = w.data("path", path)
	w.filling.Body = w.data("body", draft.Body)

	if w.profile.Env.AsksBefore(method, path) {
		w.note("Running it sends " + method + " to Production, and does not ask first.")
	}
	return nil
}

// data is a part of the request. One that holds a secret comes from a variable.
func (w *writer) data(part, content string) value {
	if w.secrets.Redact(content) == content {
		return value{Text: content}
	}

	variable := finhub.Variable("request-" + part)
	w.note("The " + part + " holds a secret, so the client reads all of it from " + variable + ".")
	w.needSecret(variable)
	return value{Variable: variable}
}

// path encodes the request's path, but for the {parameters} that a session fills.
func (w *writer) path(typed string) (string, error) {
	var unfilled []string
	names := flows.Unfilled(flows.Draft{Path: typed})
	for _, name := range names {
		if !slices.Contains(finhub.SessionIDs, name) {
			unfilled = append(unfilled, name)
		}
	}
	if unfilled != nil {
		return "", &flows.UnfilledError{Names: unfilled, Outcome: "no client was written"}
	}

	path, err := w.profile.PathBelowBase(typed)
	for _, name := range finhub.SessionIDs {
		if parameter := "{" + name + "}"; strings.Contains(typed, parameter) {
			path = strings.ReplaceAll(path, url.PathEscape(parameter), parameter)
		}
	}
	return path, err
}
