package diagnose

import (
	"testing"

	"fhauth/session/testkit"
)

func TestPersonalDataIsMasked(t *testing.T) {
	for given, want := range map[string]string{
		"No user 'o'neil+pay@mail.example.org'.":     "No user '‹e-mail address›'.",
		"/users/zoë%40example.com/sessions":          "/users/‹e-mail address›/sessions",
		"LT12 1000 0111 0100 1000 is closed":         "‹IBAN› is closed",
		"iban=GB29NWBK60161331926819, try again":     "iban=‹IBAN›, try again",
		"cards 4111111111111111 5500-0000-0000-0004": "cards ‹card number› ‹card number›",
		"Amex 3782 822463 10005.":                    "Amex ‹card number›.",
	} {
		testkit.Equal(t, given, maskPersonalData(given), want)
	}
}

func TestIDsAndTimesAreNotTakenForPersonalData(t *testing.T) {
	for _, kept := range []string{
		"reference ERR-20261220-123456, trace de12ab34cd56ef7890123456abcdef12",
		"tenant 0042017 at 1797770971696, reference 20261220123456",
		"activity 41111111-1111-4111-8111-411111111111",
	} {
		testkit.Equal(t, "text", maskPersonalData(kept), kept)
	}
}
