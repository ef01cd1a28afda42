// Package token finds, decodes and verifies tokens. It opens no connection,
// whatever URLs a token holds.
package token

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/golang-jwt/jwt/v5"

	"fhauth/session/text"
)

// MaxSize is the length of the longest token that is read.
const MaxSize = 1 << 20

// How many parts the dots divide a token into.
const (
	signedParts    = 3
	encryptedParts = 5
)

// ErrTooLarge reports a token past MaxSize.
var ErrTooLarge = errors.New("the token is larger than the limit of 1 MiB")

// Kind is what sort of token a string is.
type Kind int

// The kinds of token.
const (
	Opaque    Kind = iota // no JWT: only its issuer can read it
	Signed                // a JWS
	Unsigned              // alg: none
	Encrypted             // a JWE
)

// Token is as much of a token as could be read.
type Token struct {
	Raw     string // exactly as given
	Kind    Kind
	Header  Object
	Claims  Object // nil unless the payload is a JSON object
	Payload string // inflated, and of a nested token the innermost
	Inner   *Token // the token inside a nested one

	Cut    string // the part in which the token breaks off, if it does
	Defect string // what else keeps it from being well formed
}

// Decode reads what it can of raw. Damage is described in the result; only a
// token past a limit is an error.
func Decode(raw string) (Token, error) { return decodeLayer(raw, 1) }

// decodeLayer reads a token at some depth of nesting, the outermost being 1.
func decodeLayer(raw string, layer int) (Token, error) {
	if len(raw) > MaxSize {
		return Token{}, ErrTooLarge
	}

	t := Token{Raw: raw}
	parts := strings.Split(trimEllipsis(raw), ".")
	header, _ := decodeSegment(parts[0])
	if len(parts) > 1 {
		t.Payload, _ = decodeSegment(parts[1])
	}

	looksLikeJWT := startsObject(header) || (len(parts) == signedParts && startsObject(t.Payload))
	if !looksLikeJWT {
		return Token{Raw: raw}, nil
	}
	if err := text.CheckDepth(header); err != nil {
		return Token{}, err
	}

	var wholeHeader bool
	t.Header, wholeHeader = readObject(header)
	t.Kind = Signed
	switch {
	case wholeHeader && t.Algorithm() == "" && !startsObject(t.Payload):
		return Token{Raw: raw}, nil // JSON in base64, but no JWT
	case len(parts) == 1 && !wholeHeader:
		t.Cut = "header"
	case len(parts) == encryptedParts && wholeHeader, t.Header.Text("enc") != "":
		t.Kind = Encrypted
		t.Payload = ""
		if len(parts) < encryptedParts {
			t.Cut = "ciphertext"
		}
	default:
		if err := t.readSigned(parts, wholeHeader, layer); err != nil {
			return Token{}, err
		}
	}
	return t, nil
}

// trimEllipsis drops what marks a token as cut off, which would read as empty parts.
func trimEllipsis(raw string) string {
	raw = strings.TrimSuffix(raw, "…")
	if strings.HasSuffix(raw, "...") {
		return strings.TrimRight(raw, ".")
	}
	return raw
}

func (t *Token) readSigned(parts []string, wholeHeader bool, layer int) (err error) {
	var wrappingDefect string
	if startsObject(t.Payload) {
		err = text.CheckDepth(t.Payload)
	} else {
		wrappingDefect, err = t.unwrapPayload(layer)
	}
	if err != nil {
		return err
	}

	var wholeClaims bool
	t.Claims, wholeClaims = readObject(t.Payload)
	if strings.EqualFold(t.Algorithm(), "none") {
		t.Kind = Unsigned
	}

	switch {
	case !wholeHeader:
		t.Defect = "its header is not a JSON object, so its start may be missing"
	case len(parts) < signedParts && (!wholeClaims || wrappingDefect != ""):
		t.Cut = "payload"
	case len(parts) > signedParts:
		t.Defect = fmt.Sprintf("it has %d parts where a JWT has 3", len(parts))
	case t.Algorithm() == "":
		t.Defect = "its header names no algorithm"
	case wrappingDefect != "":
		t.Defect = wrappingDefect
	case t.Claims == nil && !t.HasEncryptedClaims():
		t.Defect = "its payload is not a JSON object"
	case t.Claims != nil && !wholeClaims:
		t.Defect = "its payload is not valid JSON"
	case t.Kind == Unsigned:
	// No signature is due.
	case len(parts) < signedParts:
		t.Cut = "signature"
	default:
		t.checkSignatureSize(parts[2])
	}
	return nil
}

func (t *Token) checkSignatureSize(signature string) {
	size := signatureSize(signature)
	minSize, maxSize := signatureSizes(t.Algorithm())
	_, readable := decodeSegment(signature)

	switch {
	case size > maxSize:
		t.Defect = "its signature is longer than its algorithm makes them"
	case !fitsSignature(size, minSize, maxSize):
		t.Cut = "signature"
	case !readable:
		t.Defect = "its signature is not base64"
	}
}

// IsWellFormed reports a signed JWT that lacks nothing and has nothing around it.
func (t Token) IsWellFormed() bool {
	isBare := RunLength(t.Raw) == len(t.Raw) && !strings.HasSuffix(t.Raw, ".")
	return t.Kind == Signed && t.Cut == "" && t.Defect == "" && isBare
}

// Algorithm is the header's alg.
func (t Token) Algorithm() string { return t.Header.Text("alg") }

// RefreshKey is the claim that FinHub wants back on refresh.
func (t Token) RefreshKey() string { return t.Claims.Text("internalTokenKey") }

// Tenant is the tenant that the token was issued for, if it says.
func (t Token) Tenant() string { return t.Claims.Text("tenantId") }

// Fingerprint tells tokens apart without giving any of them away.
func Fingerprint(raw string) string {
	const shownBytes = 4
	sum := sha256.Sum256([]byte(raw))
	return hex.EncodeToString(sum[:shownBytes])
}

// decodeSegment takes either base64 alphabet, padded or not. From a damaged
// segment it returns the part before the damage, and false.
func decodeSegment(segment string) (string, bool) {
	segment = strings.TrimRight(segment, "=")
	if strings.Contains(segment, "+") || strings.Contains(segment, "/") {
		segment = strings.NewReplacer("+", "-", "/", "_").Replace(segment)
	}
	data, err := new(jwt.Parser).DecodeSegment(segment)
	return string(data), err == nil
}

// signatureSize is the number of bytes that a segment of base64 holds.
func signatureSize(segment string) int {
	return len(strings.TrimRight(segment, "=")) * 3 / 4
}

// signatureSizes bounds the bytes in a signature made with alg.
func signatureSizes(alg string) (minSize, maxSize int) {
	switch alg {
	case "HS256":
		return 32, 32
	case "HS384":
		return 48, 48
	case "HS512", "ES256", "Ed25519":
		return 64, 64
	case "EdDSA":
		return 64, 114
	case "ES384":
		return 96, 96
	case "ES512":
		return 132, 132
	case "RS256", "RS384", "RS512", "PS256", "PS384", "PS512":
		return minRSABytes, maxRSABytes
	}
	return 1, MaxSize
}

// An RSA signature is as long as its key, and keys come in round sizes.
const (
	minRSABytes  = 128
	maxRSABytes  = 2048
	rsaBytesStep = 64
)

func fitsSignature(size, minSize, maxSize int) bool {
	if size < minSize || size > maxSize {
		return false
	}

	isRSA := minSize == minRSABytes
	return !isRSA || size%rsaBytesStep == 0
}
