//go:build e2e

package e2e

import (
	"encoding/asn1"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

const makeAwkwardFiles = `
p12() { openssl pkcs12 -export -in chained.pem -inkey chained.key -certfile middle.pem -passout pass:sesame -out "$@"; }
p12 sha384.p12 -macalg sha384
p12 "no mac.p12" -nomac
p12 des.p12 -keypbe des-ede3-cbc -certpbe des-ede3-cbc
for type in JKS JCEKS; do
  keytool -importkeystore -srckeystore modern.p12 -srcstorepass sesame \
    -destkeystore client.$type -deststoretype $type -deststorepass sesame
done
keytool -importcert -noprompt -file root.pem -keystore trust.jks -storetype JKS -storepass sesame
openssl pkcs12 -export -nokeys -in root.pem -out trust.p12 -passout pass:sesame
openssl crl2pkcs7 -nocrl -certfile root.pem -out root.p7b
openssl crl2pkcs7 -nocrl -certfile root.pem -outform DER -out root.p7c
openssl pkcs8 -topk8 -provider default -provider legacy -v1 PBE-MD5-DES -in client.key -out old.key -passout pass:sesame
base64 modern.p12 > wrapped.txt
base64 -w0 both.pem > line.txt
openssl req -new -key client.key -subj /CN=negative |
  openssl x509 -req -CA root.pem -CAkey root.key -days 2 -set_serial -5 -out negative.pem
openssl pkcs12 -export -in negative.pem -inkey client.key -out negative.p12 -passout pass:sesame
cat root.pem middle.pem chained.pem chained.key > reversed.pem
`

// withPassphrases gives a converting command what it would otherwise ask for.
func withPassphrases(command string) string {
	switch {
	case strings.HasPrefix(command, "keytool -importkeystore"):
		return command + " -srcstorepass sesame -deststorepass sesame"
	case strings.HasPrefix(command, "keytool"):
		return command + " -storepass sesame"
	case strings.HasPrefix(command, "openssl pkcs12"), strings.HasPrefix(command, "openssl pkey"):
		return command + " -passin pass:sesame -passout pass:sesame"
	}
	return command
}

// withIndefiniteLength rewrites a file's outer structure in BER, as Bouncy Castle and Firefox write it.
func withIndefiniteLength(t *testing.T, der string) string {
	t.Helper()
	var outer asn1.RawValue
	_, err := asn1.Unmarshal([]byte(der), &outer)
	testkit.Must(t, err)
	return string(slices.Concat([]byte{0x30, 0x80}, outer.Bytes, []byte{0, 0}))
}

func TestAnAwkwardCertificateLoadsOrTheNamedCommandConvertsIt(t *testing.T) {
	t.Parallel()
	u, _ := startGateway(t, demo.New(time.Hour, time.Now))
	u.Must(makeAwkwardFiles)
	writeFile(t, u, "ber.p12", withIndefiniteLength(t, testkit.Read(t, filepath.Join(u.Home, "legacy.p12"))))

	const (
		asCert = "fhauth login --cacert root.pem --cert "
		asKey  = "fhauth login --cacert root.pem --cert client.pem --cert-key "
		asCA   = "fhauth login --cert both.pem --cacert "
	)
	for _, files := range []string{"negative.pem --cert-key client.key", "negative.p12", "reversed.pem"} {
		u.Must(asCert + files)
	}

	for _, c := range []struct{ login, file, reason, suffix string }{
		{asCert, "ber.p12", "in BER", ".pem"},
		{asCert, "sha384.p12", "MAC digest algorithm not supported", ".pem"},
		{asCert, "'no mac.p12'", "no MAC", ".pem"},
		{asCert, "des.p12", "with a cipher", ".pem"},
		{asCert, "client.JKS", "Java keystore (JKS)", ".p12"},
		{asCert, "client.JCEKS", "Java keystore (JCEKS)", ".p12"},
		{asCert, "wrapped.txt", "base64", ".decoded"},
		{asCert, "line.txt", "base64", ".decoded"},
		{asKey, "old.key", "pkcs8: only PBES2", ".pem"},
		{asCA, "trust.jks", "Java keystore (JKS)", ".pem"},
		{asCA, "trust.p12", "PKCS#12", ".pem"},
		{asCA, "root.p7b", "PKCS#7", ".pem"},
		{asCA, "root.p7c", "PKCS#7", ".pem"},
	} {
		refusal := u.Run(c.login + c.file)
		testkit.Equal(t, "the exit code for "+c.file, refusal.Code, 2)
		testkit.Contains(t, refusal.Stderr, c.reason, "convert it with: ")

		_, command, _ := strings.Cut(strings.TrimSpace(refusal.Stderr), "convert it with: ")
		command, _, _ = strings.Cut(command, " (before")
		u.Must(withPassphrases(command))
		u.Must(c.login + c.file + c.suffix)
	}
}
