package transport

import (
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"fhauth/session/text"
)

// blocksIn reads PEM, and takes anything else for one block of DER, which has no type.
func blocksIn(data []byte) []*pem.Block {
	if blocks := text.PEMBlocks(text.Decode(data)); len(blocks) > 0 {
		return blocks
	}
	return []*pem.Block{{Bytes: data}}
}

// checkBlocks finds a block that the PEM reader would pass over without a word.
func checkBlocks(data []byte) error {
	content := text.Decode(data)
	if strings.Count(content, "-----BEGIN") > len(text.PEMBlocks(content)) {
		return errors.New("has a PEM block that is cut off or damaged; copy it again, from BEGIN to END")
	}
	return nil
}

// certificatesIn gives those that can be read, and why the last of the others cannot.
func certificatesIn(data []byte) (certificates []*x509.Certificate, unreadable error) {
	for _, block := range blocksIn(data) {
		der := block.Bytes
		if block.Type == "TRUSTED CERTIFICATE" { // OpenSSL's trust settings follow the certificate
			der = firstElement(der)
		}

		found, err := x509.ParseCertificates(der)
		certificates = append(certificates, found...)
		if err != nil && strings.HasSuffix(block.Type, "CERTIFICATE") {
			unreadable = fmt.Errorf("holds a certificate that cannot be read (%w); %s", err, askForAnother)
		}
	}
	return certificates, unreadable
}

// firstElement drops whatever follows a DER structure, such as a line break that a transfer added.
func firstElement(der []byte) []byte {
	var element asn1.RawValue
	if _, err := asn1.Unmarshal(der, &element); err != nil {
		return der
	}
	return element.FullBytes
}
