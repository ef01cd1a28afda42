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
		`"soon"`:        {},
		`"NaN"`:         {},
		`1e300`:         {},
		`null`:          {},
		`[1]`:           {},
	} {
		claims := decode(t, testkit.Token(`{"exp":`+written+`}`)).Claims
		got, ok := claims[0].Instant()
		testkit.Equal(t, written+": is a time", ok, !want.IsZero())
		testkit.Equal(t, written+": time", got.Time, want.Time)
		testkit.Equal(t, written+": quoted", got.Quoted, want.Quoted)
		testkit.Equal(t, written+": milliseconds", got.Milliseconds, want.Milliseconds)
	}
}

func TestDamagedAndUnusualTokens(t *testing.T) {
	const (
		header     = "eyJhbGciOiJIUzI1NiJ9"
		headerFlaw = "its header is not a JSON object, so its start may be missing"
	)
	segment := testkit.Segment
	signed := goodToken[:strings.LastIndex(goodToken, ".")]
	unsigned := segment(`{"alg":"nOnE"}`) + "." + segment(`{"a":"b"}`) + "."
	encrypted := segment(`{"alg":"dir","enc":"A256GCM"}`) + "..aXY.Y2lwaGVy.dGFnZw"

	type result struct {
		Kind               token.Kind
		Cut, Defect, First string
	}
	cases := []struct {
		raw  string
		want result
	}{
		{goodToken, result{Kind: token.Signed, First: "ada"}},
		{signed, result{Kind: token.Signed, Cut: "signature", First: "ada"}},
		{signed + ".", result{Kind: token.Signed, Cut: "signature", First: "ada"}},
		{goodToken[:len(goodToken)-1], result{Kind: token.Signed, Cut: "signature", First: "ada"}},
		{header + ".eyJzdWIiOiJhIiwidGVu...", result{Kind: token.Signed, Cut: "payload", First: "a"}},
		{header + "." + segment(`{"exp":18934`), result{Kind: token.Signed, Cut: "payload"}},
		{"eyJhbGciOiJIUzI1NiIsInR5c", result{Kind: token.Signed, Cut: "header"}},
		{unsigned, result{Kind: token.Unsigned, First: "b"}},
		{encrypted, result{Kind: token.Encrypted}},
		{testkit.Token(`[1,2]`), result{Kind: token.Signed, Defect: "its payload is not a JSON object"}},
		{goodToken[3:], result{Kind: token.Signed, Defect: headerFlaw, First: "ada"}},
		{goodToken + ".more", result{Kind: token.Signed, Defect: "it has 4 parts where a JWT has 3", First: "ada"}},
		{"plain-opaque-1234", result{Kind: token.Opaque}},
	}

	for _, c := range cases {
		decoded := decode(t, c.raw)
		got := result{Kind: decoded.Kind, Cut: decoded.Cut, Defect: decoded.Defect}
		if len(decoded.Claims) > 0 {
			got.First = decoded.Claims[0].Text()
		}
		testkit.Equal(t, c.raw, got, c.want)
	}
}
