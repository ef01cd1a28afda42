package transport

import (
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"fmt"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"fhauth/session/text"
	"fhauth/session/token"
)

// What can be wrong with a passphrase.
var (
	ErrPassphraseNeeded = errors.New("is encrypted and needs a passphrase; enter it, or set FHAUTH_CERT_PASSWORD")
	ErrPassphraseWrong  = errors.New("does not open: the passphrase is wrong; " +
		"enter it again, or correct FHAUTH_CERT_PASSWORD")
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
	const (
		pkcs12Version = 3
		asn1Sequence  = 0x30
	)

	var pfx struct{ Version int }
	if _, err := asn1.Unmarshal(data, &pfx); err == nil && pfx.Version == pkcs12Version {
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

	pair := tls.Certificate{PrivateKey: b.key, Leaf: leaf, Certificate: [][]byte{leaf.Raw}}
	for _, certificate := range b.certificates {
		if !certificate.Equal(pair.Leaf) {
			pair.Certificate = append(pair.Certificate, certificate.Raw)
		}
	}
	return &Identity{pair}, nil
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
		err = b.addPKCS12(data, passphrase)
	} else {
		b.certificates = append(b.certificates, certificatesIn(data)...)
		err = b.addKey(data, passphrase)
	}
	if errors.Is(err, ErrPassphraseWrong) && passphrase == "" {
		err = ErrPassphraseNeeded
	}
	if err != nil {
		return fmt.Errorf("the %s %s %w", what, path, err)
	}
	return nil
}

func (b *bundle) addPKCS12(data []byte, passphrase string) error {
	key, leaf, chain, err := pkcs12.DecodeChain(data, passphrase)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) || errors.Is(err, pkcs12.ErrDecryption) {
		return ErrPassphraseWrong
	}
	if err != nil {
		return fmt.Errorf("is not a usable PKCS#12 file (%w); export it again, with its key", err)
	}
	b.key, _ = key.(crypto.Signer)
	b.certificates = append(b.certificates, leaf)
	b.certificates = append(b.certificates, chain...)
	return nil
}

func (b *bundle) addKey(data []byte, passphrase string) error {
	for _, block := range blocksIn(data) {
		der := block.Bytes
		if x509.IsEncryptedPEMBlock(block) { //nolint:staticcheck // weak, but `openssl genrsa -aes256` long wrote it
			der, _ = x509.DecryptPEMBlock(block, []byte(passphrase)) //nolint:staticcheck // as above
			if token.ParsePrivateKey(der) == nil {
				return ErrPassphraseWrong
			}
		}
		if key := token.ParsePrivateKey(der); key != nil {
			b.key = key
		} else if isEncryptedPKCS8(der) {
			return b.decryptKey(der, passphrase)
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

func (b *bundle) decryptKey(der []byte, passphrase string) (err error) {
	unusable := errors.New("is damaged, or encrypted in an old way; " +
		"convert it with: openssl pkcs8 -topk8 -v2 aes-256-cbc")
	defer func() {
		if recover() != nil { // the library hands a damaged length straight to the cipher
			err = unusable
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
	return unusable
}

// blocksIn reads PEM, and takes anything else for one block of DER.
func blocksIn(data []byte) []*pem.Block {
	if blocks := text.PEMBlocks(text.Decode(data)); len(blocks) > 0 {
		return blocks
	}
	return []*pem.Block{{Bytes: data}}
}

func certificatesIn(data []byte) (certificates []*x509.Certificate) {
	for _, block := range blocksIn(data) {
		found, _ := x509.ParseCertificates(block.Bytes) // the other blocks are keys
		certificates = append(certificates, found...)
	}
	return certificates
}

// loadAuthorities adds a file's CAs to the system's.
func loadAuthorities(path string) (*x509.CertPool, error) {
	data, err := text.ReadFile("CA file", path)
	if err != nil {
		return nil, err
	}

	authorities := certificatesIn(data)
	if len(authorities) == 0 {
		return nil, fmt.Errorf("the CA file %s holds no certificate; give one in PEM or DER form", path)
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
