package flows_test

import (
	"errors"
	"io/fs"
	"os"
	"testing"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestAnUnlockedCertificateIsNotReadAgain(t *testing.T) {
	_, files, err := demo.WriteCertificates(t.TempDir(), true)
	testkit.Must(t, err)
	var p flows.Profile
	p.Cert = files.PKCS12
	unlocked, err := p.Unlock(func() (string, error) { return demo.Passphrase, nil })
	testkit.Must(t, err)

	edited := p
	edited.CertPassword = "another"
	_, err = edited.Identity()
	testkit.Equal(t, "another passphrase is tried", errors.Is(err, transport.ErrPassphraseWrong), true)

	testkit.Must(t, os.Remove(files.PKCS12))
	again, err := p.Identity()
	testkit.Must(t, err)
	testkit.Equal(t, "the same certificate", again == unlocked, true)

	p.Cert += ".other"
	_, err = p.Identity()
	testkit.Equal(t, "another file is read", errors.Is(err, fs.ErrNotExist), true)
}
