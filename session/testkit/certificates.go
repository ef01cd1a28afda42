package testkit

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"
)

// Party is a certificate with its key.
type Party struct {
	Cert *x509.Certificate
	Key  *ecdsa.PrivateKey
}

// NewCA makes a root authority.
func NewCA(tb testing.TB, name string) *Party {
	tb.Helper()
	var noIssuer *Party // so the certificate signs itself
	return noIssuer.Issue(tb, name, AsCA)
}

// AsCA makes an issued certificate an authority.
func AsCA(c *x509.Certificate) {
	c.IsCA = true
	c.BasicConstraintsValid = true
	c.KeyUsage = x509.KeyUsageCertSign
}

// Expired makes an issued certificate one that ran out yesterday.
func Expired(c *x509.Certificate) {
	c.NotBefore = time.Now().AddDate(0, 0, -30)
	c.NotAfter = time.Now().AddDate(0, 0, -1)
}

// Issue signs a certificate that is good for a client, for a server on loopback
// and for Production, unless changes say otherwise.
func (p *Party) Issue(tb testing.TB, name string, changes ...func(*x509.Certificate)) *Party {
	tb.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Must(tb, err)

	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: name, Organization: []string{"Acme"}},
		NotBefore:   time.Now().Add(-time.Hour),
		NotAfter:    time.Now().Add(90*24*time.Hour + time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	for _, change := range changes {
		change(template)
	}

	issuer := p
	if issuer == nil {
		issuer = &Party{Cert: template, Key: key}
	}

	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Cert, key.Public(), issuer.Key)
	Must(tb, err)
	cert, err := x509.ParseCertificate(der)
	Must(tb, err)
	return &Party{Cert: cert, Key: key}
}

// PEM encodes one block.
func PEM(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

// CertPEM is the certificate as PEM.
func (p *Party) CertPEM() string { return PEM("CERTIFICATE", p.Cert.Raw) }

// KeyPEM is the key as PEM.
func (p *Party) KeyPEM() string {
	der, _ := x509.MarshalPKCS8PrivateKey(p.Key) // cannot fail for P-256
	return PEM("PRIVATE KEY", der)
}

// ServeTLS starts a server with this certificate. Given an authority for
// clients, it demands one of its certificates.
func (p *Party) ServeTLS(tb testing.TB, handler http.Handler, clients *Party) *httptest.Server {
	tb.Helper()
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)

	certificate := tls.Certificate{Certificate: [][]byte{p.Cert.Raw}, PrivateKey: p.Key}
	server.TLS = &tls.Config{
		MinVersion:   tls.VersionTLS12,
		Certificates: []tls.Certificate{certificate},
	}
	if clients != nil {
		server.TLS.ClientAuth = tls.RequireAndVerifyClientCert
		server.TLS.ClientCAs = x509.NewCertPool()
		server.TLS.ClientCAs.AddCert(clients.Cert)
	}

	server.StartTLS()
	tb.Cleanup(server.Close)
	return server
}

// Serve starts a plain server for the length of a test, and returns its URL.
func Serve(tb testing.TB, handler http.Handler) string {
	tb.Helper()
	server := httptest.NewServer(handler)
	tb.Cleanup(server.Close)
	return server.URL
}

// ClosedPort is an address on loopback at which nothing listens.
func ClosedPort() string {
	server := httptest.NewServer(nil)
	server.Close()
	return server.Listener.Addr().String()
}
