package store

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fhauth/session"
	"fhauth/session/testkit"
)

func filesIn(t *testing.T, dir string) []string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(dir, "*"))
	testkit.Must(t, err)
	return files
}

func mustDelete(t *testing.T, s *Store, name string) (remains string) {
	t.Helper()
	remains, err := s.Delete(name)
	testkit.Must(t, err)
	return remains
}

func TestWhatTheKeyringKeptIsRemovedAtTheNextChance(t *testing.T) {
	for name, nextChance := range map[string]func(*Store){
		"a sign-out elsewhere": func(s *Store) { mustDelete(t, s, "other") },
		"a sign-in": func(s *Store) {
			create(t, s, nil)
			mustDelete(t, s, "acme")
		},
	} {
		dir := t.TempDir()
		ring := fakeKeyring{}
		create(t, New(dir, Auto, ring), &session.Secrets{Password: "hunter2"})

		unreachable := New(dir, Auto, fakeKeyring(nil))
		testkit.Contains(t, mustDelete(t, unreachable, "acme"), "still in the keyring", "no keyring here")
		testkit.Equal(t, "the session's revision", unreachable.Revision("acme"), "")

		nextChance(New(dir, Auto, ring))
		testkit.Equal(t, "the keyring after "+name, ring, fakeKeyring{})
		testkit.Equal(t, "the files after "+name, filesIn(t, dir), nil)
	}
}

func TestASignInWithNoKeyringDoesNotStrandTheOldPassword(t *testing.T) {
	dir := t.TempDir()
	ring := fakeKeyring{}
	create(t, New(dir, Auto, ring), &session.Secrets{Password: "hunter2"})
	create(t, New(dir, Auto, fakeKeyring(nil)), nil)

	mustDelete(t, New(dir, Auto, ring), "acme")
	testkit.Equal(t, "the keyring", ring, fakeKeyring{})
	testkit.Equal(t, "the files", filesIn(t, dir), nil)
}

func TestADamagedFileIsSignedOutWithItsPassword(t *testing.T) {
	dir := t.TempDir()
	ring := fakeKeyring{}
	s := New(dir, Auto, ring)
	create(t, s, &session.Secrets{Password: "hunter2"})
	testkit.Must(t, os.WriteFile(s.path("acme"), []byte("\x00\x00"), 0o600))
	testkit.Equal(t, "what remains", mustDelete(t, s, "acme"), "")
	testkit.Equal(t, "the keyring", ring, fakeKeyring{})

	// The first release left no note, so there the file's own remains must do.
	ring["password-V1KEY"] = "{}"
	released := testkit.Read(t, "testdata/v1/encrypted/session-acme.json")
	testkit.Must(t, os.WriteFile(s.path("acme"), []byte(released[:100]), 0o600))
	testkit.Equal(t, "what remains", mustDelete(t, s, "acme"), "")
	testkit.Equal(t, "the keyring", ring, fakeKeyring{})

	testkit.Must(t, os.WriteFile(s.path("acme"), nil, 0o600))
	testkit.Contains(t, mustDelete(t, s, "acme"), "remove it from the keyring yourself")
	testkit.Equal(t, "the files", filesIn(t, dir), nil)
}

func TestAProxysPasswordIsKeptOnlyEncrypted(t *testing.T) {
	for want, ring := range map[string]fakeKeyring{"http://ada@proxy:1": nil, "http://ada:hunter2@proxy:1": {}} {
		s := New(t.TempDir(), Auto, ring)
		signedIn := versionOne()
		signedIn.Settings.Proxy = "http://ada:hunter2@proxy:1"
		where, err := s.Create(&signedIn, nil)
		testkit.Must(t, err)
		testkit.Must(t, s.NoteSignIn(t.Context(), signedIn))

		for _, file := range filesIn(t, s.dir) {
			testkit.Lacks(t, testkit.Read(t, file), "hunter2")
		}
		loaded, err := s.Load("acme")
		testkit.Must(t, err)
		testkit.Equal(t, "the proxy", loaded.Settings.Proxy, want)
		testkit.Equal(t, "it is said", strings.Contains(where, "proxy's password is not in it"), ring == nil)
	}
}
