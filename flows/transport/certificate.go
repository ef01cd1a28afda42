package transport

import (
	"cmp"
	"crypto/x509"
	"crypto/x509/pkix"
	"fmt"
	"strings"
	"time"

	"fhauth/session/text"
)

// Name gives a certificate's subject or issuer in short.
func Name(name pkix.Name) string {
	organisation := strings.Join(name.Organization, ", ")
	if name.CommonName != "" && organisation != "" {
		return name.CommonName + " (" + organisation + ")"
	}
	return cmp.Or(name.CommonName, name.String(), "an unnamed party")
}

// InDate reports whether a certificate is valid at now.
func InDate(certificate *x509.Certificate, now time.Time) bool {
	return !now.Before(certificate.NotBefore) && !now.After(certificate.NotAfter)
}

// Validity says, as the rest of a sentence, how a certificate stands to now.
func Validity(certificate *x509.Certificate, now time.Time) string {
	switch {
	case now.Before(certificate.NotBefore):
		return "is not valid until " + text.UTC(certificate.NotBefore)
	case now.After(certificate.NotAfter):
		return "expired on " + text.UTC(certificate.NotAfter)
	}
	days := int(certificate.NotAfter.Sub(now) / (24 * time.Hour))
	return fmt.Sprintf("has %s left", text.Count(days, "day"))
}

// Describe gives a certificate's subject, issuer and days left.
func Describe(certificate *x509.Certificate, now time.Time) string {
	return fmt.Sprintf("%s, issued by %s, %s", Name(certificate.Subject), Name(certificate.Issuer),
		Validity(certificate, now))
}
