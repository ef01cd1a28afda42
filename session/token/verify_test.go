package token_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"

	"fhauth/session/testkit"
	"fhauth/session/token"
)

// sign signs a payload that is not JSON, which must not matter.
func sign(t *testing.T, alg string, key crypto.PrivateKey) string {
	t.Helper()
	signed := testkit.Segment(`{"alg":"`+alg+`","kid":"ours"}`) + "." + testkit.Segment("plain text")
	signature, err := jwt.GetSigningMethod(alg).Sign(signed, key)
	testkit.Must(t, err)
	return signed + "." + testkit.Segment(string(signature))
}

func verify(t *testing.T, raw, key string) token.Signature {
	t.Helper()
	keys, err := token.ParseKeys([]byte(key))
	testkit.Must(t, err)
	return decode(t, raw).Verify(keys).Signature
}

func publicForms(t *testing.T, key crypto.Signer) map[string]string {
	t.Helper()
	der, err := x509.MarshalPKIXPublicKey(key.Public())
	testkit.Must(t, err)
	jwk, err := jose.JSONWebKey{Key: key.Public(), KeyID: "ours"}.MarshalJSON()
	testkit.Must(t, err)
	pem := testkit.PEM("PUBLIC KEY", der)

	return map[string]string{
		"PEM":         pem,
		"UTF-16 PEM":  testkit.UTF16(pem),
		"DER":         string(der),
		"bare base64": base64.StdEncoding.EncodeToString(der),
		"JWK":         string(jwk),
		"JWKS":        `{"keys":[{"kty":"unheard-of"},` + string(jwk) + `]}`,
	}
}

func TestEveryAlgorithmWithEveryFormOfKey(t *testing.T) {
	rsaKey, _ := rsa.GenerateKey(rand.Reader, 2048)
	p256, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	p384, _ := ecdsa.GenerateKey(elliptic.P384(), rand.Reader)
	p521, _ := ecdsa.GenerateKey(elliptic.P521(), rand.Reader)
	_, edwards, _ := ed25519.GenerateKey(rand.Reader)

	for alg, key := range map[string]crypto.Signer{
		"RS256": rsaKey,
		"RS512": rsaKey,
		"PS384": rsaKey,
		"ES256": p256,
		"ES384": p384,
		"ES512": p521,
		"EdDSA": edwards,
	} {
		raw := sign(t, alg, key)
		tampered := raw[:len(raw)-8] + "AAAAAAAA"
		for form, public := range publicForms(t, key) {
			testkit.Equal(t, alg+" "+form, verify(t, raw, public), token.Valid)
			testkit.Equal(t, alg+" "+form+", tampered", verify(t, tampered, public), token.Invalid)

			forged := sign(t, "HS256", []byte(public))
			testkit.Equal(t, form+" as an HMAC secret", verify(t, forged, public), token.Invalid)
		}
	}
}

func TestCertificateAndPrivateKey(t *testing.T) {
	party := testkit.NewCA(t, "signer")
	raw := sign(t, "ES256", party.Key)
	for _, key := range []string{party.CertPEM(), string(party.Cert.Raw), party.KeyPEM()} {
		testkit.Equal(t, "signature", verify(t, raw, key), token.Valid)
	}
}

func TestSecrets(t *testing.T) {
	encoded := testkit.Segment(testkit.Secret)
	cases := []struct {
		key  string
		want token.Signature
	}{
		{testkit.Secret, token.Valid},
		{testkit.Secret + "\r\n", token.Valid},
		{testkit.UTF16(testkit.Secret + "\r\n"), token.Valid},
		{`{"kty":"oct","k":"` + encoded + `"}`, token.Valid},
		{`{"kty":"oct","alg":"HS512","k":"` + encoded + `"}`, token.Invalid},
		{"another secret", token.Invalid},
	}
	for _, c := range cases {
		testkit.Equal(t, c.key, verify(t, goodToken, c.key), c.want)
	}

	testkit.Equal(t, "no key", decode(t, goodToken).Verify(nil).Signature, token.NotChecked)

	unsigned := testkit.Segment(`{"alg":"none"}`) + ".e30."
	testkit.Equal(t, "alg none", verify(t, unsigned, testkit.Secret), token.NoSignature)
}

func TestABrokenPublicKeyIsNeverASecret(t *testing.T) {
	for _, key := range []string{
		"-----BEGIN PUBLIC KEY-----\nAAAA\n",
		`{"kty":"RSA","n":`,
		`{"kty":"RSA"}`,
		"ssh-rsa AAAA",
		" \n",
	} {
		if _, err := token.ParseKeys([]byte(key)); err == nil {
			t.Errorf("%q was accepted", key)
		}
	}
}

func FuzzParseKeys(f *testing.F) {
	f.Add([]byte(testkit.Secret))
	f.Add([]byte(`{"keys":[{"kty":"OKP","crv":"Ed25519","x":"AA"}]}`))
	f.Add([]byte(testkit.NewCA(f, "ca").CertPEM()))

	f.Fuzz(func(t *testing.T, data []byte) {
		keys, err := token.ParseKeys(data)
		failed := err != nil
		hasKeys := len(keys) > 0
		if failed == hasKeys {
			t.Errorf("%d keys and the error %v", len(keys), err)
		}

		for _, alg := range []string{"HS256", "RS256", "ES256", "EdDSA"} {
			madeUp := testkit.Segment(`{"alg":"`+alg+`"}`) + ".e30.c2ln"
			if decode(t, madeUp).Verify(keys).Signature == token.Valid {
				t.Error("a made-up signature is valid")
			}
		}
	})
}
