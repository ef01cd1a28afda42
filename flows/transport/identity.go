package transport

import (
	"cmp"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"fmt"
	"strings"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"fhauth/session/text"
	"fhauth/session/token"
)

// What can be wrong with a passphrase.
var (
	ErrPassphraseNeeded = errors.New("is encrypted and needs a passphrase; enter it (FHAUTH_CERT_PASSWORD)")
	ErrPassphraseWrong  = errors.New("does not open: the passphrase is wrong; " +
		"enter it again (FHAUTH_CERT_PASSWORD)")
)

// Identity is a client certificate with its key and chain.
type Identity struct {
	pair tls.Certificate
}

// Leaf is the certificate itself.
func (id *Identity) Leaf() *x509.Certificate { return id.pair.Leaf }

// Format is how a file of certificates or keys is written, by curl's names.
type Format string

// The formats.
const (
	PEM    Format = "PEM"
	DER    Format = "DER"
	PKCS12 Format = "P12"
)

// FormatOf tells a file's format from its content. One that cannot be read
// counts as PEM.
func FormatOf(path string) Format {
	data, _ := text.ReadFile("file", path)
	return formatOf(data)
}

func formatOf(data []byte) Format {
	const asn1Sequence = 0x30

	if token.IsPKCS12(data) {
		return PKCS12
	}

	startsAsDER := len(data) > 0 && data[0] == asn1Sequence
	if startsAsDER && len(text.PEMBlocks(text.Decode(data))) == 0 {
		return DER
	}
	return PEM
}

// bundle is what files of certificates and keys were found to hold.
type bundle struct {
	certificates []*x509.Certificate
	key          crypto.Signer
}

// LoadIdentity reads a client certificate: a PEM or DER pair, one PEM file that
// holds both, or PKCS#12. KeyPath and passphrase may be empty.
func LoadIdentity(certPath, keyPath, passphrase string) (*Identity, error) {
	var b bundle
	if err := b.load("client certificate", certPath, passphrase); err != nil {
		return nil, err
	}
	if keyPath != "" && keyPath != certPath {
		if err := b.load("certificate key", keyPath, passphrase); err != nil {
			return nil, err
		}
	}

	switch {
	case len(b.certificates) == 0:
		return nil, fmt.Errorf("%s holds no client certificate; give a PEM, DER or PKCS#12 file", certPath)
	case b.key == nil && keyPath == "":
		return nil, fmt.Errorf("%s holds a certificate but no private key; give the key's file too (--cert-key)",
			certPath)
	case b.key == nil:
		return nil, fmt.Errorf("%s holds no private key; give the key that the certificate was made for", keyPath)
	}

	leaf := b.leaf()
	if leaf == nil {
		return nil, fmt.Errorf("the private key does not match the certificate in %s; "+
			"give the key that it was made for", certPath)
	}

	return &Identity{tls.Certificate{PrivateKey: b.key, Leaf: leaf, Certificate: chainFrom(leaf, b.certificates)}}, nil
}

// leaf finds the certificate that the key belongs to, since a chain comes in any order.
func (b *bundle) leaf() *x509.Certificate {
	public, ok := b.key.Public().(interface{ Equal(crypto.PublicKey) bool })
	if !ok {
		return nil
	}
	for _, certificate := range b.certificates {
		if public.Equal(certificate.PublicKey) {
			return certificate
		}
	}
	return nil
}

func (b *bundle) load(what, path, passphrase string) error {
	data, err := text.ReadFile(what, path)
	if err != nil {
		return err
	}
	if formatOf(data) == PKCS12 {
		err = b.addPKCS12(path, data, passphrase)
	} else {
		err = b.addBlocks(path, data, passphrase)
	}
	if errors.Is(err, ErrPassphraseWrong) && passphrase == "" {
		err = ErrPassphraseNeeded
	}
	if err != nil {
		return fmt.Errorf("the %s %s %w", what, path, err)
	}
	return nil
}

