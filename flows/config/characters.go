package config

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"fhauth/session/text"
)

const retype = "retype it, with straight quotes and plain spaces"

// EncodingWarning names the first line that Load reads by guessing its code page, or gives "".
func EncodingWarning(path string) string {
	data, _ := read(path) // Load reports a failure
	return encodingWarning(path, data)
}

func encodingWarning(path string, data []byte) string {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if text.Encoding(data) != nil {
		return ""
	}

	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(line) {
			return fmt.Sprintf("Line %d of %s is not UTF-8, so its letters may be misread. Save the file as UTF-8.",
				i+1, path)
		}
	}
	return ""
}

// firstRune finds the first character that matches, and reports whether there is one.
func firstRune(s string, matches func(rune) bool) (rune, bool) {
	i := strings.IndexFunc(s, matches)
	if i < 0 {
		return 0, false
	}
	r, _ := utf8.DecodeRuneInString(s[i:])
	return r, true
}

func outsideASCII(r rune) bool { return r > unicode.MaxASCII }

// strayCharacter names the character at which the parser stopped, if it is outside
// ASCII. The parser itself would show only the first of its bytes.
func strayCharacter(line string, column int) error {
	if column < 1 || column > len(line) {
		return nil
	}
	start := column - 1
	for start > 0 && !utf8.RuneStart(line[start]) {
		start--
	}

	r, _ := utf8.DecodeRuneInString(line[start:])
	if !outsideASCII(r) {
		return nil
	}
	next := retype
	if unicode.IsLetter(r) {
		next = `retype it, or put the text in quotes: key = "value"`
	}
	return fmt.Errorf("%s stands at column %d; %s",
		text.NameCharacter(r), utf8.RuneCountInString(line[:start])+1, next)
}

// lookAlikeAt gives the likelier reason why a line was refused, or nil. A line that is accepted
// is not looked at, since files with such characters in their values have always opened.
func lookAlikeAt(entries []entry, line int) error {
	for _, e := range entries {
		if err := checkCharacters(e); err != nil && e.line == line {
			return err
		}
	}
	return nil
}

// checkCharacters finds what is valid TOML, but makes a name or a value other than it looks.
func checkCharacters(e entry) error {
	for i, part := range e.key {
		isEnvironmentName := i == environmentDepth-1
		if r, ok := firstRune(part, outsideASCII); ok && !isEnvironmentName {
			return fmt.Errorf("a name holds %s; %s", text.NameCharacter(r), retype)
		}
		if r, ok := firstRune(part, text.Unsafe); ok {
			return fmt.Errorf("a name holds %s; %s", text.NameCharacter(r), retype)
		}
	}
	if !e.scalar {
		return nil
	}

	if r, found := firstRune(strings.TrimSpace(e.value), text.LookAlike); found {
		return fmt.Errorf("the value of %s holds %s; %s", e.lastKey(), text.NameCharacter(r), retype)
	}
	return nil
}
