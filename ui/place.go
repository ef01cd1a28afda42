package ui

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/session"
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

	restUntil time.Time // no automatic refresh before this
}

// live is the place's session, unless the user has since pointed it elsewhere.
func (p *place) live() *link {
	if p == nil || p.link == nil {
		return nil
	}
	here := flows.Profile{Env: p.form.Env, Settings: session.Settings{BaseURL: p.form.BaseURL}}
	if here.CheckOwns(p.link.session) != nil {
		return nil
	}
	return p.link
}

func (a *app) link() *link { return a.place.live() }

// signedIn reports a session that has not expired.
func (a *app) signedIn() bool {
	l := a.link()
	return l != nil && l.session.Lifetime.State(a.now()) != session.Expired
}

func (p *place) setLink(l *link) {
	if p.link != nil && (l == nil || l.client != p.link.client) {
		p.link.client.Close()
	}
	p.link = l
	p.reread()
}

// reread has the stored session read again, and drops a reading that is under way.
func (p *place) reread() { p.revision, p.changes = "none that a file has", p.changes+1 }

func (a *app) placeNamed(name string) *place {
	if i := slices.IndexFunc(a.places, func(p *place) bool { return strings.EqualFold(p.base.Name, name) }); i >= 0 {
		return a.places[i]
	}
	return nil
}

// setProfiles takes the environments anew. Those that are still there keep their places.
func (a *app) setProfiles(profiles []flows.Profile) {
	a.Recent.DeviceID = cmp.Or(a.Recent.DeviceID, uuid.NewString())
	places := make([]*place, len(profiles))
	for i, profile := range profiles {
		profile.DeviceID = a.Recent.DeviceID
		places[i] = a.placeNamed(profile.Name)
		if places[i] != nil {
			a.reconfigure(places[i], profile)
			continue
		}
		places[i] = &place{base: profile}
		if a.places == nil {
			places[i].overrides = a.overridesFor(profile)
		}
		a.fillForm(places[i])
	}
	a.places = places
	if a.place != nil && !slices.Contains(places, a.place) {
		a.choose(nil)
		a.current = environmentScreen
	}
}

// reconfigure takes in an edit of a saved environment. It beats a flag for the
// same field, and leaves the rest of the form as it was typed.
func (a *app) reconfigure(p *place, profile flows.Profile) {
	old := p.base
	p.base = profile
	if old.Settings == profile.Settings && old.Env == profile.Env {
		return
	}
	p.form.Env, p.form.Configured, p.form.Insecure = profile.Env, profile.Configured, p.form.Insecure && profile.Env.AllowsInsecureTLS
	for _, f := range flows.Fields {
		if value := f.Given(&profile); value != f.Given(&old) {
			delete(p.overrides.Values, f)
			f.Set(&p.form, value)
		}
	}
	p.setLink(nil)
	if p == a.place {
		a.stop(&a.signIn.job)
		a.signIn.build()
	}
}

// overridesFor aims the flags at the environment that --env named. With none
// named they fill every form but the Demo's, which has its own credentials.
func (a *app) overridesFor(profile flows.Profile) config.Overrides {
	if !strings.EqualFold(a.Env, profile.Name) && (a.Env != "" || profile.Env.IsDemo) {
		return config.Overrides{Timeout: a.Overrides.Timeout}
	}
	overrides := a.Overrides
	overrides.Values = maps.Clone(overrides.Values)
	if !profile.Env.AllowsInsecureTLS {
		overrides.Insecure = nil
	}
	return overrides
}

func (a *app) fillForm(p *place) {
	last := a.Recent.Last(p.base.Name)
	if p.base.Env.IsDemo {
		last = nil // that server has most likely stopped
	}
	p.form = config.Resolve(p.base, last, p.overrides)
}

// choose makes a place the current one, and drops what was under way for the last.
func (a *app) choose(p *place) {
	if p != a.place && a.place != nil {
		a.stop(&a.signIn.job)
		a.request.reset()
	}
	a.place, a.token.inspected = p, nil
	if p != nil && p.storeErr != nil {
		p.reread() // the keyring may have been unlocked since
	}
}
