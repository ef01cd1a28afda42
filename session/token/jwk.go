package token

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

func looksLikeJWK(content string) bool {
	return strings.Contains(content, `"kty"`) ||
		strings.Contains(content, `"keys"`) ||
		strings.Contains(content, `'kty'`) ||
		strings.Contains(content, `\"kty\"`) ||
		strings.Contains(content, "kty”")
}

// jwkKeys reads a JWK, a list of them or a JWKS. A key that cannot be used is
// kept with the reason, in case a token asks for that one.
func jwkKeys(content string) (Keys, error) {
	content = strings.ReplaceAll(text.WithoutHidden(content), "\u00a0", " ")
	if !text.IsJSON(content) {
		return nil, errors.New("the JWK is not valid JSON; copy it again, whole and with straight double quotes")
	}

	set := gjson.Parse(content)
	if set.Type == gjson.String { // as a secret store hands it over
		return jwkKeys(set.Str)
	}
	if inner := set.Get("keys"); inner.Exists() {
		set = inner
	}

	var keys Keys
	for _, entry := range set.Array() {
		k := key{id: text.Scalar(entry.Get("kid")), alg: entry.Get("alg").Str}
		k.material, k.unusable = jwk{entry}.material()
		keys = append(keys, k)
	}

	const next = "get the issuer's signing key again"
	switch {
	case slices.ContainsFunc(keys, func(k key) bool { return k.unusable == nil }):
		return keys, nil
	case len(keys) == 0:
		return nil, errors.New("the JWKS lists no keys; " + next)
	case len(keys) == 1:
		return nil, fmt.Errorf("the JWK cannot be used: %w; %s", keys[0].unusable, next)
	}
	return nil, fmt.Errorf("none of the %d keys can be used, the first since %w; %s", len(keys), keys[0].unusable, next)
}

// jwk is one key. Only the members that verifying needs are read, since issuers
// are careless with the rest, such as x5t.
type jwk struct{ gjson.Result }

func (j jwk) material() (crypto.PublicKey, error) {
	onlyCertificate := j.Get("x5c").Exists() && !j.Get("n").Exists() && !j.Get("x").Exists()
	switch {
	case j.Get("use").Str == "enc":
		return nil, errors.New(`it is for encryption ("use" is "enc")`)
	case onlyCertificate:
		return j.certificateKey()
	}

	switch keyType := j.Get("kty").Str; strings.ToUpper(keyType) {
	case "OCT":
		return j.bytes("k")
	case "RSA":
		return j.rsaKey()
	case "EC":
		return j.ecKey()
	case "OKP":
		return j.edwardsKey()
	case "":
		return nil, errors.New(`it has no "kty"`)
	default:
		return nil, fmt.Errorf("its type %q is none of oct, RSA, EC and OKP", text.Shorten(keyType, maxQuotedLength))
	}
}

// bytes reads a member in either base64 alphabet, padded or wrapped or not.
func (j jwk) bytes(name string) ([]byte, error) {
	member := j.Get(name)
	if member.Type != gjson.String && member.Exists() {
		return nil, fmt.Errorf("its %q is not a string", name)
	}

	decoded, ok := decodeSegment(strings.Join(strings.Fields(member.Str), ""))
	switch {
	case !ok:
		return nil, fmt.Errorf("its %q is not base64", name)
	case decoded == "":
		return nil, fmt.Errorf("it has no %q", name)
	}
	return []byte(decoded), nil
}

func (j jwk) certificateKey() (crypto.PublicKey, error) {
	der, err := j.bytes("x5c.0")
	if err != nil {
		return nil, err
	}
	certificate, err := x509.ParseCertificate(der)
	if err != nil {
		return nil, fmt.Errorf(`its "x5c" cannot be read (%w)`, err)
	}
	return certificate.PublicKey, nil
}

func (j jwk) rsaKey() (crypto.PublicKey, error) {
	const maxExponentBits = 31

	n, err := j.bytes("n")
	if err != nil {
		return nil, err
	}
	e, err := j.bytes("e")
	if err != nil {
		return nil, err
	}

	modulus := new(big.Int).SetBytes(n)
	exponent := new(big.Int).SetBytes(e)
	switch {
	case modulus.BitLen() < minRSABytes*8:
		return nil, fmt.Errorf(`its "n" has only %d bits, so it is cut off or too weak`, modulus.BitLen())
	case exponent.BitLen() > maxExponentBits:
		return nil, errors.New(`its "e" is too large`)
	}
	return &rsa.PublicKey{N: modulus, E: int(exponent.Int64())}, nil
}

func (j jwk) ecKey() (crypto.PublicKey, error) {
	const uncompressed = 4

	var curve elliptic.Curve
	switch name := j.Get("crv").Str; name {
	case "P-256":
		curve = elliptic.P256()
	case "P-384":
		curve = elliptic.P384()
	case "P-521":
		curve = elliptic.P521()
	default:
		return nil, fmt.Errorf("its curve %q is none of P-256, P-384 and P-521", text.Shorten(name, maxQuotedLength))
	}

	size := (curve.Params().BitSize + 7) / 8
	point := []byte{uncompressed}
	for _, name := range []string{"x", "y"} {
		coordinate, err := j.bytes(name)
		if err != nil {
			return nil, err
		}

		// Written from a big integer, it may have gained or lost a leading zero.
		coordinate = bytes.TrimLeft(coordinate, "\x00")
		point = append(point, make([]byte, max(0, size-len(coordinate)))...)
		point = append(point, coordinate...)
	}

	public, err := ecdsa.ParseUncompressedPublicKey(curve, point)
	if err != nil {
		return nil, fmt.Errorf(`its "x" and "y" are no point on its curve (%w)`, err)
	}
	return public, nil
}

func (j jwk) edwardsKey() (crypto.PublicKey, error) {
	if name := j.Get("crv").Str; name != "Ed25519" {
		return nil, fmt.Errorf("its curve %q is not Ed25519", text.Shorten(name, maxQuotedLength))
	}
	x, err := j.bytes("x")
	if err != nil {
		return nil, err
	}
	if len(x) != ed25519.PublicKeySize {
		return nil, fmt.Errorf(`its "x" has %d bytes where Ed25519 has %d`, len(x), ed25519.PublicKeySize)
	}
	return ed25519.PublicKey(x), nil
}
