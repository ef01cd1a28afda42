package ui

import (
	"context"
	"strings"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/session/token"
	"fhauth/ui/screen"
)

// keyFile is the file that the Token and Diagnose screens both check signatures with.
type keyFile struct {
	path    string
	loading screen.Job
}

func (k *keyFile) ask() screen.Msg {
	return screen.Ask(screen.Prompt{
		Title:  "Key file",
		Hint:   "A secret, PEM key or certificate, JWK or JWKS. Leave it empty to check nothing.",
		Value:  k.path,
		Accept: func(typed string) (screen.Msg, error) { return k.load(strings.TrimSpace(typed)), nil },
	})
}

func (k *keyFile) load(path string) screen.Msg {
	k.path = path
	read := func(context.Context) (token.Keys, error) {
		if path == "" {
			return nil, nil
		}
		return diagnose.LoadKeys(path, flows.ExpandPath(path))
	}

	return screen.Start(&k.loading, read, func(keys token.Keys, err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		return screen.KeysLoaded{Keys: keys}
	})
}
