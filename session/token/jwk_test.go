package token_test

import (
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"strconv"
	"testing"

	"fhauth/session/testkit"
	"fhauth/session/token"
)

func TestCarelessJWKsAreLoaded(t *testing.T) {
	padded := base64.StdEncoding.EncodeToString
	secret := `{"kty":"oct","kid":7,"x5t":"AA==","k":"` + padded([]byte(testkit.Secret)) + `"}`
	for _, key := range []string{secret, "[" + secret + "]", strconv.Quote(secret), "{\u00a0" + secret[1:]} {
		testkit.Equal(t, key, verify(t, goodToken, key), token.Valid)
	}

	party := testkit.NewCA(t, "signer")
	point, err := party.Key.PublicKey.Bytes()
	testkit.Must(t, err)
	withSignByte := append([]byte{0}, point[1:33]...)
	members := fmt.Sprintf(`"kty":"EC","crv":"P-256","x":%q,"y":%q`, padded(withSignByte), padded(point[33:]))
	for _, key := range []string{
		`{` + members + `,"x5t#S256":"not a hash","x5c":["junk"],"key_ops":"verify"}`,
		`{` + members + `,"value":` + strconv.Quote(party.CertPEM()) + `}`,
		`{"keys":[{"kty":"EC","x5c":["` + padded(party.Cert.Raw) + `"]}]}`,
	} {
		testkit.Equal(t, key, verify(t, sign(t, "ES256", party.Key), key), token.Valid)
	}
}

func TestWhyAKeyIsUnusableIsSaid(t *testing.T) {
	der, err := x509.MarshalPKIXPublicKey(testkit.NewCA(t, "signer").Key.Public())
	testkit.Must(t, err)
	der[22]++ // the last byte of the curve's identifier

	for key, says := range map[string]string{
		`{"kty":"oct","k":"no*base64"}`:                `"k" is not base64`,
		`{"kty":"oct","k":"AAAA","use":"enc"}`:         "for encryption",
		`{"kty":"RSA","n":"AAAA"}`:                     `no "e"`,
		`{"kty":"RSA","n":"AQAB","e":"AQAB"}`:          "only 17 bits",
		`{"kty":"EC","crv":"secp256k1"}`:               `curve "secp256k1"`,
		`{"kty":"EC","crv":"P-256","x":"AQ","y":"AQ"}`: "no point on its curve",
		`{"keys":[{"kty":"OKP","crv":"X25519"},{}]}`:   `curve "X25519"`,
		`{"keys":[]}`:                      "lists no keys",
		`{'kty': 'oct', 'k': 'AAAA'}`:      "not valid JSON",
		testkit.PEM("PUBLIC KEY", der):     "unsupported elliptic curve",
		string(der):                        "unsupported elliptic curve",
		"\xfe\xed\xfe\xed\x00\x00\x00\x02": "Java keystore",
		"\x30\x80\x02\x01\x03\x30\x80":     "PKCS#12",
	} {
		_, err := token.ParseKeys([]byte(key))
		testkit.Fails(t, err, says)
	}

	keys, err := token.ParseKeys([]byte(`{"keys":[{"kty":"oct","k":"AAAA"},{"kty":"oct","kid":7}]}`))
	testkit.Must(t, err)
	testkit.Contains(t, decode(t, signedWith(`"kid":7`, adaClaims)).Verify(keys).Reason, `it has no "k"`)
}
