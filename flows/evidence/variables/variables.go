// Package variables fills in a saved request as its tool would. A template is not a request:
// a variable is unknown unless the evidence defines it, or shows that nothing does.
package variables

import (
	"slices"
	"strings"

	"github.com/tidwall/pretty"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// maxGrowth bounds the bytes that values add, since they can refer to each other.
const maxGrowth = 16 << 20

var (
	// Mark matches a variable, or one of Insomnia's tags.
	Mark = text.Pattern(`\{\{[^{}]{1,100}\}\}|\{%.{1,1000}?%\}|<<[\w.$-]{1,100}>>`)

	// A script's call that sets a variable. The script may still be JSON, so a quote may be escaped.
	setter = text.Pattern(`(?:(?:[eE]nv(?:ironment)?|globals?|[vV]ariables)\.set|set\w*Var(?:iable)?)` +
		`\(\s*\\?["'\x60]([^"'\x60\\]+)`)
	// What a tool makes up, looks up or takes from an earlier response as it sends.
	computed    = text.Pattern(`^(?:[$#%@]|vault:|process\.env\.)|\.(?:response|request)\.|[|(]`)
	plainName   = text.Pattern(`^[A-Za-z_][A-Za-z_. -]{0,38}\d?$`)
	bareUnknown = text.Pattern(`([:\[,]\s*)` + capture.Unknown)
)

// Resolver fills in the variables of one collection or file.
type Resolver struct {
	// Values are by name. A secret that an export leaves out is capture.Unknown.
	Values map[string]string
	// HasEnvironment says that Values are all that the tool had, so any other variable stays as it is.
	HasEnvironment bool

	tool        string
	remarks     *readers.Remarks
	setByScript map[string]bool
	growth      int
	noted       int
}

// NewResolver starts with no values. Its notes name the tool, such as "Postman".
func NewResolver(tool string, remarks *readers.Remarks) *Resolver {
	return &Resolver{Values: map[string]string{}, tool: tool, remarks: remarks, setByScript: map[string]bool{}}
}

// ReadScripts notes the variables that any script in a file sets.
func (r *Resolver) ReadScripts(file string) {
	for _, match := range setter().FindAllStringSubmatch(file, -1) {
		r.SetByScript(match[1])
	}
}

// SetByScript notes a variable whose saved value is not the one that is sent.
func (r *Resolver) SetByScript(name string) { r.setByScript[name] = true }

// Name gives the name within a mark.
func Name(mark string) string {
	name := strings.Trim(mark, "{}<> ")
	if quoted, ok := strings.CutPrefix(name, "_["); ok {
		return strings.Trim(quoted, `'"]`)
	}
	return strings.TrimPrefix(name, "_.")
}

// Fill replaces the variables in s.
func (r *Resolver) Fill(s string) string { return r.fill(s, 0) }

func (r *Resolver) fill(s string, depth int) string {
	const maxDepth = 8
	if !strings.ContainsAny(s, "{<") {
		return s
	}

	return Mark().ReplaceAllStringFunc(s, func(mark string) string {
		name := Name(mark)
		value, defined := r.Values[name]
		switch {
		case r.setByScript[name]:
			return r.unknown(name, "is set by a script")
		case value == capture.Unknown:
			return r.unknown(name, "is a secret that the export leaves out")
		case defined && (depth == maxDepth || r.growth > maxGrowth):
			return capture.Unknown
		case defined:
			r.growth += len(mark) + len(value)
			return r.fill(value, depth+1)
		case computed().MatchString(name):
			return capture.Unknown
		case !r.HasEnvironment:
			return r.unknown(name, "may be in an environment that was not sent")
		}
		return mark // and the tool sends it as it stands
	})
}

func (r *Resolver) unknown(name, reason string) string {
	const maxNotes = 8

	subject := "One " + r.tool + " variable"
	if plainName().MatchString(name) { // some put the secret itself between the braces
		subject = "The " + r.tool + " variable " + name
	}

	if before := len(r.remarks.Notes); r.noted < maxNotes {
		r.remarks.Note(subject + " " + reason + ", so its value is unknown.")
		r.noted += len(r.remarks.Notes) - before
	}
	return capture.Unknown
}

// DropUnknownNames takes out the headers whose names are unknown. Any header may then be there.
func DropUnknownNames(item *capture.Item) {
	hasUnknownName := func(header transport.Header) bool { return strings.Contains(header.Name, capture.Unknown) }
	if slices.ContainsFunc(item.Request.Headers, hasUnknownName) {
		item.Request.Headers = slices.DeleteFunc(item.Request.Headers, hasUnknownName)
		item.Seen.Headers = capture.Some
	}
}

// TidyJSON fixes what would not be there when a body is sent: an unknown value that stands
// without quotes, and comments if the tool drops them.
func TidyJSON(body string, dropsComments bool) string {
	if text.IsJSON(body) {
		return body
	}

	tidied := bareUnknown().ReplaceAllString(body, `${1}"`+capture.Unknown+`"`)
	hasComment := strings.Contains(body, " //") || strings.Contains(body, "\n//") || strings.Contains(body, "/*")
	if dropsComments && hasComment {
		tidied = string(pretty.Spec([]byte(tidied)))
	}
	if text.IsJSON(tidied) {
		return tidied
	}
	return body
}
