package finhub

import (
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"slices"
	"strings"
	"time"

	"fhauth/session/text"
)

const (
	minRSABits   = 2048
	minECDSABits = 256

	// A leap year and a margin: issuers often start a certificate a little early, to allow for slow clocks.
	maxValidity = 366*24*time.Hour + 2*time.Hour
)

// CertificateFaults lists where a client certificate misses FinHub's requirements for
// Production.
func CertificateFaults(certificate *x509.Certificate) (faults []string) {
	if certificate.Version != 3 {
		faults = append(faults, fmt.Sprintf("it is X.509 v%d, not v3", certificate.Version))
	}

	switch key := certificate.PublicKey.(type) {
	case *rsa.PublicKey:
		if key.N.BitLen() < minRSABits {
			faults = append(faults, fmt.Sprintf("its RSA key has %d bits, not 2048 or more", key.N.BitLen()))
		}
	case *ecdsa.PublicKey:
		if key.Params().BitSize < minECDSABits {
			faults = append(faults, "its key is no stronger than RSA with 2048 bits")
		}
	}
	if signature := certificate.SignatureAlgorithm.String(); !strings.Contains(signature, "SHA256") {
		faults = append(faults, "its signature is "+signature+", not SHA-256")
	}
	if validity := certificate.NotAfter.Sub(certificate.NotBefore); validity > maxValidity {
		faults = append(faults, "it is valid for "+text.Span(validity)+", more than one year")
	}
	if len(certificate.Subject.Organization) == 0 {
		faults = append(faults, "its subject names no organisation")
	}
	if !slices.Contains(certificate.ExtKeyUsage, x509.ExtKeyUsageClientAuth) {
		faults = append(faults, "it lacks the client-authentication key usage")
	}
	return faults
}
