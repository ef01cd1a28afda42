// Package decode undoes what mail clients, chats, terminals and word processors
// do to text, so that a reader sees what the customer's program printed.
package decode

import (
	"strings"
	"unicode/utf8"

	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	// Colours and cursor movements, then window titles and links.
	terminalCode = text.Pattern("\x1b\\[[0-9;?]*[A-Za-z]|\x1b\\][^\a\x1b\n]*(?:\a|\x1b\\\\)|\x1b\\(B")
	optionDash   = text.Pattern(`(^|[\s\p{Zs}])[–—]([a-z]{2,})`)
	quotedString = text.Pattern(`"(?:[^"\\]|\\.)*"`)
)

// Block gives a run of whole lines as UTF-8, with LF for its line ends and without a terminal's codes.
// It is quick enough for all of a large text.
func Block(raw string) string {
	if !utf8.ValidString(raw) {
		raw = text.DecodeMixed([]byte(raw))
	}

	content := LineEnds(raw)
	if strings.Contains(content, "\x1b") {
		content = terminalCode().ReplaceAllString(content, "")
	}
	return content
}

// Repair gives an excerpt with plain punctuation, no mail quoting, and each token
// on one line. Indentation and curl's marks of direction are kept. JSON, as the
// whole text or as a line, stays valid.
func Repair(content string) string {
	if !isJSON(content) {
		content = unescapePrintable(content)
	}
	content = text.WithoutHidden(strings.ReplaceAll(content, "\x1a", ""))
	if isJSON(content) {
		return content
	}

	var entities *strings.Replacer
	if isEscaped(content) {
		entities = entityReplacer()
	}

	lines := strings.Split(content, "\n")
	for i, line := range lines {
		if entities != nil && !isJSON(line) {
			line = entities.Replace(line)
		}
		lines[i] = strings.TrimRight(plainPunctuation(line), " \t")
	}

	unquote(lines, 0)
	return token.Unwrap(strings.Join(lines, "\n"))
}

func isJSON(s string) bool {
	s = strings.TrimSpace(s)
	isContainer := strings.HasPrefix(s, "{") || strings.HasPrefix(s, "[")
	return isContainer && text.IsJSON(s)
}

// isEscaped reports text that went through a web page or a ticket system.
func isEscaped(content string) bool {
	for _, sign := range []string{"&quot;", "&#34;", "&#39;", "&#x27;", "&nbsp;", "\n&gt; ", "&#xD;\n", "&#13;\n"} {
		if strings.Contains(content, sign) {
			return true
		}
	}
	return false
}

// entityReplacer is narrower than html.UnescapeString, which would also change
// a query such as "a=1&region=eu".
func entityReplacer() *strings.Replacer {
	return strings.NewReplacer(
		"&quot;", `"`, "&#34;", `"`, "&#x22;", `"`, "&ldquo;", `"`, "&rdquo;", `"`,
		"&apos;", "'", "&#39;", "'", "&#039;", "'", "&#x27;", "'", "&lsquo;", "'", "&rsquo;", "'",
		"&lt;", "<", "&gt;", ">", "&amp;", "&", "&nbsp;", " ", "&#160;", " ", "&ndash;", "–", "&mdash;", "—",
		"&#x2F;", "/", "&#47;", "/", "&#x3D;", "=", "&#61;", "=", "&#43;", "+", "&#92;", `\`, "&#x60;", "`",
		"&#xD;", "", "&#13;", "", // XML's carriage return
	)
}

// plainPunctuation undoes a word processor's corrections. It corrects every
// quote, so a typographic one between two plain ones was typed as it stands.
func plainPunctuation(line string) string {
	isASCII := utf8.RuneCountInString(line) == len(line)
	if isASCII || isJSON(line) {
		return line
	}

	line = optionDash().ReplaceAllString(line, "$1--$2")
	line = strings.Map(plainRune, strings.ReplaceAll(line, "…", "..."))

	var out strings.Builder
	done := 0
	for _, span := range quotedString().FindAllStringIndex(line, -1) {
		out.WriteString(strings.Map(plainQuote, line[done:span[0]]))
		out.WriteString(line[span[0]:span[1]])
		done = span[1]
	}
	return out.String() + strings.Map(plainQuote, line[done:])
}

func plainRune(r rune) rune {
	switch r {
	case '\u00a0', '\u2002', '\u2003', '\u2007', '\u2009', '\u202f', '\u3000':
		return ' '
	case '‐', '‑', '–', '—', '−':
		return '-'
	case '\u2028', '\u2029', '\u0085':
		return '\n'
	}
	return r
}

func plainQuote(r rune) rune {
	switch r {
	case '“', '”', '„':
		return '"'
	case '‘', '’', '‚':
		return '\''
	}
	return r
}