func (b *bundle) addPKCS12(path string, data []byte, passphrase string) error {
	key, leaf, chain, err := pkcs12.DecodeChain(firstElement(data), passphrase)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) || errors.Is(err, pkcs12.ErrDecryption) {
		return ErrPassphraseWrong
	}
	if err != nil {
		return pkcs12Failure(path, err)
	}
	b.key, _ = key.(crypto.Signer)
	b.certificates = append(b.certificates, leaf)
	b.certificates = append(b.certificates, chain...)
	return nil
}

// addBlocks reads a file of PEM or DER.
func (b *bundle) addBlocks(path string, data []byte, passphrase string) error {
	certificates, unreadable := certificatesIn(data)
	if err := cmp.Or(foreignIdentity(path, data), checkBlocks(data), unreadable); err != nil {
		return err
	}
	b.certificates = append(b.certificates, certificates...)

	if err := b.addKey(path, data, passphrase); err != nil {
		return err
	}
	if formatOf(data) == DER && len(certificates) == 0 && b.key == nil {
		return fmt.Errorf("cannot be read as DER (%w); copy it again, or %s", token.WhyUnreadable(data), askForAnother)
	}
	return nil
}

func (b *bundle) addKey(path string, data []byte, passphrase string) error {
	for _, block := range blocksIn(data) {
		der := block.Bytes
		if x509.IsEncryptedPEMBlock(block) { //nolint:staticcheck // weak, but `openssl genrsa -aes256` long wrote it
			der, _ = x509.DecryptPEMBlock(block, []byte(passphrase)) //nolint:staticcheck // as above
			if token.ParsePrivateKey(der) == nil {
				return ErrPassphraseWrong
			}
		}

		switch key := token.ParsePrivateKey(der); {
		case key != nil:
			b.key = key
		case isEncryptedPKCS8(der):
			return b.decryptKey(path, der, passphrase)
		case strings.HasSuffix(block.Type, "PRIVATE KEY"):
			return fmt.Errorf("holds a private key that cannot be used (%w); %s",
				token.WhyUnreadable(der), askForAnother)
		}
	}
	return nil
}

func isEncryptedPKCS8(der []byte) bool {
	var info struct {
		Scheme struct{ ID asn1.ObjectIdentifier }
		Data   []byte
	}
	_, err := asn1.Unmarshal(der, &info)
	return err == nil
}

func (b *bundle) decryptKey(path string, der []byte, passphrase string) (err error) {
	unusable := func(reason any) error {
		return fmt.Errorf("is damaged, or encrypted in a way that cannot be read here (%v); convert it with: "+
			"openssl pkey -provider default -provider legacy -aes256 %s (before OpenSSL 3, leave out the providers)",
			reason, inAndOut(path, ".pem"))
	}
	defer func() {
		if reason := recover(); reason != nil { // the library hands a damaged length straight to the cipher
			err = unusable(reason)
		}
	}()

	key, err := pkcs8.ParsePKCS8PrivateKey(der, []byte(passphrase))
	switch {
	case err == nil:
		b.key, _ = key.(crypto.Signer)
		return nil
	case passphrase == "" || err.Error() == "pkcs8: incorrect password":
		return ErrPassphraseWrong
	}
	return unusable(err)
}

// loadAuthorities adds a file's CAs to the system's.
func loadAuthorities(path string) (*x509.CertPool, error) {
	data, err := text.ReadFile("CA file", path)
	if err != nil {
		return nil, err
	}

	// A large bundle often has an old certificate that cannot be read, and serves all the same.
	authorities, unreadable := certificatesIn(data)
	if len(authorities) == 0 {
		none := errors.New("holds no certificate; give one in PEM or DER form")
		if formatOf(data) == DER {
			none = fmt.Errorf("holds no certificate (%w); give one in PEM or DER form", token.WhyUnreadable(data))
		}
		reason := cmp.Or(foreignAuthorities(path, data), checkBlocks(data), unreadable, none)
		return nil, fmt.Errorf("the CA file %s %w", path, reason)
	}

	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}

	for _, authority := range authorities {
		pool.AddCert(authority)
	}
	return pool, nil
}
