package token_test

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fhauth/session/redact"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

func TestMain(m *testing.M) {
	testkit.Seed()
	os.Exit(m.Run())
}

var goodToken = testkit.Token(`{"sub":"ada","tenantId":"acme","note":"???>>>~~~","exp":1893456000}`)

func wrap(s string, width int, lineBreak string) string {
	var lines []string
	for ; len(s) > width; s = s[width:] {
		lines = append(lines, s[:width])
	}
	return strings.Join(append(lines, s), lineBreak)
}

func TestFindsATokenHoweverItWasPasted(t *testing.T) {
	other := testkit.Token(`{"sub":"someone else"}`)
	forms := []string{
		"<jwt>",
		"  <jwt>\r\n",
		`"<jwt>",`,
		"'<jwt>'",
		"`<jwt>`",
		"“<jwt>”",
		"Bearer <jwt>",
		"authorization: bearer <jwt>",
		"X-USER-SESSION-TOKEN: <jwt>",
		"TOKEN=<jwt>",
		"export TOKEN=\"<jwt>\"\nOTHER=1",
		"The token is <jwt>.",
		"<jwt>\nThanks,\nAda",
		"<jwt>\n\n" + other,
		`{"bffToken":"` + other + `","userSessionToken":"<jwt>"}`,
		`{"code":200,"data":{"refreshToken":"` + other + `","token":"<jwt>"}}`,
		"HTTP/1.1 200 OK\n\n" + `{"id_token":"` + other + `","access_token":"<jwt>"}`,
		"2030-01-01T12:00:00Z INFO auth=<jwt> status=401",
		"https://example.com/cb?a=1&token=<jwt>&b=2",
		"/sessions/<jwt>/refresh",
		"?auth=Bearer%20<jwt>",
		"Cookie: prefs=eyJ0aGVtZSI6ImRhcmsifQ==; session=<jwt>",
		`{"log":"got \"<jwt>\"\n"}`,
	}
	for _, form := range forms {
		found, err := token.Find(strings.ReplaceAll(form, "<jwt>", goodToken))
		if err != nil || found.Raw != goodToken {
			t.Errorf("%q gave %q, %v", form, found.Raw, err)
		}
	}

	spaced, _ := token.Find(wrap(goodToken, 60, " "))
	testkit.Equal(t, "with its line breaks turned into spaces", spaced.Raw, goodToken)

	found, _ := token.Find(wrap(goodToken, 9, "\u200b") + "\u00ad")
	testkit.Equal(t, "with zero-width characters", found.Raw, goodToken)
}

func TestRejoinsAWrappedToken(t *testing.T) {
	prefixes := []string{"", "Authorization: Bearer ", "Here it is: "}
	suffixes := []string{"", "\n", "\nThanks for looking", " and it fails", "\nX-Tenant-ID: acme", "\n\nAda"}
	lineBreaks := []string{"\n", "\r\n", "\n> ", "\n    ", "=\r\n"}

	rapid.Check(t, func(t *rapid.T) {
		subject := rapid.StringMatching(`[a-z?>~]{0,200}`).Draw(t, "sub")
		raw := testkit.Token(`{"sub":"` + subject + `"}`)
		if rapid.Bool().Draw(t, "RSA") {
			header := testkit.Segment(`{"alg":"RS256"}`)
			payload := strings.Split(raw, ".")[1]
			signature := rapid.SliceOfN(rapid.ByteMin(128), 256, 256).Draw(t, "signature")
			raw = header + "." + payload + "." + testkit.Segment(string(signature))
		}

		before := rapid.SampledFrom(prefixes).Draw(t, "before")
		after := rapid.SampledFrom(suffixes).Draw(t, "after")
		lineBreak := rapid.SampledFrom(lineBreaks).Draw(t, "break")
		width := rapid.IntRange(40, 100).Draw(t, "width")
		pasted := wrap(before+raw, width, lineBreak) + after

		found, err := token.Find(pasted)
		if err != nil || found.Raw != raw {
			t.Fatalf("%q gave %q, %v", pasted, found.Raw, err)
		}
	})
}

