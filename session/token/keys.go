package token

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"fhauth/session/text"
)

// Keys are the keys in one file.
type Keys []key

type key struct {
	material crypto.PublicKey // or []byte, for a secret
	id, alg  string
	unusable error // why a JWK has no material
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
	case looksLikeSSHKey(content):
		return nil, errors.New("this is an SSH key; convert it with: ssh-keygen -e -m PKCS8 -f FILE")
	case strings.Contains(content, "-----BEGIN") && !strings.Contains(content, `"kty"`):
		return pemKeys(content)
	case looksLikeJWK(content):
		return jwkKeys(content)
	case IsPKCS12(data):
		return nil, errors.New("this is PKCS#12; take its certificate out with: " +
			"openssl pkcs12 -legacy -nokeys -in FILE -out FILE.pem")
	case KeystoreType(data) != "":
		return nil, errors.New("this is a Java keystore; take its certificates out with: " +
			"keytool -list -rfc -keystore FILE > FILE.pem")
	}

	oneLine := strings.Join(strings.Fields(content), "")
	decoded, _ := base64.StdEncoding.DecodeString(oneLine)
	for _, der := range [][]byte{data, decoded} {
		if material := derKey(der); material != nil {
			return Keys{{material: material}}, nil
		}
		if err := WhyUnreadable(der); !errors.Is(err, errNoKeyStructure) {
			return nil, fmt.Errorf("the key or certificate cannot be used (%w); %s", err, giveThePublicKey)
		}
	}
	return secretKeys(data, content), nil
}

func looksLikeSSHKey(content string) bool {
	return strings.HasPrefix(content, "ssh-") ||
		strings.HasPrefix(content, "ecdsa-sha2-") ||
		strings.Contains(content, "BEGIN OPENSSH") ||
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

const giveThePublicKey = "give the whole public key, unencrypted"

func pemKeys(content string) (Keys, error) {
	var keys Keys
	reason := errors.New("it is cut off or damaged")
	for _, block := range text.PEMBlocks(content) {
		switch material := derKey(block.Bytes); {
		case material != nil:
			keys = append(keys, key{material: material})
		case block.Headers["DEK-Info"] != "":
			reason = errEncrypted
		default:
			reason = WhyUnreadable(block.Bytes)
		}
	}
	if len(keys) == 0 {
		return nil, fmt.Errorf("the PEM text holds no readable key or certificate (%w); %s", reason, giveThePublicKey)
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
