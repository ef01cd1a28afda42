package redact

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
)

func TestRedact(t *testing.T) {
	raw := testkit.SessionToken(testkit.Noon, time.Hour, "the-refresh-key")
	var secrets Redactor
	secrets.AddBody(`{"username":"ada","password":"a+b&c=\"é","nested":{"customerSecret":12345678}}`)
	secrets.AddBody("password=Tr0ub4dor-xK9&pwd=correcthorsebattery&passwd=wall")
	secrets.AddField("X-User-Session-Token", raw)

	for given, want := range map[string]string{
		`ada gave a+b&c="é`:                        "ada gave #",
		"sent a%2Bb%26c%3D%22%C3%A9 twice":         "sent # twice",
		"no entry for the-refresh-key":             "no entry for #",
		"secret 12345678":                          "secret #",
		"bad token " + raw + ".":                   "bad token " + Label(raw) + ".",
		"not " + raw[strings.LastIndex(raw, "."):]: "not .#",
		"api_key=unlearnt1&page=2":                 "api_key=#&page=2",
		`{"refreshToken": "unlearnt"}`:             `{"refreshToken": "#"}`,
		`{"password":"password"}`:                  `{"password":"#"}`,
		"cut: Tr0ub4d, Tr0u... and correcthorse":   "cut: #, #... and #",
		"BEARER abc123 and ApiKey a1b2c3d4e5":      "BEARER # and ApiKey #",
		"the wall, not /wallets":                   "the #, not /wallets",
		"Invalid token: expired":                   "Invalid token: expired",
		`{"token_type":"Bearer"}`:                  `{"token_type":"Bearer"}`,
	} {
		want = strings.ReplaceAll(want, "#", Mask)
		testkit.Equal(t, given, secrets.Redact(given), want)
		testkit.Equal(t, given+", again", secrets.Redact(want), want)
	}
}

func TestARequestHeaderIsASecretUnlessKnownToBeHarmless(t *testing.T) {
	for name, isSecret := range map[string]bool{
		"X-Auth": true, "X-OTP": true, "X-Access-Key": true, "X-Partner": true, "X-Session-ID": true,
		"X-Tenant-ID": false, "X-Tenant": false, "Idempotency-Key": false, "User-Agent": false, "X-User-ID": false,
		"X-Session-Active": false,
	} {
		var secrets Redactor
		secrets.AddRequestHeader(name, "k4711x")
		testkit.Equal(t, name, secrets.Redact("got k4711x") == "got "+Mask, isSecret)
	}
}

func TestATicketHasNoPersonalDetailAndNoQuery(t *testing.T) {
	for given, want := range map[string]string{
		"No user 'o'neil+pay@mail.example.org'.":                   "No user '‹e-mail address›'.",
		"/users/zoë%40example.com/sessions":                        "/users/‹e-mail address›/sessions",
		"LT12 1000 0111 0100 1000 is closed":                       "‹IBAN› is closed",
		"DE89\u00a03704\u00a00044\u202f0532 0130 00 is":            "‹IBAN› is",
		"iban=GB29NWBK60161331926819, try again":                   "iban=‹IBAN›, try again",
		"no de89370400440532013000 or gb29 nwbk 6016 1331 9268 19": "no ‹IBAN› or ‹IBAN›",
		"payout_LT121000011101001000_failed":                       "payout_‹IBAN›_failed",
		"cards 4111111111111111 5500-0000-0000-0004":               "cards ‹card number› ‹card number›",
		"Amex 3782 822463 10005.":                                  "Amex ‹card number›.",
		"no postgres://ada:hunter2@db/bank?ssl=1, sorry":           "no postgres://db/bank, sorry",
		"see https://a.example/b?ticket=ST-1#c.":                   "see https://a.example/b.",
	} {
		testkit.Equal(t, given, new(Redactor).ForTicket(given, 100), want)
	}
}

func TestIDsAndTimesAreNotTakenForPersonalData(t *testing.T) {
	for _, kept := range []string{
		"reference ERR-20261220-123456, trace de12ab34cd56ef7890123456abcdef12, span de12ab3456789012",
		"tenant 0042017 at 1797770971696, reference 20261220123456",
		"activity 41111111-1111-4111-8111-411111111111 or aaaaaaaa-be12-4111-8111-411111111111",
	} {
		testkit.Equal(t, "text", maskPersonalData(kept), kept)
	}
}

func TestTextIsShortenedOnlyOnceItIsMasked(t *testing.T) {
	shown := new(Redactor).ForTicket("to LT121000011101001000", 14)
	testkit.Equal(t, "text", shown, "to ‹IBAN›")
}

func TestManyTokensAreAllRemembered(t *testing.T) {
	key := func(i int) string { return fmt.Sprintf("%08x-1111-4111-8111-411111111111", i) }
	var secrets Redactor
	for i := range 5 * maxWholeTokens {
		secrets.Add(Secret{Value: key(i)})
	}
	secrets.Add(Secret{Value: "a late password"})

	given := fmt.Sprint(key(1), ", ", key(4*maxWholeTokens), ", a+late+password, ", key(1<<30))
	testkit.Equal(t, "text", secrets.Redact(given), strings.Repeat(Mask+", ", 3)+key(1<<30))
}

func TestManyShortKeysDoNotFillARedactor(t *testing.T) {
	var secrets Redactor
	for i := range 20 * maxWholeTokens {
		secrets.Add(Secret{Value: fmt.Sprintf("k%06d", i)})
	}
	testkit.Equal(t, "text", secrets.Redact("k199999, k200000 and ok199999"), Mask+", k200000 and ok199999")
}

func TestPastItsBoundARedactorWithholdsEverything(t *testing.T) {
	var secrets Redactor
	for i := 0; !secrets.Overflowed(); i++ {
		secrets.Add(Secret{Value: fmt.Sprint(i, strings.Repeat(" !", 1000))})
	}
	testkit.Equal(t, "text", secrets.Redact("anything"), Withheld)
}
