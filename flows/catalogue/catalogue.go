// Package catalogue knows an API's endpoints: FinHub's as its pages document them,
// or those of an OpenAPI file. It sends nothing.
package catalogue

import (
	"encoding/json"
	"fmt"

	"fhauth/flows"
)

// Catalogue is a list of endpoints, group by group.
type Catalogue struct {
	Source    string // for the user: where it comes from
	Endpoints []Endpoint
	NotRead   []string // what an OpenAPI file has that the endpoints lack

	index []entry // for Search
}

// Endpoint is one method on one path. Its JSON form is what `endpoints --json`
// prints. Its text may come from a user's file.
type Endpoint struct {
	Group      string          `json:"group"`
	Method     string          `json:"method"`
	Path       string          `json:"path"` // may hold {parameters}
	Summary    string          `json:"summary"`
	Parameters []Parameter     `json:"parameters"`
	Body       json.RawMessage `json:"body"` // to start from, or nil

	Fields    []Field `json:"fields,omitempty"`     // of a body that is a form
	OtherHost string  `json:"other_host,omitempty"` // what its own server names; nothing goes there

	Notes        string `json:"notes,omitempty"`
	Undocumented []Part `json:"undocumented,omitempty"`
	ChangesState bool   `json:"changes_state,omitempty"` // although its method only reads

	Keywords []string `json:"-"` // phrases that a person might search for
}

// Parameter is a value that goes into the path, the query or a header of the
// endpoint's own.
type Parameter struct {
	Name     string   `json:"name"`
	In       Location `json:"in"`
	Required bool     `json:"required"`
	About    string   `json:"description,omitempty"`
	Choices  []string `json:"choices,omitempty"`
}

// Field is a part of a form.
type Field struct {
	Name     string `json:"name"`
	Required bool   `json:"required"`
	IsFile   bool   `json:"file,omitempty"`
	Value    string `json:"value,omitempty"` // to start from
}

// Location is where a parameter goes.
type Location string

// The locations.
const (
	InPath   Location = "path"
	InQuery  Location = "query"
	InHeader Location = "header"
)

// Part is something about an endpoint that its source may not show.
type Part string

// The parts.
const (
	QueryPart Part = "query"
	BodyPart  Part = "body"
	ReplyPart Part = "reply"
)

// For gives a profile's catalogue: that of its OpenAPI file, which it reads, or else the built-in one.
func For(profile flows.Profile) (*Catalogue, error) {
	if profile.OpenAPI != "" {
		return loadOpenAPI(flows.ExpandPath(profile.OpenAPI), profile.BaseURL)
	}
	return BuiltIn(profile.Env.IsDemo), nil
}

// Warnings is NotRead at a length for people.
func (c *Catalogue) Warnings() (warnings []string) {
	const most = 10
	for i, note := range c.NotRead {
		if i == most {
			return append(warnings, fmt.Sprintf("%s: and %d more, which fhauth endpoints lists as JSON (--json)",
				c.Source, len(c.NotRead)-most))
		}
		warnings = append(warnings, c.Source+": "+note)
	}
	return warnings
}

// HostWarning says that the endpoint is described on another host than the environment's, or is "".
func (e *Endpoint) HostWarning() string {
	if e.OtherHost == "" {
		return ""
	}
	return "the operation's own server is " + e.OtherHost + ", but the request and its token go only to the environment"
}
