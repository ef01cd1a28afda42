package token_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"io"
	"strings"
	"testing"

	"fhauth/session/redact"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

const adaClaims = `{"sub":"ada","internalTokenKey":"the-inner-key","exp":1893456000}`

func signedWith(members, payload string) string {
	return testkit.Sign(testkit.Segment(`{"alg":"HS256",`+members+`}`) + "." + testkit.Segment(payload))
}

func compress(t *testing.T, format, content string) string {
	t.Helper()
	var out bytes.Buffer
	var writer io.WriteCloser
	switch format {
	case "gzip":
		writer = gzip.NewWriter(&out)
	case "zlib":
		writer = zlib.NewWriter(&out)
	default:
		writer, _ = flate.NewWriter(&out, flate.BestCompression)
	}
	_, err := io.WriteString(writer, content)
	testkit.Must(t, errors.Join(err, writer.Close()))
	return out.String()
}

func TestClaimsAreReachedThroughCompressionAndNesting(t *testing.T) {
	inner := testkit.Token(adaClaims)
	for name, raw := range map[string]string{
		"raw DEF":            signedWith(`"zip":"DEF"`, compress(t, "raw", adaClaims)),
		"DEF in zlib":        signedWith(`"zip":"DEF"`, compress(t, "zlib", adaClaims)),
		"GZIP":               signedWith(`"zip":"GZIP"`, compress(t, "gzip", adaClaims)),
		"gzip":               signedWith(`"zip":"gzip"`, compress(t, "gzip", adaClaims)),
		"zip in name only":   signedWith(`"zip":"DEF"`, adaClaims),
		"nested":             signedWith(`"cty":"JWT"`, inner),
		"jwt":                signedWith(`"cty":"jwt"`, inner+"\n"),
		"media type":         signedWith(`"cty":"Application/JWT"`, inner),
		"nested twice":       signedWith(`"cty":"JWT"`, signedWith(`"cty":"JWT"`, inner)),
		"nested, compressed": signedWith(`"cty":"JWT","zip":"DEF"`, compress(t, "raw", inner)),
		"cty in name only":   signedWith(`"cty":"JWT"`, adaClaims),
	} {
		found, err := token.Find("Authorization: Bearer " + raw + "\n")
		testkit.Must(t, err)
		testkit.Equal(t, name+": claims", asJSON(found.Claims), adaClaims)
		testkit.Equal(t, name+": faults", found.Cut+found.Defect, "")
		testkit.Equal(t, name+": signature", verify(t, raw, testkit.Secret), token.Valid)

		var secrets redact.Redactor
		secrets.AddText(raw)
		testkit.Equal(t, name+": redacted", secrets.Redact("no the-inner-key"), "no "+redact.Mask)
	}
}

func TestWhatIsWrongInsideAWrappingIsNamed(t *testing.T) {
	inner := testkit.Token(adaClaims)
	compressed := compress(t, "gzip", adaClaims)
	for says, raw := range map[string]string{
		`compressed with "LZ4"`:         signedWith(`"zip":"LZ4"`, "\x04\x22"),
		"compressed payload is damaged": signedWith(`"zip":"GZIP"`, compressed[:len(compressed)-3]),
		"but its payload is none":       signedWith(`"cty":"JWT"`, "plain text"),
		"inside it is cut off":          signedWith(`"cty":"JWT"`, inner[:len(inner)-9]),
	} {
		testkit.Contains(t, decode(t, raw).Defect, says)
	}

	for _, whole := range []string{signedWith(`"zip":"GZIP"`, compressed), signedWith(`"cty":"JWT"`, inner)} {
		testkit.Equal(t, "cut", decode(t, whole[:strings.LastIndex(whole, ".")-8]).Cut, "payload")
	}

	encrypted := testkit.Segment(`{"alg":"dir","enc":"A256GCM"}`) + "..aXY.Y2lwaGVy.dGFnZw"
	outer := decode(t, signedWith(`"cty":"JWT"`, encrypted))
	testkit.Equal(t, "encrypted", outer.HasEncryptedClaims(), true)
	testkit.Equal(t, "defect", outer.Defect, "")
}

func TestWrappingsHaveLimits(t *testing.T) {
	deep := testkit.Token(adaClaims)
	bomb := compress(t, "raw", strings.Repeat(" ", 8<<20))
	deepJSON := compress(t, "raw", strings.Repeat(`{"a":`, 600))
	for range 8 {
		deep = signedWith(`"cty":"JWT"`, deep)
	}
	for says, raw := range map[string]string{
		"once inflated, the token is larger": signedWith(`"zip":"DEF"`, bomb),
		"limit of 512 levels":                signedWith(`"zip":"DEF"`, deepJSON),
		"limit of 8 tokens":                  deep,
	} {
		_, err := token.Find(raw)
		testkit.Fails(t, err, says)
	}
}

func TestTheOuterSignatureCountsAndTheInnerIsASecret(t *testing.T) {
	inner := testkit.Token(adaClaims)
	outer := signedWith(`"cty":"JWT"`, inner)
	keys, err := token.ParseKeys([]byte(testkit.Secret))
	testkit.Must(t, err)

	verdict := decode(t, outer[:len(outer)-8]+"AAAAAAAA").Verify(keys)
	testkit.Equal(t, "signature", verdict.Signature, token.Invalid)
	testkit.Contains(t, verdict.Reason, "verifies the token inside it")

	var secrets redact.Redactor
	secrets.AddText(outer)
	testkit.Equal(t, "inner signature", secrets.Redact(inner[strings.LastIndex(inner, ".")+1:]), redact.Mask)
}

func TestCritMakesATokenInvalid(t *testing.T) {
	keys, err := token.ParseKeys([]byte(testkit.Secret))
	testkit.Must(t, err)
	for crit, says := range map[string]string{
		`["ours"],"ours":1`: `the extension "ours"`,
		`["alg"]`:           `the extension "alg"`,
		`"ours"`:            "not a list of names",
		`[]`:                "not a list of names",
		`[1]`:               "not a list of names",
		`null`:              "not a list of names",
	} {
		decoded := decode(t, signedWith(`"crit":`+crit, adaClaims))
		testkit.Equal(t, crit, decoded.Verify(keys).Signature, token.Invalid)
		testkit.Contains(t, decoded.Verify(keys).Reason, says)
		testkit.Equal(t, crit+" with no key", decoded.Verify(nil).Signature, token.NotChecked)
	}
}
