package cli

import (
	"errors"
	"testing"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/store"
	"fhauth/session/testkit"
)

func TestAWaitingCommandSeesWhatAnotherProcessDid(t *testing.T) {
	home := t.TempDir()
	t.Setenv("FHAUTH_HOME", home)
	t.Setenv("FHAUTH_STORE", "file")
	t.Setenv("FHAUTH_ENV", "demo")

	other := store.New(home, store.Plain, nil)
	s := session.Session{Environment: "demo", Kind: "demo", Token: "first"}
	s.Configured = flows.NewProfile("demo", finhub.EnvironmentOfKind("demo")).Configured
	s.Settings = session.Settings{BaseURL: "http://127.0.0.1:1", Tenant: demo.Tenant, Username: demo.Username}
	_, err := other.Create(&s, nil)
	testkit.Must(t, err)

	var c commandLine
	client, err := c.openClient(&cobra.Command{})
	testkit.Must(t, err)
	stored, err := client.storedSession()
	testkit.Must(t, err)
	testkit.Equal(t, "token", stored.Token, "first")

	s.Token = "a renewed one"
	testkit.Must(t, other.Update(s))
	stored, err = client.storedSession()
	testkit.Must(t, err)
	testkit.Equal(t, "token after a refresh", stored.Token, s.Token)

	_, err = other.Delete("demo")
	testkit.Must(t, err)
	_, err = client.storedSession()
	testkit.Equal(t, "signed out", errors.Is(err, flows.ErrSignedOut), true)
}
