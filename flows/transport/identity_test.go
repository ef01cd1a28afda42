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
	//nolint:staticcheck // users have such files
	traditional, err := x509.EncryptPEMBlock(
		rand.Reader, "EC PRIVATE KEY", []byte(sec1), []byte("pass"), x509.PEMCipherAES256)
	testkit.Must(t, err)
	both := ada.CertPEM() + middle.CertPEM()
	server := root.Issue(t, "server").ServeTLS(t, hello, root).URL

	tests := map[string]struct {
		cert, key string
		locked    bool
	}{
		"a PEM pair":          {cert: both, key: ada.KeyPEM()},
		"one file, leaf last": {cert: ada.KeyPEM() + middle.CertPEM() + "Bag Attributes\n" + ada.CertPEM()},
		"saved by Windows": {
			cert: testkit.UTF16(strings.ReplaceAll(both, "\n", "\r\n")),
			key:  "\ufeff" + ada.KeyPEM(),
		},
		"DER": {cert: string(ada.Cert.Raw) + string(middle.Cert.Raw), key: sec1},
		"encrypted PKCS#8": {
			cert:   both,
			key:    testkit.PEM("ENCRYPTED PRIVATE KEY", []byte(encrypted)),
			locked: true,
		},
		"encrypted PKCS#8, DER": {
			cert:   both,
			key:    encrypted,
			locked: true,
		},
		"traditional": {
			cert:   both,
			key:    string(pem.EncodeToMemory(traditional)),
			locked: true,
		},
		"PKCS#12":        {cert: must(pkcs12.Modern2023.Encode(ada.Key, ada.Cert, chain, "pass")), locked: true},
		"legacy PKCS#12": {cert: must(pkcs12.LegacyRC2.Encode(ada.Key, ada.Cert, chain, "pass")), locked: true},
	}
	for name, test := range tests {
		cert := testkit.File(t, "cert", test.cert)
		key := ""
		if test.key != "" {
			key = testkit.File(t, "key", test.key)
		}
		id, err := transport.LoadIdentity(cert, key, "pass")
		if err == nil {
			options := transport.Options{CACert: testkit.File(t, "ca", root.CertPEM()), Identity: id}
			_, err = get(t, options, server, transport.Receiver{})
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if test.locked {
			_, err = transport.LoadIdentity(cert, key, "")
			testkit.Fails(t, err, "needs a passphrase")
			_, err = transport.LoadIdentity(cert, key, "not it")
			testkit.Fails(t, err, "passphrase is wrong")
		}
	}
}

func TestWhatIsWrongWithTheFilesIsNamed(t *testing.T) {
	ada := testkit.NewCA(t, "ada")
	bob := testkit.NewCA(t, "bob")
	tests := map[string]struct{ cert, key string }{
		"does not match":         {cert: ada.CertPEM(), key: bob.KeyPEM()},
		"holds no private key":   {cert: ada.CertPEM(), key: "junk"},
		"no client certificate;": {cert: ada.KeyPEM(), key: ada.KeyPEM()},
		"is empty":               {cert: "\n"},
		"cut off or damaged":     {cert: ada.CertPEM() + bob.CertPEM()[:200], key: ada.KeyPEM()},
		"x509: malformed":        {cert: testkit.PEM("CERTIFICATE", ada.Cert.Raw[:200]), key: ada.KeyPEM()},
		"Java keystore (JKS)":    {cert: "\xfe\xed\xfe\xed\x00\x00\x00\x02"},
		"PKCS#12 in BER":         {cert: "\x30\x80\x02\x01\x03\x30\x80"},
		"is cut off (pkcs12:":    {cert: "\x30\x82\x09\x00\x02\x01\x03\x30\x82"},
	}
	for says, files := range tests {
		_, err := transport.LoadIdentity(testkit.File(t, "cert", files.cert), testkit.File(t, "key", files.key), "")
		testkit.Fails(t, err, says)
	}

	_, err := transport.New(transport.Options{CACert: testkit.File(t, "ca", "junk")})
	testkit.Fails(t, err, "holds no certificate")
}
