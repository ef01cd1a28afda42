// Package certificate reads a client certificate in PEM.
package certificate

import (
	"crypto/x509"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logline"
	"fhauth/flows/evidence/readers"
	"fhauth/session/text"
)

// fromServer matches what stands round a chain that a server sent, as openssl s_client and keytool print it.
var fromServer = text.Pattern(`(?m)^\s*(?:Server certificate|Certificate chain|CONNECTED\(|depth=\d)|` +
	`s_client|-showcerts|-sslserver|(?i:\bserver(?:'s)? cert)`)

// Read takes the first certificate in a text for the client's, unless the text shows that it is not.
func Read(p *readers.Pass) {
	first := slices.IndexFunc(p.Lines, func(l logline.Line) bool { return strings.Contains(l.Text, "-----BEGIN") })
	if first < 0 {
		return
	}

	content := p.Rest()
	isAlone := strings.HasPrefix(strings.TrimSpace(content), "-----BEGIN")
	if !isAlone && fromServer().MatchString(content) {
		return
	}

	for _, block := range text.PEMBlocks(content) {
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil || (!isAlone && isNoClients(certificate)) {
			continue
		}

		p.NoteForm("client certificate")
		p.Add(first, capture.Item{Certificate: certificate})
		useBlocks(p)
		return
	}
}

// isNoClients reports an authority's certificate that has been pasted for its trust, or FinHub's own.
func isNoClients(certificate *x509.Certificate) bool {
	isFinHubs := slices.ContainsFunc(certificate.DNSNames, func(name string) bool {
		return strings.HasSuffix(name, ".finhub.cloud")
	})
	return isFinHubs || (certificate.IsCA && certificate.KeyUsage&x509.KeyUsageCertSign != 0)
}

// useBlocks leaves the text round the blocks to the other readers.
func useBlocks(p *readers.Pass) {
	begin := -1
	for i, line := range p.Lines {
		if strings.Contains(line.Text, "-----BEGIN") {
			begin = i
		}
		if begin >= 0 && strings.Contains(line.Text, "-----END") {
			p.Use(begin, i+1)
			begin = -1
		}
	}
}
