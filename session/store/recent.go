package store

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"

	"fhauth/session"
)

// Recent is what outlives a sign-out. It holds no secrets, and nothing that
// cannot be typed again.
type Recent struct {
	Environment string           `json:"environment"` // the last one signed in to
	DeviceID    string           `json:"device_id"`
	Logins      map[string]Login `json:"logins"` // by environment name
}

// Login is where and as whom an environment was last signed in to.
type Login struct {
	Kind       string           `json:"kind"`
	Settings   session.Settings `json:"settings"`
	Configured session.Settings `json:"configured"`
}

// Last gives the last sign-in to an environment as a session with no token, or nil.
func (r Recent) Last(name string) *session.Session {
	last, ok := r.Logins[name]
	if !ok {
		return nil
	}
	return &session.Session{
		Environment: name,
		Kind:        last.Kind,
		Settings:    last.Settings,
		Configured:  last.Configured,
	}
}

func (s *Store) recentPath() string { return filepath.Join(s.dir, "recent.json") }

// Recent reads what is remembered of earlier sign-ins, which may be nothing.
func (s *Store) Recent() (recent Recent) {
	if s.mode != Memory {
		data, _ := os.ReadFile(s.recentPath())
		_ = json.Unmarshal(data, &recent)
	}
	return recent
}

// NoteSignIn makes a session the most recent one.
func (s *Store) NoteSignIn(ctx context.Context, signedIn session.Session) error {
	if s.mode == Memory {
		return nil
	}

	unlock, err := LockFile(ctx, s.recentPath())
	if err != nil {
		return err
	}
	defer unlock()

	signedIn.DropProxyPassword()
	recent := s.Recent()
	if recent.Logins == nil {
		recent.Logins = map[string]Login{}
	}
	recent.Environment = signedIn.Environment
	recent.DeviceID = signedIn.DeviceID
	recent.Logins[signedIn.Environment] = Login{
		Kind:       signedIn.Kind,
		Settings:   signedIn.Settings,
		Configured: signedIn.Configured,
	}
	data, err := json.MarshalIndent(recent, "", "  ")
	if err != nil {
		return err
	}
	return Replace(s.recentPath(), append(data, '\n'), privateFileMode)
}
