package workspace_test

import (
	"errors"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session/store"
	"fhauth/session/testkit"
)

// machine is a user's folder and a server, which several workspaces can share as
// processes do.
type machine struct {
	t     *testing.T
	clock *testkit.Clock
	dir   string
	url   string
}

func newMachine(t *testing.T) *machine {
	t.Helper()
	clock := new(testkit.Clock)
	return &machine{t: t, clock: clock, dir: t.TempDir(), url: testkit.Serve(t, demo.New(time.Hour, clock.Now))}
}

func (m *machine) profiles(tenant string) []flows.Profile {
	acme, err := config.NewProfile("acme", "integration")
	testkit.Must(m.t, err)
	acme.BaseURL = m.url
	acme.Tenant = tenant
	acme.Configured = acme.Settings
	return []flows.Profile{acme, flows.NewProfile("demo", finhub.EnvironmentOfKind("demo"))}
}

func (m *machine) open() *workspace.Workspace {
	return workspace.New(workspace.Settings{
		Profiles: m.profiles(demo.Tenant),
		Env:      "acme",
		Store:    store.New(m.dir, store.Plain, nil),
		Overrides: config.Overrides{
			Values: map[*finhub.Field]string{finhub.Username: demo.Username, finhub.Password: demo.Password},
		},
	}, time.Minute, m.clock.Now)
}

func (m *machine) signIn(w *workspace.Workspace) {
	attempt := w.BeginSignIn()
	out, err := attempt.Run(m.t.Context())
	testkit.Must(m.t, err)
	w.FinishSignIn(attempt, out, nil)
}

func (m *machine) signedIn() *workspace.Workspace {
	w := m.open()
	m.signIn(w)
	followStore(w)
	w.TakeEvents()
	return w
}

func (m *machine) change(w *workspace.Workspace, kind workspace.ChangeKind) {
	change, err := w.BeginChange(kind)
	testkit.Must(m.t, err)
	out, err := change.Run(m.t.Context())
	testkit.Must(m.t, w.FinishChange(change, out, err))
}

func followStore(w *workspace.Workspace) { w.FinishStoreCheck(w.BeginStoreCheck().Run(), false) }

func TestASignInOvertakenByAnotherIsDropped(t *testing.T) {
	m := newMachine(t)
	w := m.open()
	slow := w.BeginSignIn()
	slowOut, err := slow.Run(t.Context())
	testkit.Must(t, err)

	m.signIn(w)
	latest := w.Active().Session.Token
	w.FinishSignIn(slow, slowOut, nil)

	testkit.Equal(t, "the tokens differ", slowOut.Session.Token != latest, true)
	testkit.Equal(t, "token", w.Active().Session.Token, latest)
}

func TestASignInCountsOnlyForTheSettingsItWasMadeWith(t *testing.T) {
	for name, interrupt := range map[string]func(*machine, *workspace.Workspace){
		"another environment": func(_ *machine, w *workspace.Workspace) { w.Choose(w.Named("demo")) },
		"an edit of the file": func(m *machine, w *workspace.Workspace) { w.SetProfiles(m.profiles("other")) },
		"another base URL": func(_ *machine, w *workspace.Workspace) {
			testkit.Must(t, w.SetBaseURL(w.Chosen(), "http://"+testkit.ClosedPort()))
		},
	} {
		m := newMachine(t)
		w := m.open()
		attempt := w.BeginSignIn()
		out, err := attempt.Run(t.Context())
		testkit.Must(t, err)

		interrupt(m, w)
		w.FinishSignIn(attempt, out, nil)
		testkit.Equal(t, "a session after "+name, w.Named("acme").HasSession(), false)
	}
}

func TestARefreshOvertakenByASignInIsDropped(t *testing.T) {
	m := newMachine(t)
	w := m.signedIn()
	m.clock.Advance(56 * time.Minute)
	refresh, err := w.BeginChange(workspace.Refresh)
	testkit.Must(t, err)
	out, err := refresh.Run(t.Context())
	testkit.Must(t, err)

	m.signIn(w)
	latest := w.Active().Session.Token
	testkit.Must(t, w.FinishChange(refresh, out, nil))

	testkit.Equal(t, "token", w.Active().Session.Token, latest)
	testkit.Equal(t, "entries in the history", len(w.Chosen().History.Entries), 3)
}

