package code

import (
	"fmt"
	"strings"
	"text/template"
)

// filling is what goes into a template. Every value is source code already.
type filling struct {
	Environment string // its title, for a comment
	Secrets     string // their variables, for a comment
	Required    string // the variables that must be set
	Defaults    entries

	SignInPath  string
	PathIDs     entries // what fills the sign-in path's parameters
	Credentials entries // the sign-in's body
	TokenFields string  // where a reply may have its token
	IDs         entries // what a session knows before the reply
	RefreshPath string  // empty if the sign-in has no refresh
	RenewAt     string

	// The headers, by when they are sent.
	Always   entries
	SignedIn entries
	Prefixed entries // on paths that start with Prefix
	Prefix   string

	// The request of the main part.
	Method    string
	Path      string
	Body      string
	Extra     entries // its own headers
	Arguments string  // those after the path
}

type entry struct{ Name, Value string }

type entries []entry

// Padding is the spaces that bring a name to the width of the longest, as gofmt aligns a map.
func (list entries) Padding(name string) string {
	width := 0
	for _, e := range list {
		width = max(width, len(e.Name))
	}
	return strings.Repeat(" ", width-len(name))
}

func (f filling) render(language Language) (string, error) {
	parsed, err := template.New(language.Name).Parse(language.template)
	if err != nil {
		return "", fmt.Errorf("cannot read the %s template: %w", language.Title, err)
	}

	var source strings.Builder
	if err := parsed.Execute(&source, f); err != nil {
		return "", fmt.Errorf("cannot fill the %s template: %w", language.Title, err)
	}
	return source.String(), nil
}
