package flows

import (
	"errors"
	"time"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// identitySource is what a client certificate is loaded from.
type identitySource struct {
	cert, key, passphrase string
}

// unlockedIdentity saves loading a certificate again, which is slow for an encrypted one.
type unlockedIdentity struct {
	source   identitySource
	identity *transport.Identity
}

func (p *Profile) identitySource() identitySource {
	return identitySource{cert: ExpandPath(p.Cert), key: ExpandPath(p.CertKey), passphrase: p.CertPassword}
}

// Identity loads the client certificate, or gives nil if there is none.
func (p *Profile) Identity() (*transport.Identity, error) {
	if p.Cert == "" {
		return nil, nil
	}
	source := p.identitySource()
	if p.unlocked != nil && p.unlocked.source == source {
		return p.unlocked.identity, nil
	}

	identity, err := transport.LoadIdentity(source.cert, source.key, source.passphrase)
	switch {
	case errors.Is(err, transport.ErrPassphraseNeeded), errors.Is(err, transport.ErrPassphraseWrong):
		return nil, &FieldError{finhub.CertPassword, err}
	case err != nil:
		return nil, &FieldError{finhub.Cert, err}
	}
	return identity, nil
}

// Unlock is Identity, but calls ask if a passphrase is needed. The profile keeps
// the answer and the certificate, so its copies need not read the files again.
func (p *Profile) Unlock(ask func() (string, error)) (*transport.Identity, error) {
	identity, err := p.Identity()
	if errors.Is(err, transport.ErrPassphraseNeeded) {
		p.CertPassword, err = ask()
		if err != nil {
			return nil, err
		}
		identity, err = p.Identity()
	}
	if err != nil {
		return nil, err
	}

	p.unlocked = &unlockedIdentity{source: p.identitySource(), identity: identity}
	return identity, nil
}

// Connect prepares a transport as the profile says. It opens no connection.
func (p *Profile) Connect(identity *transport.Identity, now func() time.Time) (*transport.Client, error) {
	if err := p.CheckValues(); err != nil {
		return nil, err
	}

	client, err := transport.New(transport.Options{
		CACert:   ExpandPath(p.CACert),
		Identity: identity,
		Proxy:    p.Proxy,
		Insecure: p.Insecure,
		Timeout:  p.Timeout,
		Now:      now,
		IsWrite:  finhub.IsWrite,
	})
	if err != nil {
		return nil, &FieldError{finhub.CACert, err}
	}
	return client, nil
}
