package token_test

import (
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
	"fhauth/session/token"
)

func decode(t *testing.T, raw string) token.Token {
	t.Helper()
	decoded, err := token.Decode(raw)
	testkit.Must(t, err)
	return decoded
}

func asJSON(object token.Object) string {
	written, _ := object.MarshalJSON()
	return string(written)
}

func TestClaimsKeepOrderDigitsAndDuplicates(t *testing.T) {
	const payload = `{"z":"Zoë 山田","acct":9007199254740993,"tenantId":"a","tenantId":"b","exp":1,"EXP":2}`
	claims := decode(t, testkit.Token(payload)).Claims
	testkit.Equal(t, "claims", asJSON(claims), payload)
	testkit.Equal(t, "digits", claims.Text("acct"), "9007199254740993")
	testkit.Equal(t, "duplicates", claims.Duplicates(), []string{"tenantId"})
	testkit.Equal(t, "exp", claims.Time("exp").Unix(), 1)
}

func TestSpellingsOfExp(t *testing.T) {
	newYear := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	for written, want := range map[string]token.Instant{
		`1893456000`:    {Time: newYear},
		`1893456000.5`:  {Time: newYear.Add(500 * time.Millisecond)},
		`1.893456e9`:    {Time: newYear},
		`"1893456000"`:  {Time: newYear, Quoted: true},
		`1893456000000`: {Time: newYear, Milliseconds: true},
		`"soon"`:        {}, `"NaN"`: {}, `1e300`: {}, `null`: {}, `[1]`: {},
	} {
		got, ok := decode(t, testkit.Token(`{"exp":`+written+`}`)).Claims[0].Instant()
		testkit.Equal(t, written, []any{got.Time, got.Quoted, got.Milliseconds, ok}, []any{want.Time, want.Quoted, want.Milliseconds, !want.IsZero()})
	}
}

func TestDamagedAndUnusualTokens(t *testing.T) {
	segment := testkit.Segment
	signed := good[:strings.LastIndex(good, ".")]
	type result struct {
		Kind             token.Kind
		Cut, Flaw, First string
	}
	for raw, want := range map[string]result{
		good:               {Kind: token.Signed, First: "ada"},
		signed:             {Kind: token.Signed, Cut: "signature", First: "ada"},
		signed + ".":       {Kind: token.Signed, Cut: "signature", First: "ada"},
		good[:len(good)-1]: {Kind: token.Signed, Cut: "signature", First: "ada"},
		"eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhIiwidGVu...":                     {Kind: token.Signed, Cut: "payload", First: "a"},
		"eyJhbGciOiJIUzI1NiJ9." + segment(`{"exp":18934`):                  {Kind: token.Signed, Cut: "payload"},
		"eyJhbGciOiJIUzI1NiIsInR5c":                                        {Kind: token.Signed, Cut: "header"},
		segment(`{"alg":"nOnE"}`) + "." + segment(`{"a":"b"}`) + ".":       {Kind: token.Unsigned, First: "b"},
		segment(`{"alg":"dir","enc":"A256GCM"}`) + "..aXY.Y2lwaGVy.dGFnZw": {Kind: token.Encrypted},
		testkit.Token(`[1,2]`):                                             {Kind: token.Signed, Flaw: "its payload is not a JSON object"},
		good[3:]:                                                           {Kind: token.Signed, Flaw: "its header is not a JSON object, so its start may be missing", First: "ada"},
		good + ".more":                                                     {Kind: token.Signed, Flaw: "it has 4 parts where a JWT has 3", First: "ada"},
		"plain-opaque-1234":                                                {Kind: token.Opaque},
	} {
		decoded := decode(t, raw)
		got := result{Kind: decoded.Kind, Cut: decoded.Cut, Flaw: decoded.Flaw}
		if len(decoded.Claims) > 0 {
			got.First = decoded.Claims[0].Text()
		}
		testkit.Equal(t, raw, got, want)
	}
}

func TestRedact(t *testing.T) {
	var secrets token.Redactor
	secrets.LearnBody(`{"username":"ada","password":"a+b&c=\"é","nested":{"customerSecret":12345678}}`)
	secrets.LearnValue(testkit.SessionToken(testkit.Noon, time.Hour, "the-refresh-key"))
	for given, want := range map[string]string{
		`ada gave a+b&c="é`:                "ada gave " + token.Mask,
		"sent a%2Bb%26c%3D%22%C3%A9 twice": "sent " + token.Mask + " twice",
		"no entry for the-refresh-key":     "no entry for " + token.Mask,
		"secret 12345678":                  "secret " + token.Mask,
		"bad token " + good + ".":          "bad token " + token.Label(good) + ".",
		"api_key=unlearnt1&page=2":         "api_key=" + token.Mask + "&page=2",
		`{"refreshToken": "unlearnt"}`:     `{"refreshToken": "` + token.Mask + `"}`,
		"Invalid token: expired":           "Invalid token: expired",
		`{"token_type":"Bearer"}`:          `{"token_type":"Bearer"}`,
	} {
		testkit.Equal(t, given, secrets.Redact(given), want)
	}
}
