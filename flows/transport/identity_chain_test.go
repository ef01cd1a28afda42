package transport

import (
	"crypto/x509"
	"testing"

	"fhauth/session/testkit"
)

func TestAChainIsSentFromLeafToRoot(t *testing.T) {
	root := testkit.NewCA(t, "root")
	upper := root.Issue(t, "upper", testkit.AsCA)
	lower := upper.Issue(t, "lower", testkit.AsCA)
	namesake := testkit.NewCA(t, "lower")
	ada := lower.Issue(t, "ada")

	for _, order := range [][]*testkit.Party{
		{root, upper, lower, ada, namesake},
		{namesake, upper, ada, root, lower},
		{ada, root, root, namesake, lower, ada, upper},
	} {
		file := ada.KeyPEM()
		for _, party := range order {
			file += party.CertPEM()
		}
		id, err := LoadIdentity(testkit.File(t, "chain.pem", file), "", "")
		testkit.Must(t, err)

		var want [][]byte
		for _, certificate := range []*x509.Certificate{ada.Cert, lower.Cert, upper.Cert, root.Cert, namesake.Cert} {
			want = append(want, certificate.Raw)
		}
		testkit.Equal(t, "chain", id.pair.Certificate, want)
	}
}
