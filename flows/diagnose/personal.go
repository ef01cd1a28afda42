package diagnose

import (
	"strings"

	"fhauth/session/text"
	"fhauth/session/token"
)

// scrub makes text from the evidence fit for a ticket: without secrets or
// personal data, and then cut to a length. In the other order, half a secret
// could stay.
func scrub(secrets *token.Redactor, s string, length int) string {
	return text.Shorten(maskPersonalData(secrets.Redact(s)), length)
}

// ibanCountries are those in the IBAN registry. The check digits are not asked
// to be right, since a server mostly repeats an IBAN to say that it is wrong.
const ibanCountries = "AD|AE|AL|AT|AZ|BA|BE|BG|BH|BI|BR|BY|CH|CR|CY|CZ|DE|DJ|DK|DO|EE|EG|ES|FI|FK|FO|FR|GB|GE|" +
	"GI|GL|GR|GT|HN|HR|HU|IE|IL|IQ|IS|IT|JO|KW|KZ|LB|LC|LI|LT|LU|LV|LY|MC|MD|ME|MK|MN|MR|MT|MU|NI|NL|NO|OM|PK|" +
	"PL|PS|PT|QA|RO|RS|RU|SA|SC|SD|SE|SI|SK|SM|SO|ST|SV|TL|TN|TR|UA|VA|VG|XK|YE"

var (
	emailAddress = text.Pattern(`[\pL\pN._+'-]+(?:@|%40)[\pL\pN-]+(?:\.[\pL\pN-]+)+`)
	iban         = text.Pattern(
		`\b(?:` + ibanCountries + `)\d\d(?:[A-Z0-9]{11,30}|(?:[ -][A-Z0-9]{4}){2,7}(?:[ -][A-Z0-9]{1,4})?)\b`)
	// What stands before and after keeps a part of a UUID from passing for a card.
	cardNumber = text.Pattern(
		`(^|[^\w-])((?:[3-6]\d|2[2-7])\d\d(?:\d{9,15}|(?:[ -]\d{4}){3}(?:[ -]?\d{3})?|[ -]\d{6}[ -]\d{4,5}))($|[^\w-])`)
)

// minAccountDigits spares most text the patterns.
const minAccountDigits = 8

// maskPersonalData takes out e-mail addresses, IBANs and card numbers.
func maskPersonalData(s string) string {
	if strings.Contains(s, "@") || strings.Contains(s, "%40") {
		s = emailAddress().ReplaceAllStringFunc(s, maskEmailAddress)
	}
	if countDigits(s) < minAccountDigits {
		return s
	}

	s = iban().ReplaceAllString(s, "‹IBAN›")
	for range 2 { // two numbers may share the one character between them
		s = cardNumber().ReplaceAllString(s, "${1}‹card number›${3}")
	}
	return s
}

// maskEmailAddress keeps a quote that opens before the address.
func maskEmailAddress(match string) string {
	if strings.HasPrefix(match, "'") {
		return "'‹e-mail address›"
	}
	return "‹e-mail address›"
}

func countDigits(s string) (count int) {
	for _, r := range s {
		if r >= '0' && r <= '9' {
			count++
		}
	}
	return count
}
