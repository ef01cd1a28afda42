package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/store"
)

var errNoEnvironment = errors.New("no environment is named; give --env with one of " +
	strings.Join(finhub.Kinds(), ", ") + ", or a saved one")

// target is the environment that a command is about.
type target struct {
	profile  flows.Profile
	sessions *store.Store
	loaded   *session.Session // read to resolve the profile; nil if that failed
	revision string           // of the session's file, just before it was read
}

func openTarget(cmd *cobra.Command) (*target, error) {
	settings, err := loadSettings(cmd)
	if err != nil {
		return nil, err
	}
	if settings.ConfigErr != nil {
		return nil, settings.ConfigErr
	}

	name := cmp.Or(settings.Env, settings.Recent.Environment)
	if name == "" {
		return nil, errNoEnvironment
	}
	p, err := settings.Find(name)
	if err != nil {
		return nil, err
	}

	t := &target{sessions: settings.Store, revision: settings.Store.Revision(p.Name)}
	if s, err := settings.Store.Load(p.Name); err == nil { // the flow reports any error
		t.loaded = &s
	}

	lastSignIn := cmp.Or(t.loaded, settings.Recent.Last(p.Name))
	t.profile = settings.Resolve(p, lastSignIn, settings.Overrides)
	return t, t.profile.CheckValues()
}

// targetClient runs the flows for a target.
type targetClient struct {
	*flows.Client
	target *target
}

func (c *commandLine) newClient(t *target) targetClient {
	client := flows.NewClient(t.profile, t.sessions, time.Now)
	client.AskPassphrase = c.askPassphrase(&t.profile)
	return targetClient{Client: client, target: t}
}

// openClient is the start of every command that needs an earlier sign-in.
func (c *commandLine) openClient(cmd *cobra.Command) (targetClient, error) {
	t, err := openTarget(cmd)
	if errors.Is(err, errNoEnvironment) {
		return targetClient{}, fmt.Errorf("%w; run fhauth login --env NAME", flows.ErrSignedOut)
	}
	if err != nil {
		return targetClient{}, err
	}
	return c.newClient(t), nil
}

// storedSession reads the session again only if its file has changed, as it may
// while a command waits for input.
func (c targetClient) storedSession() (session.Session, error) {
	t := c.target
	if t.loaded == nil || t.sessions.Revision(t.profile.Name) != t.revision {
		return c.Session()
	}

	if err := t.profile.CheckOwns(*t.loaded); err != nil {
		return session.Session{}, err
	}
	return *t.loaded, nil
}

// usableSession returns a session that can be used now, and reports what that took.
func (c *commandLine) usableSession(ctx context.Context, client targetClient) (session.Session, error) {
	stored, err := client.storedSession()
	if err != nil {
		return session.Session{}, err
	}

	out, err := client.UsableFrom(ctx, stored)
	return out.Session, c.report(out, err, client.Profile().Env)
}