func TestKeepsPaddingAndTheStandardAlphabet(t *testing.T) {
	encode := func(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }
	raw := testkit.Sign(encode(`{"alg":"HS256","x":1}`)+"."+encode(`{"note":"???>>>~~~"}`)) + "="
	testkit.Contains(t, raw, "=.", "/", "+")

	keys, _ := token.ParseKeys([]byte(testkit.Secret))
	for _, pasted := range []string{raw, "Bearer " + raw + "\nThanks", wrap(raw, 40, "\n")} {
		found, err := token.Find(pasted)
		testkit.Must(t, err)
		testkit.Equal(t, "raw", found.Raw, raw)
		testkit.Equal(t, "claim", found.Claims.Text("note"), "???>>>~~~")
		testkit.Equal(t, "signature", found.Verify(keys).Signature, token.Valid)
	}
}

func TestProseDoesNotCompleteACutToken(t *testing.T) {
	inSignature := goodToken[:len(goodToken)-3]
	inPayload := goodToken[:70]
	beforeSignature := goodToken[:strings.LastIndex(goodToken, ".")]
	for _, cut := range []string{inSignature, inPayload, beforeSignature} {
		found, _ := token.Find(cut + " and then it fails\nThanks")
		testkit.Equal(t, "raw", found.Raw, cut)
	}
}

func TestOpaqueTokensAndPlainWords(t *testing.T) {
	for pasted, want := range map[string]string{
		"2YotnFZFEjr1zCsicMWpAA":                       "2YotnFZFEjr1zCsicMWpAA",
		"Authorization: Bearer opaque-value":           "opaque-value",
		`{"access_token":"abc"}`:                       "abc",
		"TOKEN=3c68d5a6-d567-4ec7-88df-c8df22ff6151\n": "3c68d5a6-d567-4ec7-88df-c8df22ff6151",
	} {
		found, err := token.Find(pasted)
		testkit.Must(t, err)
		testkit.Equal(t, pasted, found.Raw, want)
		testkit.Equal(t, pasted+": kind", found.Kind, token.Opaque)
	}

	notTokens := []string{"", "hello", "not.a.token", "they said it was not working", `{"a":1}`, "keyJar eyes"}
	for _, pasted := range notTokens {
		if _, err := token.Find(pasted); !errors.Is(err, token.ErrNotFound) {
			t.Errorf("%q gave %v", pasted, err)
		}
	}
}

func TestLimits(t *testing.T) {
	large := testkit.Token(`{"a":"` + strings.Repeat("x", token.MaxSize) + `"}`)
	for _, pasted := range []string{large, wrap(large, 76, "\n")} {
		_, err := token.Find(pasted)
		testkit.Fails(t, err, "1 MiB")
	}

	nested := strings.Repeat("[", 512) + strings.Repeat("]", 512)
	_, err := token.Find(testkit.Token(`{"a":` + nested + `}`))
	testkit.Fails(t, err, "512")
}

func FuzzFind(f *testing.F) {
	f.Add(goodToken)
	f.Add(wrap(goodToken, 30, "=\n"))
	f.Add(goodToken[5:])
	f.Add(goodToken[:50] + "...")
	f.Add("Bearer abc123def456ghi789")
	f.Add(`{"token":"e30.e30."}`)
	f.Fuzz(func(t *testing.T, pasted string) {
		new(redact.Redactor).Redact(token.Unwrap(pasted))

		found, err := token.Find(pasted)
		if err != nil {
			return
		}
		for _, object := range []token.Object{found.Header, found.Claims} {
			if written, _ := object.MarshalJSON(); !json.Valid(written) {
				t.Errorf("what was read is not JSON: %q", written)
			}
		}
		if found.Verify(nil).Signature == token.Valid {
			t.Error("valid with no key")
		}
	})
}

func TestLocateKnowsEveryStartOfAnObjectAndNoProse(t *testing.T) {
	const before = "they were the worst; see: "
	for _, start := range []string{`{"`, `{ "`, "{\n\"", "{\r\n\"", "{\t\""} {
		for _, name := range []string{"alg", "$schema"} {
			raw := testkit.Segment(start+name+`":"HS256"}`) + ".e30."
			for _, written := range []string{raw, raw[:1] + "=\r\n> " + raw[1:]} {
				at, _ := token.Locate(before + written)
				testkit.Equal(t, written, at, len(before))
			}
		}
	}
	testkit.Equal(t, "prose", token.IsIn(before+"keyboards, the workarounds, newlines and a key=yes"), false)
}

func BenchmarkLocate(b *testing.B) {
	const line = `2030-01-01T12:00:00.000Z INFO gateway request=7 status=200 bytes=231 upstream=wallets-3 msg="we were ready"`
	b.SetBytes(int64(len(line)))
	for b.Loop() {
		token.Locate(line)
	}
}
