package ui

import (
	"errors"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/session"
	"fhauth/session/store"
)

// storedMsg carries the stored sessions that changed, as another process may do
// at any time.
type storedMsg []storedSession

type storedSession struct {
	place    *place
	name     string
	changes  int
	revision string
	session  session.Session
	secrets  session.Secrets
	err      error
}

func (a *app) syncSessions() tea.Cmd {
	var known []storedSession
	for _, p := range a.places {
		known = append(known, storedSession{place: p, name: p.base.Name, changes: p.changes, revision: p.revision})
	}
	sessions := a.Store
	return func() tea.Msg {
		var changed storedMsg
		for _, s := range known {
			if revision := sessions.Revision(s.name); revision != s.revision {
				s.revision = revision
				s.session, s.err = sessions.Load(s.name)
				s.secrets = sessions.Secrets(s.session)
				changed = append(changed, s)
			}
		}
		if changed == nil {
			return nil // and nothing is drawn
		}
		return changed
	}
}

func (a *app) takeStored(msg storedMsg) tea.Cmd {
	for _, s := range msg {
		if p := s.place; s.changes == p.changes {
			p.revision = s.revision
			if p.link == nil || !p.link.private {
				a.adopt(p, s)
			}
		}
	}
	if a.engaged || a.current != signInScreen {
		return nil
	}
	if a.signedIn() {
		return a.show(tokenScreen)
	}
	return a.signIn.open()
}

func (a *app) adopt(p *place, s storedSession) {
	p.storeErr = nil
	if s.err != nil {
		if !errors.Is(s.err, store.ErrNoSession) {
			p.storeErr = s.err
		} else if p.link != nil && p == a.place && !a.renewal.busy() {
			a.warn("Another fhauth has signed this session out.")
		}
		p.link = nil
		return
	}
	if p.link != nil && p.link.session.Settings == s.session.Settings {
		p.link.session = s.session
		return
	}
	profile := config.Resolve(p.base, &s.session, p.overrides)
	gone := profile.Env.IsDemo && s.session.Lifetime.State(a.Now()) == session.Expired // the Demo must not wait on a stopped server
	p.link = nil
	if gone || profile.CheckOwns(s.session) != nil {
		return
	}
	profile.Fill(s.secrets)
	p.link = &link{client: flows.NewClient(profile, a.Store, a.Now), session: s.session}
	if inUse := a.engaged && a.current == signInScreen && p == a.place; !p.edited && !inUse {
		p.form = profile
	}
}
