package config

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"fhauth/flows"
	"fhauth/session/text"
)

const retype = "retype it, with straight quotes and plain spaces"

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

	value := strings.TrimSpace(e.value)
	r, found := firstRune(value, suspectIn(e.setting()))
	if first, _ := utf8.DecodeRuneInString(value); outsideASCII(first) && unicode.Is(unicode.Quotation_Mark, first) {
		r = first
		found = true
	}
	if found {
		return fmt.Errorf("the value of %s holds %s; %s", e.lastKey(), text.NameCharacter(r), retype)
	}
	return nil
}

// suspectIn gives the test for characters that have no place in a setting's value.
func suspectIn(setting string) func(rune) bool {
	isFile := func(f *flows.Field) bool { return f.File && f.Name == setting }
	switch {
	case setting == "openapi" || slices.ContainsFunc(flows.Fields, isFile):
		// A file's name may really have a dash, an apostrophe or a no-break space.
		return func(r rune) bool { return outsideASCII(r) && text.Unsafe(r) }
	case setting == "headers" || setting == "username":
		return text.Invisible
	case setting == "kind" || setting == "timeout" || setting == "insecure":
		return outsideASCII
	}
	return text.LookAlike
}
