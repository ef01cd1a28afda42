package evidence

import (
	"crypto/x509"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/session/text"
)

// readCertificate reads a client certificate in PEM.
func readCertificate(d *document) {
	if !strings.HasPrefix(strings.TrimSpace(d.content), "-----BEGIN") {
		return
	}
	for _, block := range text.PEMBlocks(d.content) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			d.form("client certificate")
			d.add(0, capture.Item{Certificate: certificate})
			d.take(0, len(d.lines))
			return
		}
	}
}
