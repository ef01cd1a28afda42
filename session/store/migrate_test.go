package store

import (
	"path/filepath"
	"strings"
	"testing"

	"fhauth/session"
	"fhauth/session/testkit"
)

// versionTwo is the session in the files under testdata/v2.
func versionTwo() session.Session {
	s := versionOne()
	s.Route = "business"
	s.Settings.SignIn = "business"
	s.Configured.SignIn = "admin"
	s.Events = []session.Event{{Kind: session.SignedIn, At: testkit.Noon}, {Kind: session.Refused, At: testkit.Noon}}
	return s
}

func TestFilesOfVersionTwoOpen(t *testing.T) {
	ring := fakeKeyring{"key-V2KEY": strings.Repeat("02", keySize)}
	for _, dir := range []string{"plain", "encrypted"} {
		got, err := New(filepath.Join("testdata", "v2", dir), Auto, ring).Load("acme")
		testkit.Must(t, err)
		testkit.Equal(t, dir, got, versionTwo())
	}

	last := New("testdata/v2/encrypted", Auto, ring).Recent().Last("acme")
	testkit.Equal(t, "recent", last.Settings, versionTwo().Settings)
}

func TestVersionOneGainsItsRouteAndIsRewrittenOnlyOnAChange(t *testing.T) {
	production := testkit.Read(t, "testdata/v1/plain/session-acme.json")
	admin := strings.Replace(production, `"production"`, `"sandbox"`, 1)
	individual := strings.Replace(admin, `"o-1"`, `""`, 1)

	for route, content := range map[string]string{"": production, "admin": admin, "individual": individual} {
		path := testkit.File(t, "session-acme.json", content)
		s := New(filepath.Dir(path), Plain, nil)
		loaded, err := s.Load("acme")
		testkit.Must(t, err)
		testkit.Equal(t, "route", loaded.Route, route)
		testkit.Equal(t, "the file once read", testkit.Read(t, path), content)

		testkit.Must(t, s.Update(loaded))
		testkit.Contains(t, testkit.Read(t, path), `"version": 2`)
		rewritten, err := s.Load("acme")
		testkit.Must(t, err)
		testkit.Equal(t, "session", rewritten, loaded)
	}
}
