package token

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

// Keys are the keys in one file.
type Keys []key

type key struct {
	material crypto.PublicKey // or []byte, for a secret
	id, alg  string
}

// LoadKeys reads a secret, a PEM or DER key or certificate, a JWK or a JWKS.
func LoadKeys(path string) (Keys, error) {
	data, err := text.ReadFile("key file", path)
	if err != nil {
		return nil, err
	}
	keys, err := parseKeys(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return keys, nil
}

// parseKeys tells the form of a key from its content. Whatever looks like a
// public key but cannot be read is an error, and never taken for a secret.
func parseKeys(data []byte) (Keys, error) {
	content := strings.TrimSpace(text.Decode(data))
	switch {
	case content == "":
		return nil, errors.New("the key is empty; give a secret, a PEM key or certificate, a JWK or a JWKS")
	case strings.Contains(content, "-----BEGIN"):
		return pemKeys(content)
	case looksLikeJWK(content):
		return jwkKeys(content)
	case looksLikeSSHKey(content):
		return nil, errors.New("this is an SSH key; convert it with: ssh-keygen -e -m PKCS8 -f FILE")
	}

	oneLine := strings.Join(strings.Fields(content), "")
	decoded, _ := base64.StdEncoding.DecodeString(oneLine)
	for _, der := range [][]byte{data, decoded} {
		if material := derKey(der); material != nil {
			return Keys{{material: material}}, nil
		}
	}
	return secretKeys(data, content), nil
}

func looksLikeJWK(content string) bool {
	return strings.Contains(content, `"kty"`) ||
		strings.Contains(content, `"keys"`) ||
		strings.Contains(content, "kty”")
}

func looksLikeSSHKey(content string) bool {
	return strings.HasPrefix(content, "ssh-") ||
		strings.HasPrefix(content, "ecdsa-sha2-") ||
		strings.Contains(content, "BEGIN SSH2")
}

// secretKeys lists the ways to read a secret's file: as bytes, as a line of text,
// and as base64, in which secrets are often handed over.
func secretKeys(data []byte, content string) Keys {
	keys := Keys{
		{material: data},
		{material: bytes.TrimRight(data, "\r\n")},
		{material: []byte(content)},
	}
	if decoded, ok := decodeSegment(content); ok && decoded != "" {
		keys = append(keys, key{material: []byte(decoded)})
	}
	return keys
}

func pemKeys(content string) (Keys, error) {
	var keys Keys
	for _, block := range text.PEMBlocks(content) {
		if material := derKey(block.Bytes); material != nil {
			keys = append(keys, key{material: material})
		}
	}
	if len(keys) == 0 {
		return nil, errors.New("the PEM text holds no readable key or certificate; " +
			"give the whole public key, unencrypted")
	}
	return keys, nil
}

// derKey returns the public key in der, whichever structure holds it, or nil.
func derKey(der []byte) crypto.PublicKey {
	if public, err := x509.ParsePKIXPublicKey(der); err == nil {
		return public
	}
	if public, err := x509.ParsePKCS1PublicKey(der); err == nil {
		return public
	}
	if certificate, err := x509.ParseCertificate(der); err == nil {
		return certificate.PublicKey
	}
	if private := ParsePrivateKey(der); private != nil {
		return private.Public()
	}
	return nil
}

// ParsePrivateKey reads a PKCS#8, PKCS#1 or SEC 1 key, or gives nil.
func ParsePrivateKey(der []byte) crypto.Signer {
	if private, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		signer, _ := private.(crypto.Signer)
		return signer
	}
	if private, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return private
	}
	if private, err := x509.ParseECPrivateKey(der); err == nil {
		return private
	}
	return nil
}

func jwkKeys(content string) (Keys, error) {
	if !text.IsJSON(content) {
		return nil, errors.New("the JWK is not valid JSON; copy it again, whole and with straight quotes")
	}

	set := gjson.Parse(content)
	if inner := set.Get("keys"); inner.Exists() {
		set = inner
	}

	var keys Keys
	for _, entry := range set.Array() {
		var jwk jose.JSONWebKey
		err := jwk.UnmarshalJSON([]byte(entry.Raw))
		if err != nil || jwk.Use == "enc" {
			continue // a set may hold keys of types that sign nothing here
		}

		material := jwk.Key
		if _, secret := material.([]byte); !secret {
			material = jwk.Public().Key
		}
		keys = append(keys, key{material: material, id: jwk.KeyID, alg: jwk.Algorithm})
	}
	if len(keys) == 0 {
		return nil, errors.New("the JWK holds no signing key of type oct, RSA, EC or OKP; check that it is complete")
	}
	return keys, nil
}
