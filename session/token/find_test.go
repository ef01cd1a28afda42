package token_test

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fhauth/session/testkit"
	"fhauth/session/token"
)

func TestMain(m *testing.M) {
	testkit.Seed()
	os.Exit(m.Run())
}

var good = testkit.Token(`{"sub":"ada","tenantId":"acme","note":"???>>>~~~","exp":1893456000}`)

func wrap(s string, width int, lineBreak string) string {
	var lines []string
	for ; len(s) > width; s = s[width:] {
		lines = append(lines, s[:width])
	}
	return strings.Join(append(lines, s), lineBreak)
}

func TestFindsATokenHoweverItWasPasted(t *testing.T) {
	other := testkit.Token(`{"sub":"someone else"}`)
	for _, form := range []string{
		"T", "  T\r\n", `"T",`, "'T'", "`T`", "“T”", "Bearer T", "authorization: bearer T", "X-USER-SESSION-TOKEN: T",
		"TOKEN=T", "export TOKEN=\"T\"\nOTHER=1", "The token is T.", "T\nThanks,\nAda", "T\n\n" + other,
		`{"bffToken":"` + other + `","userSessionToken":"T"}`, `{"code":200,"data":{"refreshToken":"` + other + `","token":"T"}}`,
		"HTTP/1.1 200 OK\n\n" + `{"id_token":"` + other + `","access_token":"T"}`,
		"2030-01-01T12:00:00Z INFO auth=T status=401", "https://example.com/cb?a=1&token=T&b=2", "/sessions/T/refresh",
		"?auth=Bearer%20T", "Cookie: prefs=eyJ0aGVtZSI6ImRhcmsifQ==; session=T", `{"log":"got \"T\"\n"}`,
	} {
		pasted := strings.NewReplacer(other, other, "TOKEN", "TOKEN", "Token", "Token", "The", "The", "Thanks", "Thanks",
			"HTTP", "HTTP", "01T", "01T", "OTHER", "OTHER", "eyJ0aGVtZSI6ImRhcmsifQ", "eyJ0aGVtZSI6ImRhcmsifQ", "T", good).Replace(form)
		found, err := token.Find(pasted)
		if err != nil || found.Raw != good {
			t.Errorf("%q gave %q, %v", form, found.Raw, err)
		}
	}
	spaced, _ := token.Find(wrap(good, 60, " "))
	testkit.Equal(t, "with its line breaks turned into spaces", spaced.Raw, good)
	found, _ := token.Find(wrap(good, 9, "\u200b") + "\u00ad")
	testkit.Equal(t, "with zero-width characters", found.Raw, good)
}

func TestMendsAWrappedToken(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		raw := testkit.Token(`{"sub":"` + rapid.StringMatching(`[a-z?>~]{0,200}`).Draw(t, "sub") + `"}`)
		if rapid.Bool().Draw(t, "RSA") {
			signature := rapid.SliceOfN(rapid.ByteMin(128), 256, 256).Draw(t, "signature")
			raw = testkit.Segment(`{"alg":"RS256"}`) + "." + strings.Split(raw, ".")[1] + "." + testkit.Segment(string(signature))
		}
		before := rapid.SampledFrom([]string{"", "Authorization: Bearer ", "Here it is: "}).Draw(t, "before")
		after := rapid.SampledFrom([]string{"", "\n", "\nThanks for looking", " and it fails", "\nX-Tenant-ID: acme", "\n\nAda"}).Draw(t, "after")
		lineBreak := rapid.SampledFrom([]string{"\n", "\r\n", "\n> ", "\n    ", "=\r\n"}).Draw(t, "break")
		pasted := wrap(before+raw, rapid.IntRange(40, 100).Draw(t, "width"), lineBreak) + after
		if found, err := token.Find(pasted); err != nil || found.Raw != raw {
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
	for _, cut := range []string{good[:len(good)-3], good[:70], good[:strings.LastIndex(good, ".")]} {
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
		testkit.Equal(t, pasted, []any{found.Raw, found.Kind}, []any{want, token.Opaque})
	}
	for _, pasted := range []string{"", "hello", "not.a.token", "they said it was not working", `{"a":1}`, "keyJar eyes"} {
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
	_, err := token.Find(testkit.Token(`{"a":` + strings.Repeat("[", 512) + strings.Repeat("]", 512) + `}`))
	testkit.Fails(t, err, "512")
}

func FuzzFind(f *testing.F) {
	for _, seed := range []string{good, wrap(good, 30, "=\n"), good[5:], good[:50] + "...", "Bearer abc123def456ghi789", `{"token":"e30.e30."}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, pasted string) {
		new(token.Redactor).Redact(token.Unwrap(pasted))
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
