package signin

import (
	"context"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/ui/screen"
)

// certificate is what the client certificate's files were found to hold.
type certificate struct {
	loading  screen.Job
	source   certificateSource
	identity *transport.Identity
	err      error
}

type certificateSource struct{ file, keyFile, passphrase string }

// load reads the certificate again if its fields changed, or if it failed before.
func (c *certificate) load(profile flows.Profile) screen.Msg {
	source := certificateSource{file: profile.Cert, keyFile: profile.CertKey, passphrase: profile.CertPassword}
	if source == c.source && c.err == nil {
		return nil
	}
	c.source = source

	read := func(context.Context) (*transport.Identity, error) { return profile.Identity() }
	return screen.Start(&c.loading, read, func(identity *transport.Identity, err error) screen.Msg {
		c.identity = identity
		c.err = err
		return nil
	})
}