func TestAnotherProcessSignsInRefreshesAndSignsOut(t *testing.T) {
	m := newMachine(t)
	ours := m.open()
	theirs := m.signedIn()
	followStore(ours)
	testkit.Equal(t, "token after their sign-in", ours.Active().Session.Token, theirs.Active().Session.Token)

	m.clock.Advance(56 * time.Minute)
	m.change(theirs, workspace.AutoRefresh)
	ours.Chosen().ReadStoreAgain() // the file may have the same size and time
	followStore(ours)
	testkit.Equal(t, "token after their refresh", ours.Active().Session.Token, theirs.Active().Session.Token)
	testkit.Equal(t, "a refresh is due", ours.RefreshDue(), false)

	ours.TakeEvents()
	m.change(theirs, workspace.SignOut)
	followStore(ours)
	testkit.Equal(t, "signed in", ours.SignedIn(), false)
	testkit.Equal(t, "events", ours.TakeEvents(), []workspace.Event{workspace.SignedOutElsewhere{}})
}

func TestAStoreCheckOlderThanOurOwnChangeIsDropped(t *testing.T) {
	m := newMachine(t)
	w := m.signedIn()
	w.Chosen().ReadStoreAgain()
	old := w.BeginStoreCheck().Run()

	m.change(w, workspace.SignOut)
	w.FinishStoreCheck(old, false)
	testkit.Equal(t, "signed in", w.SignedIn(), false)
}

func TestAStoredSessionLeavesATypedFormAlone(t *testing.T) {
	m := newMachine(t)
	w := m.open()
	w.Chosen().Form.Username = "half-typed"
	w.Chosen().FormEdited = true

	m.signedIn()
	followStore(w)
	testkit.Equal(t, "signed in", w.SignedIn(), true)
	testkit.Equal(t, "username", w.Chosen().Form.Username, "half-typed")
}

func TestAnEnvironmentEditedWhileARequestIsUnderWay(t *testing.T) {
	m := newMachine(t)
	w := m.signedIn()
	sender := w.Active().Sender()
	draft := flows.Draft{Method: "GET", Path: "/api/v2/demo/whoami"}
	request, err := w.BeginRequest(draft)
	testkit.Must(t, err)

	w.SetProfiles(m.profiles("other"))
	entry, err := request.Run(t.Context())
	testkit.Must(t, err)
	w.FinishRequest(request, entry)

	newest := w.Chosen().History.Entries[0]
	testkit.Equal(t, "status", newest.Response.Status, 200)
	testkit.Equal(t, "the tenant that was sent", newest.Request.Headers.Get(finhub.TenantHeader), demo.Tenant)
	testkit.Equal(t, "it is the old session's", newest.Sender == sender, true)

	_, err = w.BeginRequest(draft)
	testkit.Equal(t, "the next needs a sign-in", errors.Is(err, flows.ErrSignedOut), true)
}

func TestWhenARefreshIsDue(t *testing.T) {
	m := newMachine(t)
	w := m.signedIn()
	m.clock.Advance(55*time.Minute + 29*time.Second)
	testkit.Equal(t, "before a quarter of the window", w.RefreshDue(), false)
	m.clock.Advance(time.Second)
	testkit.Equal(t, "at a quarter of the window", w.RefreshDue(), true)

	w.AutoRefresh = false
	testkit.Equal(t, "when switched off", w.RefreshDue(), false)
	w.AutoRefresh = true

	change, err := w.BeginChange(workspace.AutoRefresh)
	testkit.Must(t, err)
	testkit.Equal(t, "while one is under way", w.RefreshDue(), false)
	_, err = w.BeginChange(workspace.SignOut)
	testkit.Equal(t, "a second change is refused", errors.Is(err, workspace.ErrBusy), true)

	testkit.Fails(t, w.FinishChange(change, flows.Outcome{}, errors.New("no passphrase")), "no passphrase")
	testkit.Equal(t, "just after one that could not be sent", w.RefreshDue(), false)
	m.clock.Advance(30 * time.Second)
	testkit.Equal(t, "after a pause", w.RefreshDue(), true)
}
