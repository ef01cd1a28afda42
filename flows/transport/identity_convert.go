package transport

import (
	"bytes"
	"encoding/asn1"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"fhauth/session/text"
	"fhauth/session/token"
)

// The errors here finish a sentence that starts with the file's name.

// opensslNote goes with -legacy, which OpenSSL 3 needs for the old ciphers and no other version knows.
const opensslNote = " (before OpenSSL 3, leave out -legacy)"

// shellWord is a file's name as any shell takes it, or FILE where no quoting would serve them all.
func shellWord(path, suffix string) string {
	isSpecial := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("/._-:", r)
	}
	switch {
	case strings.ContainsAny(path, "\"$`%!") || strings.ContainsFunc(path, text.Unsafe):
		return "FILE" + suffix
	case strings.ContainsFunc(path, isSpecial):
		return `"` + path + suffix + `"`
	}
	return path + suffix
}

// inAndOut are openssl's arguments for writing a new file beside the given one.
func inAndOut(path, suffix string) string {
	return "-in " + shellWord(path, "") + " -out " + shellWord(path, suffix)
}

// pkcs12Failure words why the library could not read a PKCS#12 file.
func pkcs12Failure(path string, err error) error {
	says := func(words string) bool { return strings.Contains(err.Error(), words) }

	reason := "is a form of PKCS#12 that cannot be read here"
	switch {
	case says("key missing") || says("certificate missing"):
		return fmt.Errorf("is incomplete (%w); export it again, with its certificate and its key", err)
	case says("truncated"):
		return fmt.Errorf("is cut off (%w); copy it again, as a binary file", err)
	case says("x509:"):
		return fmt.Errorf("holds a certificate or key that cannot be used (%w); %s", err, askForAnother)
	case says("indefinite length") || says("non-minimal length") || says("leading zeros"):
		reason = "is PKCS#12 in BER, where only DER can be read"
	case says("MAC digest"):
		reason = "is PKCS#12 with a MAC that cannot be checked here"
	case says("algorithm") || says("prf"):
		reason = "is PKCS#12 with a cipher that cannot be read here"
	}
	return fmt.Errorf("%s (%w); convert it with: openssl pkcs12 -legacy %s%s",
		reason, err, inAndOut(path, ".pem"), opensslNote)
}

const askForAnother = "ask its issuer for a standard one, with an RSA, P-256, P-384 or Ed25519 key"

// foreignIdentity names a form of client certificate that must be converted first, or gives nil.
func foreignIdentity(path string, data []byte) error {
	if kind := token.KeystoreType(data); kind != "" {
		return fmt.Errorf("is a Java keystore (%s); convert it with: keytool -importkeystore "+
			"-srckeystore %s -srcstoretype %s -destkeystore %s -deststoretype PKCS12",
			kind, shellWord(path, ""), kind, shellWord(path, ".p12"))
	}
	return foreignEncoding(path, data)
}

// foreignAuthorities names a form of CA file that must be converted first, or gives nil.
func foreignAuthorities(path string, data []byte) error {
	if kind := token.KeystoreType(data); kind != "" {
		return fmt.Errorf("is a Java keystore (%s); convert it with: "+
			"keytool -list -rfc -keystore %s -storetype %s > %s",
			kind, shellWord(path, ""), kind, shellWord(path, ".pem"))
	}
	if token.IsPKCS12(data) {
		return fmt.Errorf("is PKCS#12; convert it with: openssl pkcs12 -legacy -nokeys %s%s",
			inAndOut(path, ".pem"), opensslNote)
	}
	return foreignEncoding(path, data)
}

func foreignEncoding(path string, data []byte) error {
	content := strings.TrimSpace(text.Decode(data))
	switch {
	case content == "":
		return errors.New("is empty; save or copy it again")
	case strings.Contains(content, "-----BEGIN PKCS7"):
		return fmt.Errorf("is PKCS#7; convert it with: openssl pkcs7 -print_certs %s", inAndOut(path, ".pem"))
	case isPKCS7(data):
		return fmt.Errorf("is PKCS#7; convert it with: openssl pkcs7 -inform DER -print_certs %s",
			inAndOut(path, ".pem"))
	case strings.Contains(content, "-----BEGIN OPENSSH") || strings.HasPrefix(content, "PuTTY-"):
		return errors.New("is an SSH key; give the key that the certificate was made for, in PEM or DER")
	case !wrapsKeyMaterial(content):
		return nil
	case strings.Contains(content, "\n"):
		return fmt.Errorf("is wrapped in base64; convert it with: openssl base64 -d %s", inAndOut(path, ".decoded"))
	}
	return fmt.Errorf("is wrapped in base64; convert it with: openssl base64 -d -A %s", inAndOut(path, ".decoded"))
}

func isPKCS7(data []byte) bool {
	var content struct{ Type asn1.ObjectIdentifier }
	_, err := asn1.Unmarshal(data, &content)
	return err == nil && slices.Equal(content.Type, asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 7, 2})
}

// wrapsKeyMaterial reports a whole file in base64, as a CI system's secrets hold one.
func wrapsKeyMaterial(content string) bool {
	decoded, err := base64.StdEncoding.DecodeString(content)
	if err != nil {
		return false
	}
	isBinaryForm := formatOf(decoded) != PEM || token.KeystoreType(decoded) != ""
	return isBinaryForm || bytes.Contains(decoded, []byte("-----BEGIN"))
}
