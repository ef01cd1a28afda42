// Package text reads text as people save it and shows it as text: encodings on
// the way in, visible escapes and readable times on the way out.
package text

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffSize is how many bytes are looked at to tell the encoding.
const sniffSize = 512

// Encoding names the encoding that data starts in. It is nil for plain UTF-8,
// which needs no decoding.
func Encoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8BOM
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return unmarkedUTF16(data[:min(len(data), sniffSize)])
}

// unmarkedUTF16 goes by the zero byte that UTF-16 puts beside every ASCII letter.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var evenZeros, oddZeros int
	for i, b := range head {
		if b != 0 {
			continue
		}
		if i%2 == 0 {
			evenZeros++
		} else {
			oddZeros++
		}
	}

	many := len(head) / 3
	few := len(head) / 16
	switch {
	case oddZeros > many && evenZeros <= few:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case evenZeros > many && oddZeros <= few:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// NewReader streams r as UTF-8, without a byte-order mark.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(sniffSize) // a failure comes back on the first Read
	if enc := Encoding(head); enc != nil {
		return enc.NewDecoder().Reader(buffered)
	}
	return buffered
}

// Decode returns data as UTF-8. What is neither marked nor valid UTF-8 is taken
// for Windows-1252, the code page of Western Windows.
func Decode(data []byte) string {
	enc := Encoding(data)
	if enc == nil {
		if utf8.Valid(data) {
			return string(data)
		}
		enc = charmap.Windows1252
	}
	decoded, _ := enc.NewDecoder().Bytes(data) // these decoders replace what is invalid
	return string(decoded)
}
