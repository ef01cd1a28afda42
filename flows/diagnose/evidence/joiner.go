package evidence

import (
	"strings"

	"fhauth/session/text"
)

var endsInOption = text.Pattern(`\s(?:-[HdXub]|--(?:header|data[a-z-]*|request|url|json))$`)

// joiner puts a command on one line. It goes on over the continuation mark of
// any shell, and over a break that a mail client put between two arguments.
type joiner struct {
	strings.Builder
	rest    string
	closer  string // of the quotes that it is in
	escapes bool   // whether a backslash escapes in them
	windows bool
	carets  bool // cmd sees no quotes, as Chrome intends, so every caret counts
}

// commandLine takes the command that s starts with, and returns what follows it.
func commandLine(s string, windows bool) (line, rest string) {
	j := &joiner{rest: s, escapes: true, windows: windows, carets: windows && strings.Contains(s[:min(len(s), 2000)], `^"`)}
	for j.rest != "" {
		if j.windows && j.caret() || j.closer == "" && j.continuation() {
			continue
		}
		if j.closer == "" && strings.IndexByte("\n`|;", j.rest[0]) >= 0 {
			break
		}
		j.character()
	}
	return strings.TrimRight(j.String(), "\n") + j.closer, j.rest // closes what was cut off
}

func (j *joiner) take(n int) {
	n = min(n, len(j.rest))
	j.WriteString(j.rest[:n])
	j.rest = j.rest[n:]
}

// caret drops one, since it only protects the next character from cmd.
func (j *joiner) caret() bool {
	after, ok := strings.CutPrefix(j.rest, "^")
	switch {
	case ok && strings.HasPrefix(after, "\n"):
		j.rest = strings.TrimLeft(after, "\n")
	case !ok || j.closer != "" && !j.carets:
		return false
	case strings.HasPrefix(after, "^"):
		j.rest = after
		j.take(1)
	default:
		j.rest = after
	}
	return true
}

func (j *joiner) continuation() bool {
	next := strings.TrimLeft(j.rest[1:], "\n")
	switch j.rest[:min(2, len(j.rest))] {
	case "\\\n", "`\n", "\\ ": // the last has lost its line break
	default:
		if j.rest[0] != '\n' || !continues(j.String(), next) {
			return false
		}
	}
	j.WriteByte(' ')
	j.rest = next
	return true
}

func (j *joiner) character() {
	switch c := j.rest[:1]; {
	case c == `\` && j.escapes:
		j.take(1)
		if j.carets {
			j.rest = strings.TrimPrefix(j.rest, "^")
		}
	case c == j.closer:
		j.closer, j.escapes = "", true
	case j.closer == "" && (c == `"` || c == "'" && !j.windows):
		j.closer, j.escapes = c, c == `"` || strings.HasSuffix(j.String(), "$")
	}
	j.take(1)
}

func continues(sofar, next string) bool {
	option := len(next) > 2 && next[0] == '-' && strings.Trim(next[1:3], "- \n") != "" && next[1] != ' '
	mark := len(next) > 1 && strings.IndexByte("\\^`", next[0]) >= 0 && next[1] == '\n' // wrapped onto a line of its own
	return option || mark || endsInOption().MatchString(sofar[max(len(sofar)-20, 0):]) ||
		!strings.Contains(sofar, "://") && strings.HasPrefix(strings.TrimLeft(next, `'"`), "http")
}
