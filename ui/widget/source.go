package widget

import (
	"strings"

	"fhauth/session/text"
	"fhauth/theme"
)

// sourceToken finds what most languages write alike: a string, a comment or a keyword.
var sourceToken = text.Pattern(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?:^|\s)(?://|# |/\*\*).*|` +
	`\b(?:async|await|case|catch|class|const|def|elif|else|except|export|final|for|from|func|function|if|import|` +
	`new|private|public|raise|return|static|switch|throw|try|type|var|with)\b`)

// Source colours source code, a line at a time.
func Source(th *theme.Theme, source string) []string {
	colour := func(token string) string {
		switch token[0] {
		case '"', '\'':
			return th.String.Render(token)
		case ' ', '/', '#':
			return th.Faint.Render(token)
		}
		return th.Name.Render(token)
	}

	var lines []string
	inBlock := false // of text, between triple quotes
	for line := range strings.Lines(source) {
		line = text.Visible(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    "))
		marks := strings.Count(line, `"""`)
		if inBlock || marks > 0 {
			lines = append(lines, th.Faint.Render(line))
		} else {
			lines = append(lines, sourceToken().ReplaceAllStringFunc(line, colour))
		}
		inBlock = inBlock != (marks%2 == 1)
	}
	return lines
}
