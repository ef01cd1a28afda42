package text

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// DecodeMixed is Decode for a file that several programs may have written to. If
// it is mostly UTF-8, only the stray bytes are taken for Windows-1252.
func DecodeMixed(data []byte) string {
	if Encoding(data) != nil || utf8.Valid(data) {
		return Decode(data)
	}

	var out strings.Builder
	var sound, stray int
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		switch {
		case size > 1:
			sound++
		case r == utf8.RuneError:
			stray++
			r = charmap.Windows1252.DecodeByte(rest[0])
		}
		out.WriteRune(r)
		rest = rest[size:]
	}
	if sound < stray {
		return Decode(data)
	}
	return out.String()
}
