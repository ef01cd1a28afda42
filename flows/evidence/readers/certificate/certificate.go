// Package certificate reads a client certificate in PEM.
package certificate

import (
	"crypto/x509"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/session/text"
)

// Read takes a text that starts with a PEM block for its first certificate.
func Read(p *readers.Pass) {
	content := p.Rest()
	if !strings.HasPrefix(strings.TrimSpace(content), "-----BEGIN") {
		return
	}

	for _, block := range text.PEMBlocks(content) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			p.NoteForm("client certificate")
			p.Add(0, capture.Item{Certificate: certificate})
			p.Use(0, len(p.Lines))
			return
		}
	}
}
