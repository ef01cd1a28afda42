package evidence

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"mvdan.cc/sh/v3/syntax"

	"fhauth/session/text"
)

var (
	windowsCommand = text.Pattern(`^[^']*(?:\^"|\^\n|"\{"")`)
	bareURL        = text.Pattern(`( )(https?://[^\s'"]*[<&][^\s'"]*)`)
	assignment     = text.Pattern(`^(?:\$ )?(?:export |set )?([A-Za-z_]\w*)=(?:'([^']*)'|"([^"$]*)"|([^\s$'"]+));?$`)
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
	// In a URL with no quotes, <id> and & are not meant for the shell.
	w.line = bareURL().ReplaceAllString(w.line, "$1'$2'")
	for word, err := range syntax.NewParser().WordsSeq(strings.NewReader(w.line)) {
		if err != nil {
			return // a redirection or another command: curl's own words are over
		}
		w.words = append(w.words, w.join(word.Parts, false))
	}
}

func (w *shellWords) join(parts []syntax.WordPart, quoted bool) string {
	var out strings.Builder
	for _, part := range parts {
		switch part := part.(type) {
		case *syntax.Lit:
			out.WriteString(unescapeShell(part.Value, quoted))
		case *syntax.SglQuoted:
			value := part.Value
			if part.Dollar {
				value = unescapeC(value)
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

// unescapeC reads the inside of $'…', whose escapes are nearly Go's. The
// library's own expander would slow down every start of the program.
func unescapeC(s string) string {
	var out []byte
	for s != "" {
		r, wide, rest, err := strconv.UnquoteChar(s, '\'')
		switch {
		case err != nil:
			out, rest = append(out, s[0]), s[1:]
		case wide:
			out = utf8.AppendRune(out, r)
		default:
			out = append(out, byte(r&0xff))
		}
		s = rest
	}
	return string(out)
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
