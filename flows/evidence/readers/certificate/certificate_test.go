package certificate

import (
	"strings"
	"testing"

	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

func read(content string) *readers.Pass {
	p := readers.NewPass(content, testkit.Noon)
	Read(p)
	return p
}

func TestTheCertificateIsFoundAfterItsKey(t *testing.T) {
	client := testkit.NewCA(t, "authority").Issue(t, "acme")
	p := read(client.KeyPEM() + client.CertPEM())
	testkit.Equal(t, "certificate", p.Parts[0].Certificate.Raw, client.Cert.Raw)
	testkit.Equal(t, "left", strings.TrimSpace(p.Rest()), "")
}

func TestACertificateInATraceIsNotTheClients(t *testing.T) {
	p := read("Server certificate\n" + testkit.NewCA(t, "authority").CertPEM())
	testkit.Equal(t, "parts", len(p.Parts), 0)
}
