package code

import (
	"fmt"
	"slices"
	"strings"
	"text/template"
	"time"
)

// filling is what a template is given. Its strings are plain text, which a template quotes.
type filling struct {
	Environment string   // its title
	Package     string   // of a library, which has no main part and reads no variable; otherwise empty
	Drill       string   // the command that drills the file
	Secrets     []string // the variables that must be set for the main part
	Settings    []setting
	Timeout     time.Duration
	RenewAt     float64 // the share of a lifetime

	SignInPath   string
	PathIDs      []member // what fills the sign-in path's {parameters}
	Credentials  []member // the sign-in's body
	KnownIDs     []member // what a session knows before the reply, if the setting is given
	SessionIDs   []string // the only {parameters} that a call's path may have
	TokenFields  []string // where a reply may have its token
	RefreshPath  string   // empty if the sign-in has no refresh
	SignOutPath  string   // for a POST; empty if there is none
	EndsByDelete bool     // DELETE on the sign-in's path and /{sessionId} signs out

	ChangingGets []string // paths, with {parameters}, on which a GET is a write

	// The headers, by when they are sent.
	Always   []header
	SignedIn []header
	Prefixed []header // on paths that start with Prefix
	Prefix   string

	// The request of the main part.
	Method string
	Path   value
	Body   value    // its Text and its Variable are empty if there is none
	Extra  []header // its own headers, each of them fixed or from a variable
}

// setting is one member of the client's settings.
type setting struct {
	Name     string // such as base-url
	Variable string
	Label    string
	Default  string
	Required bool
	Secret   bool
}

// member is a name on the wire, with the setting that it holds.
type member struct {
	Name     string
	Setting  string
	Optional bool // it is left out if the setting is empty
}

// value is a text, or else the variable to read it from, since it holds a secret.
type value struct{ Text, Variable string }

// header is one that the client sends. Value is the text of a fixed one, the name of
// a setting, the name of a session's ID, or a variable.
type header struct {
	Name   string
	Source source
	Value  string
}

// source is where a header's value comes from.
type source string

const (
	fixed        source = "fixed"
	fromSetting  source = "setting"
	fromVariable source = "variable" // only in the main part
	fromID       source = "id"       // sessionId is a new UUID at each sign-in, unless the reply has one
	fromToken    source = "token"
	fromBearer   source = "bearer"
	fromActivity source = "activity"
	fromUUID     source = "uuid"
	fromPlatform source = "platform"
)

// Has reports a setting that the client has, such as cert.
func (f filling) Has(name string) bool {
	return slices.ContainsFunc(f.Settings, func(s setting) bool { return s.Name == name })
}

// Uses reports a source that some header has.
func (f filling) Uses(from source) bool {
	return slices.ContainsFunc(slices.Concat(f.Always, f.SignedIn, f.Prefixed), func(h header) bool {
		return h.Source == from
	})
}

func (f filling) render(language Language) (string, error) {
	parsed, err := template.New(language.Name).Funcs(template.FuncMap{
		"quote":   language.quote,
		"literal": language.literal,
		"join":    strings.Join,
		"snake":   func(name string) string { return strings.ReplaceAll(name, "-", "_") },
		"camel":   camelCase,
		"goName":  goName,
	}).Parse(language.template)
	if err != nil {
		return "", fmt.Errorf("cannot read the %s template: %w", language.Title, err)
	}

	var code strings.Builder
	if err := parsed.Execute(&code, f); err != nil {
		return "", fmt.Errorf("cannot fill the %s template: %w", language.Title, err)
	}
	if language.format == nil {
		return code.String(), nil
	}

	formatted, err := language.format([]byte(code.String()))
	if err != nil {
		return "", fmt.Errorf("cannot format the %s client: %w", language.Title, err)
	}
	return string(formatted), nil
}

// camelCase spells base-url as baseUrl.
func camelCase(name string) string {
	words := strings.Split(name, "-")
	for i := 1; i < len(words); i++ {
		words[i] = capitalised(words[i])
	}
	return strings.Join(words, "")
}

// goName spells base-url as BaseURL.
func goName(name string) string {
	initialisms := map[string]string{"url": "URL", "id": "ID", "cacert": "CACert"}
	words := strings.Split(name, "-")
	for i, word := range words {
		words[i] = capitalised(word)
		if spelling, ok := initialisms[word]; ok {
			words[i] = spelling
		}
	}
	return strings.Join(words, "")
}

func capitalised(word string) string {
	if word == "" {
		return ""
	}
	return strings.ToUpper(word[:1]) + word[1:]
}
