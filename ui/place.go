package ui

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/session"
	"fhauth/session/store"
)

// place is an environment with all that belongs to it in this run. A token and
// its history never leave theirs.
type place struct {
	base      flows.Profile // as configured
	form      flows.Profile // as typed
	overrides config.Overrides
	edited    bool // the user has changed the form

	link     *link
	history  history
	revision string // of the stored session, when it was last read
	changes  int    // counts our own changes to link, which outdate a read
	storeErr error
}

// link is a session with the client that it was issued to.
type link struct {
	client  *flows.Client
	session session.Session
	private bool     // no other process can see or change it
	standIn bool     // its server is the one in this process
	news    []string // what the last sign-in or refresh had to say
	warns   []string
}

// live is the place's session, unless the user has since pointed it elsewhere.
func (p *place) live() *link {
	if p == nil || p.link == nil {
		return nil
	}
	here := flows.Profile{Env: p.form.Env, Settings: session.Settings{BaseURL: p.form.BaseURL}}
	if here.Owns(p.link.session) != nil {
		return nil
	}
	return p.link
}

func (a *app) link() *link { return a.place.live() }

func (p *place) setLink(l *link) {
	if p.link != nil && (l == nil || l.client != p.link.client) {
		p.link.client.Close()
	}
	p.link, p.revision, p.changes = l, "outdated", p.changes+1
}

func (a *app) placeNamed(name string) *place {
	if i := slices.IndexFunc(a.places, func(p *place) bool { return strings.EqualFold(p.base.Name, name) }); i >= 0 {
		return a.places[i]
	}
	return nil
}

// setProfiles takes the environments anew, and keeps the places that did not change.
func (a *app) setProfiles(profiles []flows.Profile) {
	a.Recent.DeviceID = cmp.Or(a.Recent.DeviceID, uuid.NewString())
	places := make([]*place, len(profiles))
	for i, profile := range profiles {
		profile.DeviceID = a.Recent.DeviceID
		old := a.placeNamed(profile.Name)
		if old != nil && old.base.Settings == profile.Settings && old.base.Env == profile.Env {
			places[i], old.base = old, profile
			continue
		}
		places[i] = &place{base: profile}
		if old == nil && a.places == nil {
			places[i].overrides = a.overridesFor(profile)
		}
		a.fillForm(places[i])
	}
	if a.places = places; !slices.Contains(places, a.place) {
		a.choose(nil)
	}
}

// overridesFor aims the flags at the environment that --env named. With none
// named they fill every form but the Demo's, which has its own credentials.
func (a *app) overridesFor(profile flows.Profile) config.Overrides {
	if !strings.EqualFold(a.Env, profile.Name) && (a.Env != "" || profile.Env.StandIn) {
		return config.Overrides{Timeout: a.Overrides.Timeout}
	}
	overrides := a.Overrides
	overrides.Values = maps.Clone(overrides.Values)
	if !profile.Env.Lenient {
		overrides.Insecure = nil
	}
	return overrides
}

func (a *app) fillForm(p *place) {
	last := a.Recent.Last(p.base.Name)
	if p.base.Env.StandIn {
		last = nil // that server has most likely stopped
	}
	p.form = config.Resolve(p.base, last, p.overrides)
}

// choose makes a place the current one, and drops what was under way for the last.
func (a *app) choose(p *place) {
	if p != a.place {
		a.stop(&a.signIn.job)
		a.request.reset()
		a.place, a.token.inspected = p, nil
	}
}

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
			if p.revision = s.revision; p.link == nil || !p.link.private {
				a.adopt(p, s)
			}
		}
	}
	if a.engaged || a.current != signInScreen {
		return nil
	}
	if l := a.link(); l != nil && l.session.Lifetime.State(a.now()) != session.Expired {
		return a.show(tokenScreen)
	}
	return a.signIn.open()
}

func (a *app) adopt(p *place, s storedSession) {
	if p.storeErr = nil; s.err != nil {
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
	gone := profile.Env.StandIn && s.session.Lifetime.State(a.Now()) == session.Expired // the Demo must not wait on a stopped server
	if p.link = nil; gone || profile.Owns(s.session) != nil {
		return
	}
	profile.Fill(s.secrets)
	p.link = &link{client: flows.NewClient(profile, a.Store, a.Now), session: s.session}
	if !p.edited {
		p.form = profile
	}
}
