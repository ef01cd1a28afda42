package token

import (
	"bytes"
	"crypto/x509"
	"encoding/asn1"
	"errors"
)

// IsPKCS12 goes by how such a file starts, so it also knows one that is in BER or cut off.
func IsPKCS12(data []byte) bool {
	const (
		sequence = 0x30
		longForm = 0x80
		version3 = "\x02\x01\x03\x30" // and the start of the content
	)
	if len(data) < 2 || data[0] != sequence {
		return false
	}

	start := 2
	if data[1] > longForm {
		start += int(data[1] - longForm)
	}
	return start < len(data) && bytes.HasPrefix(data[start:], []byte(version3))
}

// KeystoreType is keytool's name for the type of a Java keystore, or "" for other data.
func KeystoreType(data []byte) string {
	switch {
	case bytes.HasPrefix(data, []byte("\xfe\xed\xfe\xed")):
		return "JKS"
	case bytes.HasPrefix(data, []byte("\xce\xce\xce\xce")):
		return "JCEKS"
	}
	return ""
}

// errNoKeyStructure reports data that is not laid out as any key or certificate.
var errNoKeyStructure = errors.New("it is laid out as no key or certificate")

var errEncrypted = errors.New("it is encrypted")

// WhyUnreadable says why der is no usable key or certificate. Every parser has
// a complaint, so the first two fields decide whose is the real one.
func WhyUnreadable(der []byte) error {
	var fields struct{ First, Second asn1.RawValue }
	if _, err := asn1.Unmarshal(der, &fields); err != nil {
		return errNoKeyStructure
	}

	var err error
	switch [2]int{fields.First.Tag, fields.Second.Tag} {
	case [2]int{asn1.TagSequence, asn1.TagSequence}:
		_, err = x509.ParseCertificate(der)
	case [2]int{asn1.TagSequence, asn1.TagBitString}:
		_, err = x509.ParsePKIXPublicKey(der)
	case [2]int{asn1.TagSequence, asn1.TagOctetString}:
		err = errEncrypted
	case [2]int{asn1.TagInteger, asn1.TagSequence}:
		_, err = x509.ParsePKCS8PrivateKey(der)
	case [2]int{asn1.TagInteger, asn1.TagOctetString}:
		_, err = x509.ParseECPrivateKey(der)
	case [2]int{asn1.TagInteger, asn1.TagInteger}:
		_, err = x509.ParsePKCS1PrivateKey(der)
	}
	if err == nil {
		return errNoKeyStructure
	}
	return err
}
