package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// DecodeAs is Decode for data with a label. A mark in the data counts for more, and so does
// valid UTF-8, since labels are often wrong.
func DecodeAs(data []byte, charset string) string {
	enc := charsetNamed(charset)
	_, isCodePage := enc.(*charmap.Charmap)
	isUTF8 := utf8.Valid(data) && (isCodePage || bytes.IndexByte(data, 0) < 0) // UTF-16 has zeros
	if enc == nil || Encoding(data) != nil || isUTF8 {
		return Decode(data)
	}
	decoded, _ := enc.NewDecoder().Bytes(data) // it replaces what is invalid
	return string(decoded)
}

// KnowsCharset reports a label that DecodeAs understands.
func KnowsCharset(charset string) bool {
	name := bareCharset(charset)
	return name == "" || name == "utf8" || strings.HasSuffix(name, "ascii") || charsetNamed(charset) != nil
}

func bareCharset(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

func charsetNamed(charset string) encoding.Encoding {
	name := bareCharset(charset)
	switch name {
	case "", "utf8":
		return nil
	case "iso88591", "latin1": // as on the web
		return charmap.Windows1252
	case "utf16le":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "utf16be", "utf16":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}

	name = strings.Replace(name, "cp12", "windows12", 1)
	for _, enc := range charmap.All {
		if page, ok := enc.(*charmap.Charmap); ok && bareCharset(page.String()) == name {
			return page
		}
	}
	return nil
}
