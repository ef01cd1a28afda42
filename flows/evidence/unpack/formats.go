package unpack

import (
	"bytes"
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"fhauth/session/redact"
	"fhauth/session/text"
)

var (
	errBinary     = errors.New("it is binary, not text")
	errWorkbook   = errors.New("it is an Excel workbook, which fhauth cannot open; save the sheet as CSV")
	errOfficeFile = errors.New("it is an office document that fhauth cannot open; save it as .docx or as plain text")
)

// closedFormat is a format that is known, and cannot be opened.
type closedFormat struct {
	magic    string
	name     string
	nextStep string
}

const (
	unpackFirst = "unpack it first"
	askForText  = "ask for the text itself"
)

var closedFormats = []closedFormat{
	{"7z\xbc\xaf\x27\x1c", "a 7z archive", unpackFirst},
	{"Rar!\x1a\x07", "a RAR archive", unpackFirst},
	{"\xfd7zXZ\x00", "an xz file", "pipe it through xzcat"},
	{"\x28\xb5\x2f\xfd", "a zstd file", "pipe it through zstdcat"},
	{"%PDF-", "a PDF", "copy its text, or pipe it through pdftotext"},
	{"\x89PNG", "an image", askForText},
	{"\xff\xd8\xff", "an image", askForText},
	{"GIF87a", "an image", askForText},
	{"GIF89a", "an image", askForText},
	{"II*\x00", "an image", askForText},
	{"RIFF", "an image or a recording", askForText},
	{"\xd0\xcf\x11\xe0", "an Outlook .msg, or an old or encrypted Office file", "save it as .eml, .docx or plain text"},
}

// refuseFormat names a format that cannot be opened, or gives nil.
func refuseFormat(head []byte) error {
	for _, format := range closedFormats {
		if hasMagic(head, 0, format.magic) {
			return errors.New("it is " + format.name + ", which fhauth cannot open; " + format.nextStep)
		}
	}
	return nil
}

func hasMagic(head []byte, offset int, magic string) bool {
	return len(head) >= offset && bytes.HasPrefix(head[offset:], []byte(magic))
}

// isBinary allows a few control characters, which frame the lines of a container's
// log. Random bytes have one in ten.
func isBinary(start string) bool {
	const oneIn = 14

	controls := 0
	for i := range len(start) {
		c := start[i]
		isSpacing := c >= '\t' && c <= '\r'
		if c < ' ' && !isSpacing && c != '\x1b' {
			controls++
		}
	}
	return controls*oneIn > utf8.RuneCountInString(start)
}

const maxName = 40

var (
	plainName = text.Pattern(`^[\pL\pN][\pL\pN ._()+-]*$`)
	// A UUID or a key. The redactor knows tokens.
	secretLike = text.Pattern(`[[:xdigit:]]{8}-[[:xdigit:]]{4}-|[[:alnum:]]{16}|[\w-]{36}`)
)

// safeName gives the base of a file's name. The name is evidence too, so one that
// may hold a secret or markup gives way to the file's number in its container.
func safeName(name string, number int) string {
	base := name[strings.LastIndexAny(name, `/\`)+1:]
	isSensitive := secretLike().MatchString(base) || new(redact.Redactor).ForTicket(name, len(name)) != name
	if isSensitive || !plainName().MatchString(base) {
		return "file " + strconv.Itoa(number)
	}
	return text.Shorten(base, maxName)
}
