package transport_test

import (
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"strings"
	"testing"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestEveryFormOfCertificate(t *testing.T) {
	root := testkit.NewCA(t, "root")
	middle := root.Issue(t, "middle", testkit.AsCA)
	ada := middle.Issue(t, "ada")
	must := func(data []byte, err error) string {
		testkit.Must(t, err)
		return string(data)
	}
	chain := []*x509.Certificate{middle.Cert}
	encrypted := must(pkcs8.MarshalPrivateKey(ada.Key, []byte("pass"), nil))
	sec1 := must(x509.MarshalECPrivateKey(ada.Key))
	traditional, err := x509.EncryptPEMBlock(rand.Reader, "EC PRIVATE KEY", []byte(sec1), []byte("pass"), x509.PEMCipherAES256) //nolint:staticcheck // users have such files
	testkit.Must(t, err)
	both := ada.CertPEM() + middle.CertPEM()
	server := root.Issue(t, "server").ServeTLS(t, hello, root).URL

	for name, c := range map[string]struct {
		cert, key string
		locked    bool
	}{
		"a PEM pair":            {both, ada.KeyPEM(), false},
		"one file, leaf last":   {ada.KeyPEM() + middle.CertPEM() + "Bag Attributes\n" + ada.CertPEM(), "", false},
		"saved by Windows":      {testkit.UTF16(strings.ReplaceAll(both, "\n", "\r\n")), "\ufeff" + ada.KeyPEM(), false},
		"DER":                   {string(ada.Cert.Raw) + string(middle.Cert.Raw), sec1, false},
		"encrypted PKCS#8":      {both, testkit.PEM("ENCRYPTED PRIVATE KEY", []byte(encrypted)), true},
		"encrypted PKCS#8, DER": {both, encrypted, true},
		"traditional":           {both, string(pem.EncodeToMemory(traditional)), true},
		"PKCS#12":               {must(pkcs12.Modern2023.Encode(ada.Key, ada.Cert, chain, "pass")), "", true},
		"legacy PKCS#12":        {must(pkcs12.LegacyRC2.Encode(ada.Key, ada.Cert, chain, "pass")), "", true},
	} {
		cert, key := testkit.File(t, "cert", c.cert), ""
		if c.key != "" {
			key = testkit.File(t, "key", c.key)
		}
		id, err := transport.LoadIdentity(cert, key, "pass")
		if err == nil {
			_, err = get(t, transport.Options{CACert: testkit.File(t, "ca", root.CertPEM()), Identity: id}, server, transport.Receiver{})
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if c.locked {
			_, err = transport.LoadIdentity(cert, key, "")
			testkit.Fails(t, err, "needs a passphrase")
			_, err = transport.LoadIdentity(cert, key, "not it")
			testkit.Fails(t, err, "passphrase is wrong")
		}
	}
}

func TestWhatIsWrongWithTheFilesIsNamed(t *testing.T) {
	ada, bob := testkit.NewCA(t, "ada"), testkit.NewCA(t, "bob")
	for says, files := range map[string][2]string{
		"does not match":         {ada.CertPEM(), bob.KeyPEM()},
		"holds no private key":   {ada.CertPEM(), "junk"},
		"no client certificate;": {ada.KeyPEM(), ada.KeyPEM()},
	} {
		_, err := transport.LoadIdentity(testkit.File(t, "cert", files[0]), testkit.File(t, "key", files[1]), "")
		testkit.Fails(t, err, says)
	}
	_, err := transport.New(transport.Options{CACert: testkit.File(t, "ca", "junk")})
	testkit.Fails(t, err, "holds no certificate")
}
