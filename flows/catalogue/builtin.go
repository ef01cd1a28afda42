package catalogue

import (
	_ "embed" // the built-in list
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// demoGroup has the routes that only the demo server knows.
const demoGroup = "demo"

//go:embed finhub.toml
var finHubList string

// list is the form of finhub.toml.
type list struct {
	Parameters map[string]Parameter
	Group      []struct {
		Name     string
		Endpoint []listedEndpoint
	}
}

type listedEndpoint struct {
	Call, Summary, Body, Notes string
	Query, Headers, Keywords   []string
	Undocumented               []Part
}

var builtIn = sync.OnceValue(func() (endpoints []Endpoint) {
	var l list
	if err := toml.Unmarshal([]byte(finHubList), &l); err != nil {
		panic(err) // it is compiled in, and tested
	}

	for _, group := range l.Group {
		for _, listed := range group.Endpoint {
			endpoints = append(endpoints, l.endpoint(group.Name, listed))
		}
	}
	return endpoints
})

// BuiltIn is FinHub's API as its pages document it, with the demo server's own
// routes if those are wanted.
func BuiltIn(withDemo bool) *Catalogue {
	isLeftOut := func(e Endpoint) bool { return e.Group == demoGroup && !withDemo }
	return &Catalogue{
		Source:    "FinHub's public pages, in part",
		Endpoints: slices.DeleteFunc(slices.Clone(builtIn()), isLeftOut),
	}
}

// FirstCall is the request to start from, which needs nothing but a session.
func FirstCall() flows.Draft {
	first := builtIn()[0]
	return flows.Draft{Method: first.Method, Path: first.Path}
}

func (l *list) endpoint(group string, listed listedEndpoint) Endpoint {
	method, target, _ := strings.Cut(listed.Call, " ")
	e := Endpoint{
		Group:        group,
		Method:       method,
		Path:         target,
		Summary:      listed.Summary,
		Parameters:   []Parameter{},
		Notes:        listed.Notes,
		Keywords:     listed.Keywords,
		Undocumented: listed.Undocumented,
		ChangesState: method == http.MethodGet && finhub.IsWrite(method, target),
	}
	if listed.Body != "" {
		e.Body = json.RawMessage(listed.Body)
	}

	add := func(name string, in Location, required bool) {
		p := l.Parameters[name]
		p.Name = name
		p.In = in
		p.Required = required
		e.Parameters = append(e.Parameters, p)
	}
	for segment := range strings.SplitSeq(target, "/") {
		if name, ok := parameterName(segment); ok {
			add(name, InPath, true)
		}
	}
	for _, name := range listed.Query {
		add(name, InQuery, false)
	}
	for _, header := range listed.Headers {
		name, required := strings.CutSuffix(header, "*")
		add(name, InHeader, required)
	}
	return e
}

// StartingBody is the body laid out for editing, or "" if there is none.
func (e *Endpoint) StartingBody() string {
	if e.Body == nil {
		return e.startingForm()
	}
	indented, _ := text.Indent(e.Body)
	return strings.TrimSpace(string(indented))
}
