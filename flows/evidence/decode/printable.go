package decode

import (
	"io"
	"mime/quotedprintable"
	"strings"

	"fhauth/session/text"
)

var (
	printableSign   = text.Pattern(`(?m)=3D|=20$|=E2=80=|=C2=A0|^.{70,75}=\n\S`)
	printableEscape = text.Pattern(`=(?:[0-9A-F]{2}|\n)`)
)

// unescapePrintable reads a piece that was cut from a mail's source. There nearly
// every "=" starts an escape, which is not so in a log or a URL.
func unescapePrintable(content string) string {
	const (
		sampleSize    = 64 << 10
		escapesToBare = 4
	)

	sample := content[:min(len(content), sampleSize)]
	signs := strings.Count(sample, "=")
	if signs == 0 {
		return content
	}

	escapes := len(printableEscape().FindAllStringIndex(sample, -1))
	if escapes < (signs-escapes)*escapesToBare || !printableSign().MatchString(sample) {
		return content
	}

	decoded, err := io.ReadAll(quotedprintable.NewReader(strings.NewReader(content)))
	if err != nil {
		return content
	}
	return LineEnds(text.Decode(decoded))
}
