package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/zalando/go-keyring"

	"fhauth/session"
	"fhauth/session/testkit"
)

type fakeKeyring map[string]string

func (k fakeKeyring) Get(name string) (string, error) {
	if k == nil {
		return "", errNoKeyring
	}
	if secret, ok := k[name]; ok {
		return secret, nil
	}
	return "", keyring.ErrNotFound
}

func (k fakeKeyring) Set(name, secret string) error {
	if k == nil {
		return errNoKeyring
	}
	k[name] = secret
	return nil
}

func (k fakeKeyring) Delete(name string) error {
	if k == nil {
		return errNoKeyring
	}
	delete(k, name)
	return nil
}

// versionOne is the session in the files under testdata/v1.
func versionOne() session.Session {
	grant := session.Grant{
		Sent:      testkit.Noon,
		ExpiresIn: time.Hour,
		Exp:       testkit.Noon.Add(2 * time.Hour),
		Offset:    90 * time.Second,
	}
	return session.Session{
		Environment: "acme",
		Kind:        "production",
		Settings: session.Settings{
			BaseURL:        "https://finhub.acme.example/gateway",
			Tenant:         "0012345",
			Username:       "ada@example.com",
			AccountType:    "b2c",
			GrantType:      "password",
			CustomerID:     "c-1",
			OrganizationID: "o-1",
			UserID:         "u-1",
			TenantKey:      "k-1",
			ForwardedFor:   "203.0.113.7",
			Cert:           "/certs/acme.pem",
			CertKey:        "/certs/acme.key",
			CACert:         "/certs/ca.pem",
			Proxy:          "http://proxy.example:3128",
			Insecure:       true,
		},
		Configured:    session.Settings{BaseURL: "https://finhub.acme.example"},
		Token:         "the-token",
		Lifetime:      session.NewLifetime(grant, true),
		Reply:         []session.Detail{{Name: "scope", Value: "api"}},
		ActivityID:    "a-1",
		CorrelationID: "c-2",
		SessionID:     "s-1",
		DeviceID:      "d-1",
		Attempts:      1,
		LastAttempt:   testkit.Noon.Add(55 * time.Minute),
		Declined:      true,
		RetryAfter:    testkit.Noon.Add(57 * time.Minute),
		Remembered:    true,
		Refused:       []string{"abcd"},
	}
}

func TestFilesOfVersionOneStillOpen(t *testing.T) {
	ring := fakeKeyring{
		"key-V1KEY":      strings.Repeat("01", keySize),
		"password-V1KEY": `{"password":"p","cert_password":"c"}`,
	}
	for _, dir := range []string{"plain", "encrypted"} {
		got, err := New(filepath.Join("testdata", "v1", dir), Auto, ring).Load("acme")
		testkit.Must(t, err)
		testkit.Equal(t, dir, got, versionOne())
	}

	s := New("testdata/v1/encrypted", Auto, ring)
	testkit.Equal(t, "secrets", s.Secrets(versionOne()), session.Secrets{Password: "p", CertPassword: "c"})
	testkit.Equal(t, "recent", s.Recent(), Recent{
		Environment: "acme",
		DeviceID:    "d-1",
		Logins: map[string]Login{
			"acme": {Kind: "production", Settings: versionOne().Settings, Configured: versionOne().Configured},
		},
	})
}

func create(t *testing.T, s *Store, remember *session.Secrets) (session.Session, string) {
	t.Helper()
	signedIn := versionOne()
	signedIn.Remembered = false
	where, err := s.Create(&signedIn, remember)
	testkit.Must(t, err)
	return signedIn, where
}

func TestWithAKeyringTheFileIsEncrypted(t *testing.T) {
	dir := t.TempDir()
	ring := fakeKeyring{}
	s := New(dir, Auto, ring)
	create(t, s, nil)
	signedIn, where := create(t, s, &session.Secrets{Password: "hunter2"})
	testkit.Contains(t, where, "encrypted with a key in the OS keyring")
	testkit.Lacks(t, testkit.Read(t, s.path("acme")), "the-token", "ada@", "hunter2")
	testkit.Equal(t, "entries after the second sign-in", len(ring), 2)

	info, err := os.Stat(s.path("acme"))
	testkit.Must(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}

	signedIn.Token = "renewed"
	testkit.Must(t, New(dir, Plain, ring).Update(signedIn))
	testkit.Lacks(t, testkit.Read(t, s.path("acme")), "renewed")
	loaded, err := New(dir, Auto, ring).Load("ACME")
	testkit.Must(t, err)
	testkit.Equal(t, "session", loaded, signedIn)
	testkit.Equal(t, "password", s.Secrets(loaded).Password, "hunter2")

	mustDelete(t, s, "acme")
	testkit.Equal(t, "entries after sign-out", len(ring), 0)
}

