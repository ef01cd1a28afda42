package transport

import (
	"bytes"
	"crypto/x509"
	"slices"
)

// chainFrom puts each certificate after the one that it issued, as TLS 1.2
// demands. Those that are not on the path come last, and none comes twice.
func chainFrom(leaf *x509.Certificate, certificates []*x509.Certificate) (chain [][]byte) {
	rest := slices.Clone(certificates)
	for current := leaf; ; current = nextAfter(current, rest) {
		chain = append(chain, current.Raw)
		rest = slices.DeleteFunc(rest, current.Equal)
		if len(rest) == 0 {
			return chain
		}
	}
}

// nextAfter picks a certificate's issuer, or else the first candidate. A renewed
// CA keeps its name, so the signature decides where it can be checked.
func nextAfter(child *x509.Certificate, candidates []*x509.Certificate) *x509.Certificate {
	named := func(issuer *x509.Certificate) bool { return bytes.Equal(issuer.RawSubject, child.RawIssuer) }
	signed := func(issuer *x509.Certificate) bool {
		return issuer.CheckSignature(child.SignatureAlgorithm, child.RawTBSCertificate, child.Signature) == nil
	}

	for _, issued := range []func(*x509.Certificate) bool{signed, named} {
		if i := slices.IndexFunc(candidates, issued); i >= 0 {
			return candidates[i]
		}
	}
	return candidates[0]
}
