package demo

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"

	"software.sslmate.com/src/go-pkcs12"
)

// Passphrase opens the PKCS#12 file that WriteCertificates makes.
const Passphrase = "rehearsal"

const (
	rsaBits      = 2048
	validityDays = 30
)

// Certificates are the paths of the throwaway files for a rehearsal.
type Certificates struct{ CA, Client, ClientKey, PKCS12 string }

// WriteCertificates makes an authority, and certificates for the server and for
// a client that meet Production's rules. What a client needs goes into dir. The
// authority's key is never written, so trusting it risks nothing later.
func WriteCertificates(dir string, demandClient bool) (*tls.Config, Certificates, error) {
	files := Certificates{
		CA:        filepath.Join(dir, "demo-ca.pem"),
		Client:    filepath.Join(dir, "demo-client.pem"),
		ClientKey: filepath.Join(dir, "demo-client.key"),
		PKCS12:    filepath.Join(dir, "demo-client.p12"),
	}

	var ca issuer
	authority := ca.issue("fhauth demo CA", &x509.Certificate{
		IsCA:                  true,
		BasicConstraintsValid: true,
		KeyUsage:              x509.KeyUsageCertSign,
	})
	server := ca.issue("localhost", &x509.Certificate{
		DNSNames:    []string{"localhost"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	})
	client := ca.issue("demo client", &x509.Certificate{ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}})
	if ca.err != nil {
		return nil, files, ca.err
	}
	if err := files.write(dir, authority.Leaf, client); err != nil {
		return nil, files, fmt.Errorf("cannot write the certificates; choose another folder: %w", err)
	}

	config := &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{server}}
	if demandClient {
		config.ClientAuth = tls.RequireAndVerifyClientCert
		config.ClientCAs = x509.NewCertPool()
		config.ClientCAs.AddCert(authority.Leaf)
	}
	return config, files, nil
}

func (files Certificates) write(dir string, authority *x509.Certificate, client tls.Certificate) error {
	key, keyErr := x509.MarshalPKCS8PrivateKey(client.PrivateKey)
	bundle, bundleErr := pkcs12.Modern2023.Encode(client.PrivateKey, client.Leaf, nil, Passphrase)
	return errors.Join(
		keyErr,
		bundleErr,
		os.MkdirAll(dir, 0o700),
		os.WriteFile(files.CA, encodePEM("CERTIFICATE", authority.Raw), 0o600),
		os.WriteFile(files.Client, encodePEM("CERTIFICATE", client.Leaf.Raw), 0o600),
		os.WriteFile(files.ClientKey, encodePEM("PRIVATE KEY", key), 0o600),
		os.WriteFile(files.PKCS12, bundle, 0o600),
	)
}

func encodePEM(kind string, der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
}

// issuer signs its first certificate with itself, and the others with that one.
type issuer struct {
	root *tls.Certificate
	err  error
}

func (i *issuer) issue(name string, template *x509.Certificate) (pair tls.Certificate) {
	key, err := rsa.GenerateKey(rand.Reader, rsaBits)
	i.err = errors.Join(i.err, err)
	if i.err != nil {
		return pair
	}

	template.Subject = pkix.Name{CommonName: name, Organization: []string{"fhauth demo"}}
	template.NotBefore = time.Now().Add(-time.Hour)
	template.NotAfter = time.Now().AddDate(0, 0, validityDays)
	template.KeyUsage |= x509.KeyUsageDigitalSignature
	pair = tls.Certificate{PrivateKey: key, Leaf: template}
	if i.root == nil {
		i.root = &pair
	}

	der, err := x509.CreateCertificate(rand.Reader, template, i.root.Leaf, key.Public(), i.root.PrivateKey)
	if err == nil {
		pair.Certificate = [][]byte{der}
		pair.Leaf, err = x509.ParseCertificate(der)
	}

	i.err = err
	return pair
}