func TestWithoutAKeyring(t *testing.T) {
	s := New(t.TempDir(), Auto, fakeKeyring(nil))
	signedIn, where := create(t, s, &session.Secrets{Password: "hunter2"})
	testkit.Contains(t, where, "not encrypted", "not remembered", s.path("acme"))
	testkit.Equal(t, "remembered", signedIn.Remembered, false)
	testkit.Lacks(t, testkit.Read(t, s.path("acme")), "hunter2")
	testkit.Fails(t, New(t.TempDir(), Encrypted, fakeKeyring(nil)).CheckWritable("acme"), "FHAUTH_STORE=file")
}

func TestAnUnreadableFileIsNamedAndKept(t *testing.T) {
	for content, says := range map[string]string{
		`{"version":1,"session":{"tok`: "damaged",
		"":                             "damaged",
		`{"version":1}`:                "damaged",
		testkit.Read(t, "testdata/v1/encrypted/session-acme.json"): "no longer in the keyring",
	} {
		path := testkit.File(t, "session-acme.json", content)
		s := New(filepath.Dir(path), Auto, fakeKeyring{})
		_, err := s.Load("acme")
		testkit.Fails(t, err, path, says)
		_, where := create(t, s, nil)
		testkit.Contains(t, where, path+".unreadable-1")
		testkit.Equal(t, "the old file", testkit.Read(t, path+".unreadable-1"), content)
	}
}

func TestSettingAFileAsideForgetsItsPassword(t *testing.T) {
	ring := fakeKeyring{"password-V1KEY": "{}"}
	path := testkit.File(t, "session-acme.json", testkit.Read(t, "testdata/v1/encrypted/session-acme.json"))
	create(t, New(filepath.Dir(path), Plain, ring), nil)
	testkit.Equal(t, "the keyring", ring, fakeKeyring{})
}

func TestANewerFileIsLeftAlone(t *testing.T) {
	const content = `{"session":"shaped otherwise","version":3}`
	path := testkit.File(t, "session-acme.json", content)
	s := New(filepath.Dir(path), Plain, nil)
	signedIn := versionOne()
	_, loadErr := s.Load("acme")
	_, createErr := s.Create(&signedIn, nil)
	_, deleteErr := s.Delete("acme")
	for _, err := range []error{loadErr, createErr, s.CheckWritable("acme"), s.Update(signedIn), deleteErr} {
		testkit.Fails(t, err, "newer fhauth", "version 3")
	}
	testkit.Equal(t, "the file", testkit.Read(t, path), content)
}

func TestANameCannotLeaveTheFolder(t *testing.T) {
	testkit.Equal(t, "folder", filepath.Dir(New("home", Plain, nil).path(`../..\x`)), "home")
}

func TestTheLockKeepsOthersOut(t *testing.T) {
	dir := t.TempDir()
	unlock, err := New(dir, Plain, nil).Lock(t.Context(), "acme")
	testkit.Must(t, err)

	brief, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	_, err = New(dir, Plain, nil).Lock(brief, "acme")
	testkit.Fails(t, err, "another fhauth")
	unlock()
	unlock, err = New(dir, Plain, nil).Lock(t.Context(), "acme")
	testkit.Must(t, err)
	unlock()
}

func TestASilentKeyringIsWaitedForOnce(t *testing.T) {
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path=/never-dialled")
	synctest.Test(t, func(t *testing.T) {
		var ring systemKeyring
		start := time.Now()
		for range 3 {
			_, err := ring.call(func() (string, error) {
				<-t.Context().Done()
				return "", nil
			})
			testkit.Equal(t, "silent", errors.Is(err, errKeyringSilent), true)
		}
		testkit.Equal(t, "the wait, on a fake clock", time.Since(start), 3*time.Second)
	})
}
