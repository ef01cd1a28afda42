package evidence

import (
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

var (
	windowsCommand = lazyRegexp(`^[^']*(?:\^"|\^\n|"\{"")`)
	endsInOption   = lazyRegexp(`\s(?:-[HdXub]|--(?:header|data[a-z-]*|request|url|json))$`)
	assignment     = lazyRegexp(`^(?:\$ )?(?:export |set )?([A-Za-z_]\w*)=(?:'([^']*)'|"([^"$]*)"|([^\s$'"]+));?$`)
)

// maxNesting bounds the shell parser, which recurses.
const maxNesting = 512

// noteAssignment remembers a variable that a later command may use.
func (t *transcript) noteAssignment(line string) {
	if !strings.Contains(line, "=") {
		return
	}
	if match := assignment().FindStringSubmatch(line); match != nil {
		t.variables[match[1]] = match[2] + match[3] + match[4]
	}
}

// commandLine takes the command that s starts with, as one line, and says how
// much of s that was. It goes on over a continuation mark of any shell, and over
// a break that a mail client put between two arguments.
func commandLine(s string, windows bool) (line string, length int) {
	var out strings.Builder
	var quote byte
	carets := windows && strings.Contains(s[:min(len(s), 2000)], `^"`) // then cmd sees no quotes, as Chrome intends
	for i := 0; i < len(s); i++ {
		c, rest := s[i], s[i+1:]
		switch {
		case windows && c == '^' && strings.HasPrefix(rest, "\n"):
			i += len(rest) - len(strings.TrimLeft(rest, "\n"))
			continue
		case windows && c == '^' && strings.HasPrefix(rest, "^"):
			i++
		case windows && c == '^' && (quote == 0 || carets):
			continue // a caret only protects the next character from cmd
		case quote == 0 && (c == '\\' || c == '`') && strings.HasPrefix(rest, "\n"):
			i += len(rest) - len(strings.TrimLeft(rest, "\n"))
			c = ' '
		case quote == 0 && c == '\\' && strings.HasPrefix(rest, " "):
			c = ' ' // a continuation whose line break was lost
		case c == '\\' && quote != '\'' && rest != "":
			out.WriteByte(c)
			if i++; windows && s[i] == '^' && len(rest) > 1 {
				i++
			}
			c = s[i]
		case quote == 0 && c == '\n':
			if !continues(out.String(), strings.TrimLeft(rest, "\n")) {
				return out.String(), i
			}
			c = ' '
		case quote == 0 && (c == '`' || c == '|' || c == ';'):
			return out.String(), i
		case quote == 0 && c == '\'' && i > 0 && s[i-1] == '$':
			quote = '$'
		case quote == 0 && (c == '"' || c == '\'' && !windows):
			quote = c
		case c == quote && c != '$', c == '\'' && quote == '$':
			quote = 0
		}
		out.WriteByte(c)
	}
	if quote == '$' {
		quote = '\''
	}
	return strings.TrimRight(out.String(), "\n") + strings.TrimRight(string(quote), "\x00"), len(s) // closes what was cut off
}

func continues(sofar, next string) bool {
	option := len(next) > 2 && next[0] == '-' && strings.Trim(next[1:3], "- \n") != "" && next[1] != ' '
	return option || endsInOption().MatchString(sofar[max(len(sofar)-20, 0):]) ||
		!strings.Contains(sofar, "://") && strings.HasPrefix(strings.TrimLeft(next, `'"`), "http")
}

// windowsWords splits a line as a Windows program does.
func windowsWords(line string) (words []string) {
	var word strings.Builder
	inWord, quoted := false, false
	for i := 0; i < len(line); i++ {
		c, rest := line[i], line[i+1:]
		switch {
		case c == '\\' && (strings.HasPrefix(rest, `"`) || strings.HasPrefix(rest, `\`)), c == '"' && quoted && strings.HasPrefix(rest, `"`):
			i++
			word.WriteByte(line[i])
		case c == '"':
			quoted = !quoted
		case !quoted && (c == ' ' || c == '\t'):
			if inWord {
				words = append(words, word.String())
			}
			word.Reset()
			inWord = false
			continue
		default:
			word.WriteByte(c)
		}
		inWord = true
	}
	if inWord {
		words = append(words, word.String())
	}
	return words
}

// shellWords splits a line as bash does, but expands nothing that the text
// itself does not define. It lists what it left as written.
type shellWords struct {
	line       string
	variables  map[string]string
	words      []string
	unexpanded []string
}

func (w *shellWords) split() {
	if strings.Count(w.line, "$(")+strings.Count(w.line, "${")+strings.Count(w.line, "((") > maxNesting {
		return
	}
	// A placeholder such as <token> is not meant as a redirection.
	w.line = barePlaceholder().ReplaceAllString(w.line, "$1'$2'")
	for word, err := range syntax.NewParser().WordsSeq(strings.NewReader(w.line)) {
		if err != nil {
			return // a redirection or another command: curl's own words are over
		}
		w.words = append(w.words, w.join(word.Parts, false))
	}
}

var barePlaceholder = lazyRegexp(`( )(https?://[^\s'"]*[<&][^\s'"]*)`)

func (w *shellWords) join(parts []syntax.WordPart, quoted bool) string {
	var out strings.Builder
	for _, part := range parts {
		switch part := part.(type) {
		case *syntax.Lit:
			out.WriteString(unescapeShell(part.Value, quoted))
		case *syntax.SglQuoted:
			value := part.Value
			if part.Dollar {
				value, _, _ = expand.Format(nil, value, nil)
			}
			out.WriteString(value)
		case *syntax.DblQuoted:
			out.WriteString(w.join(part.Parts, true))
		default:
			out.WriteString(w.leave(part))
		}
	}
	return out.String()
}

func (w *shellWords) leave(part syntax.WordPart) string {
	end := min(int(part.End().Offset()), len(w.line))
	written := w.line[min(int(part.Pos().Offset()), end):end]
	if value, ok := w.variables[strings.Trim(written, "${}")]; ok {
		return value
	}
	w.unexpanded = append(w.unexpanded, written)
	return written
}

func unescapeShell(s string, quoted bool) string {
	var out strings.Builder
	for i := 0; i < len(s); i++ {
		if s[i] == '\\' && i+1 < len(s) && (!quoted || strings.IndexByte("\"$`\\", s[i+1]) >= 0) {
			i++
		}
		out.WriteByte(s[i])
	}
	return out.String()
}
