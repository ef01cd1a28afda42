package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"

	"fhauth/session"
	"fhauth/session/text"
)

// version is the format of the session files that this release writes.
const version = 2

// file is a session on disk. It holds either Session, or KeyID and Sealed.
type file struct {
	Version int              `json:"version"`
	Session *session.Session `json:"session,omitempty"`
	KeyID   string           `json:"key_id,omitempty"`
	Sealed  []byte           `json:"sealed,omitempty"`

	path string
}

func readFile(path string) (file, error) {
	f := file{path: path}
	var data []byte
	err := retryOnWindows(func() (err error) {
		data, err = text.ReadFile("session file", path)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return f, ErrNoSession
	}
	if err != nil {
		return f, f.unreadable(errors.Unwrap(err).Error())
	}
	// A newer version may shape the other fields differently, so its number is
	// looked at before the error is.
	err = json.Unmarshal([]byte(text.Decode(data)), &f)
	switch {
	case f.Version > version:
		return f, fmt.Errorf("the session file %s %w (format version %d); upgrade fhauth, or move the file away",
			path, errNewer, f.Version)
	case err != nil || f.Version < 1:
		return f, f.unreadable("it is damaged")
	}
	return f, nil
}

func (f file) unreadable(why string) error {
	return fmt.Errorf("the session file %s %w: %s; sign in again, which sets the file aside",
		f.path, ErrUnreadable, why)
}

func (s *Store) open(f file) (session.Session, error) {
	if f.KeyID != "" {
		cipher, err := s.cipher(f.KeyID)
		if err != nil {
			return session.Session{}, f.unreadable("it is encrypted, and " + err.Error())
		}

		plain, err := cipher.Open(nil, nil, f.Sealed, nil)
		if err != nil {
			return session.Session{}, f.unreadable("it is damaged")
		}
		if err := json.Unmarshal(plain, &f.Session); err != nil {
			return session.Session{}, f.unreadable("it is damaged")
		}
	}
	if f.Session == nil || f.Session.Token == "" || f.Session.Settings.BaseURL == "" {
		return session.Session{}, f.unreadable("it is damaged")
	}

	migrate(f.Session, f.Version)
	return *f.Session, nil
}

func (s *Store) write(f file, content session.Session) error {
	f.Version = version
	f.Session = &content
	if f.KeyID != "" {
		cipher, err := s.cipher(f.KeyID)
		if err != nil {
			return fmt.Errorf("the session cannot be encrypted: %w; sign in again", err)
		}
		plain, err := json.Marshal(content)
		if err != nil {
			return err
		}

		f.Session = nil
		f.Sealed = cipher.Seal(nil, nil, plain, nil) //nolint:gosec // this cipher draws its own nonce
	}

	data, err := json.MarshalIndent(f, "", "  ")
	if err != nil {
		return err
	}
	return Replace(f.path, append(data, '\n'), privateFileMode)
}
