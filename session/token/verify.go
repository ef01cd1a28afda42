package token

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"fmt"
	"slices"
	"strings"

	"github.com/golang-jwt/jwt/v5"
	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

// Signature is what is known of a token's signature.
type Signature string

// The states of a signature. They are printed by `decode --json`.
const (
	NotChecked  Signature = "not-checked"
	Valid       Signature = "valid"
	Invalid     Signature = "invalid"
	NoSignature Signature = "none"
)

// Verdict is the state of a signature, with the reason if it is invalid.
type Verdict struct {
	Signature Signature
	Reason    string
	Critical  bool // the key matches, and only the header's crit is at fault
}

func invalid(reason string) Verdict { return Verdict{Signature: Invalid, Reason: reason} }

// Verify checks the signature against keys, over the token exactly as given
// and whatever its payload holds. With no keys it is not checked. Of a nested
// token, the outer signature counts.
func (t Token) Verify(keys Keys) Verdict {
	verdict := t.verifySignature(keys)
	switch verdict.Signature {
	case Valid:
		if reason := t.criticalFault(); reason != "" {
			return Verdict{Signature: Invalid, Reason: reason, Critical: true}
		}
	case Invalid:
		if t.Inner != nil && t.Inner.Verify(keys).Signature == Valid {
			return invalid("this key verifies the token inside it, but not the outer one")
		}
	default:
	}
	return verdict
}

// criticalFault says why a header's crit makes the token invalid (RFC 7515,
// 4.1.11). Any crit does, since no extension is implemented here.
func (t Token) criticalFault() string {
	crit, ok := t.Header.Get("crit")
	if !ok {
		return ""
	}

	names := crit.Value.Array()
	isNoName := func(name gjson.Result) bool { return name.Str == "" }
	if !crit.Value.IsArray() || len(names) == 0 || slices.ContainsFunc(names, isNoName) {
		return "its header's crit is not a list of names"
	}
	return fmt.Sprintf("its header's crit demands the extension %q, which fhauth does not implement",
		text.Shorten(names[0].Str, maxQuotedLength))
}

func (t Token) verifySignature(keys Keys) Verdict {
	switch {
	case t.Kind == Unsigned:
		return Verdict{Signature: NoSignature}
	case t.Kind != Signed || len(keys) == 0:
		return Verdict{Signature: NotChecked}
	}

	parts := strings.Split(t.Raw, ".")
	if len(parts) != signedParts || parts[2] == "" {
		return invalid("the token has no signature to check")
	}
	alg := t.Algorithm()
	if alg == "Ed25519" {
		alg = "EdDSA"
	}
	method := jwt.GetSigningMethod(alg)
	if method == nil {
		return invalid("its algorithm is none of HS, RS, PS, ES and EdDSA")
	}

	signed := parts[0] + "." + parts[1]
	signature, readable := decodeSegment(parts[2])
	reason := fmt.Sprintf("the token is signed with %s, which this key cannot check", alg)
	id := t.Header.Text("kid")
	for _, k := range keys.withID(id) {
		if k.unusable != nil {
			if id != "" && k.id == id {
				reason = "the key with its kid cannot be used, since " + k.unusable.Error()
			}
			continue
		}
		if !slices.Contains(k.algorithms(), alg) {
			continue
		}
		if readable && method.Verify(signed, []byte(signature), k.material) == nil {
			return Verdict{Signature: Valid}
		}
		reason = "the signature does not match this key"
	}
	return invalid(reason)
}

// withID narrows a key set to the keys with the token's kid, if it has any.
func (keys Keys) withID(id string) Keys {
	matching := slices.DeleteFunc(slices.Clone(keys), func(k key) bool { return k.id != id })
	if id == "" || len(matching) == 0 {
		return keys
	}
	return matching
}

// algorithms lists what the key may verify. The key's type decides, never the
// token, or a forger could have a public key used as an HMAC secret.
func (k key) algorithms() []string {
	var allowed []string
	switch material := k.material.(type) {
	case []byte:
		allowed = []string{"HS256", "HS384", "HS512"}
	case *rsa.PublicKey:
		allowed = []string{"RS256", "RS384", "RS512", "PS256", "PS384", "PS512"}
	case *ecdsa.PublicKey:
		const largestHash = 512 // the curve of ES512 has 521 bits
		bits := min(material.Params().BitSize, largestHash)
		allowed = []string{fmt.Sprintf("ES%d", bits)}
	case ed25519.PublicKey:
		allowed = []string{"EdDSA"}
	}

	if slices.Contains(allowed, k.alg) {
		return []string{k.alg}
	}
	return allowed
}
