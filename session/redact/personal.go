package redact

import (
	"strings"

	"fhauth/session/text"
)

// ibanCountries are those in the IBAN registry. The check digits are not asked
// to be right, since a server mostly repeats an IBAN to say that it is wrong.
const ibanCountries = "AD|AE|AL|AT|AZ|BA|BE|BG|BH|BI|BR|BY|CH|CR|CY|CZ|DE|DJ|DK|DO|EE|EG|ES|FI|FK|FO|FR|GB|GE|" +
	"GI|GL|GR|GT|HN|HR|HU|IE|IL|IQ|IS|IT|JO|KW|KZ|LB|LC|LI|LT|LU|LV|LY|MC|MD|ME|MK|MN|MR|MT|MU|NI|NL|NO|OM|PK|" +
	"PL|PS|PT|QA|RO|RS|RU|SA|SC|SD|SE|SI|SK|SM|SO|ST|SV|TL|TN|TR|UA|VA|VG|XK|YE"

// gap stands between the groups of a number.
const gap = `(?:[\p{Zs}+-]|%20)`

var (
	emailAddress = text.Pattern(`[\pL\pN._+'-]+(?:@|%40)[\pL\pN-]+(?:\.[\pL\pN-]+)+`)
	iban         = text.Pattern(`(?i)(?:` + ibanCountries + `)\d\d(?:[A-Z0-9]{11,30}|` +
		`(?:` + gap + `[A-Z0-9]{4})(?:` + gap + `[A-Z0-9]{4}){1,6}(?:` + gap + `(?-i:[A-Z0-9]{1,4}\b|\d{1,4}))?)`)
	cardNumber = text.Pattern(`(?:[3-6]\d|2[2-7])\d\d` +
		`(?:\d{9,15}|(?:` + gap + `\d{4}){3}(?:` + gap + `?\d{3}\b)?|` + gap + `\d{6}` + gap + `\d{4,5})`)
	uuid    = text.Pattern(`[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}`)
	address = text.Pattern("[A-Za-z][A-Za-z0-9+.-]*://[^\\s\"'<>`]*[^\\s\"'<>`.,;:)]")
)

// minAccountDigits is the fewest that an account's number has. It spares most text the patterns.
const minAccountDigits = 8

// shortenAddresses leaves only the origin and the path of each URL in s.
func shortenAddresses(s string) string {
	if !strings.Contains(s, "://") {
		return s
	}
	return address().ReplaceAllStringFunc(s, OriginAndPath)
}

func maskPersonalData(s string) string {
	if strings.Contains(s, "@") || strings.Contains(s, "%40") {
		s = emailAddress().ReplaceAllStringFunc(s, maskEmailAddress)
	}
	if countDigits(s) < minAccountDigits {
		return s
	}

	s = maskNumbers(s, iban().FindAllStringIndex(s, -1), "‹IBAN›")
	return maskNumbers(s, cardNumber().FindAllStringIndex(s, -1), "‹card number›")
}

// maskNumbers replaces each match that is no part of an ID.
func maskNumbers(s string, matches [][]int, label string) string {
	var out strings.Builder
	written := 0
	for _, match := range matches {
		start, end := match[0], match[1]
		if !isPartOfID(s, start, end) && countDigits(s[start:end]) >= minAccountDigits {
			out.WriteString(s[written:start] + label)
			written = end
		}
	}
	return out.String() + s[written:]
}

func isPartOfID(s string, start, end int) bool {
	const uuidLength, traceIDLength = 36, 32

	isEscape := start >= len("%20") && s[start-len("%20")] == '%'
	if (isLetterOrDigit(byteAt(s, start-1)) && !isEscape) || isLetterOrDigit(byteAt(s, end)) {
		return true
	}

	// An IBAN in hexadecimal digits is shorter than a trace's ID, and has letters only at its start.
	number := s[start:end]
	isHex := strings.Trim(number, "0123456789abcdef") == ""
	if isHex && (len(number) >= traceIDLength || !isNumber(number[2:])) {
		return true
	}

	from := max(0, start-uuidLength)
	for _, id := range uuid().FindAllStringIndex(s[from:min(len(s), end+uuidLength)], -1) {
		if from+id[0] < end && from+id[1] > start {
			return true
		}
	}
	return false
}

// maskEmailAddress keeps a quote that opens before the address.
func maskEmailAddress(match string) string {
	if strings.HasPrefix(match, "'") {
		return "'‹e-mail address›"
	}
	return "‹e-mail address›"
}

func countDigits(s string) (count int) {
	for i := range len(s) {
		if isDigit(s[i]) {
			count++
		}
	}
	return count
}
