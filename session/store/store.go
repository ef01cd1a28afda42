// Package store keeps sessions between runs: in versioned files, encrypted with
// a key from the OS keyring where there is one, and shared under a lock.
package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"fhauth/session"
)

// Mode is how sessions are kept. FHAUTH_STORE names one.
type Mode string

// The modes.
const (
	Auto      Mode = "" // Encrypted if the keyring answers, else Plain
	Encrypted Mode = "keyring"
	Plain     Mode = "file"
	Memory    Mode = "memory"
)

// Why a session cannot be loaded.
var (
	ErrNoSession  = errors.New("not signed in")
	ErrUnreadable = errors.New("cannot be read")
	errNewer      = errors.New("was written by a newer fhauth")
)

// ErrCannotWrite marks a full disk, or a folder that may not be written to.
var ErrCannotWrite = errors.New("cannot write")

// Store holds one session for each environment name.
type Store struct {
	dir     string
	mode    Mode
	keyring Keyring

	memoryLock chan struct{} // in place of the lock file, in Memory mode

	mu       sync.Mutex
	sessions map[string]session.Session // in Memory mode
	keys     map[string][]byte          // read from the keyring once
}

// New returns a store in dir. It touches neither the disk nor the keyring yet.
func New(dir string, mode Mode, keyring Keyring) *Store {
	return &Store{
		dir:        dir,
		mode:       mode,
		keyring:    keyring,
		memoryLock: make(chan struct{}, 1),
		sessions:   map[string]session.Session{},
		keys:       map[string][]byte{},
	}
}

// Open returns the store in dir that FHAUTH_STORE asks for.
func Open(dir string) (*Store, error) {
	value := strings.TrimSpace(os.Getenv("FHAUTH_STORE"))
	mode := Mode(strings.ToLower(value))

	switch mode {
	case Auto, Encrypted, Plain, Memory:
		return New(dir, mode, &systemKeyring{}), nil
	default:
		return nil, fmt.Errorf("FHAUTH_STORE is %q; set it to keyring, file or memory", mode)
	}
}

func (s *Store) path(name string) string {
	return filepath.Join(s.dir, "session-"+url.QueryEscape(strings.ToLower(name))+".json")
}

// Lock gives the caller the named session until it unlocks. Whoever changes a
// session takes the lock, then loads it again.
func (s *Store) Lock(ctx context.Context, name string) (unlock func(), err error) {
	if s.mode != Memory {
		return LockFile(ctx, s.path(name))
	}

	select {
	case s.memoryLock <- struct{}{}:
		return func() { <-s.memoryLock }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Load reads the named session. It needs no lock, since files change by rename.
func (s *Store) Load(name string) (session.Session, error) {
	if s.mode == Memory {
		s.mu.Lock()
		defer s.mu.Unlock()
		if kept, ok := s.sessions[name]; ok {
			return kept, nil
		}
		return session.Session{}, ErrNoSession
	}

	f, err := readFile(s.path(name))
	if err != nil {
		return session.Session{}, err
	}
	return s.open(f)
}

// Revision changes whenever the named session's file does, and is cheap to ask for.
// It is "" where there is no file.
func (s *Store) Revision(name string) string {
	if s.mode == Memory {
		return ""
	}

	info, err := os.Stat(s.path(name))
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.ModTime().UnixNano(), info.Size())
}

// CheckWritable tells, before a password is sent, whether the named session
// could be stored.
func (s *Store) CheckWritable(name string) error {
	if _, err := s.Load(name); errors.Is(err, errNewer) {
		return err
	}
	if s.mode == Encrypted {
		if _, err := s.key("probe"); !errors.Is(err, errKeyGone) {
			return fmt.Errorf("sessions are set to need a keyring (FHAUTH_STORE), but %w; "+
				"start or unlock one, or allow a plain file (FHAUTH_STORE=file)", err)
		}
	}
	return nil
}

// Create stores a new sign-in in place of any old one, with its secrets if they
// are to be remembered. It says in words where the session went.
func (s *Store) Create(signedIn *session.Session, remember *session.Secrets) (where string, err error) {
	if s.mode == Memory {
		return "The session is kept in memory only, and ends with this process.", s.Update(*signedIn)
	}

	path := s.path(signedIn.Environment)
	movedNote, err := s.moveAsideIfUnreadable(path)
	if err != nil {
		return "", err
	}

	oldKeys := s.keyIDs(path)
	f := file{path: path}
	keyErr := errors.New("it is set to be a plain file (FHAUTH_STORE)")
	if s.mode != Plain {
		f.KeyID, keyErr = s.newKey(path)
	}
	encrypted := keyErr == nil
	switch {
	case encrypted:
		where = "The session is in " + path + ", encrypted with a key in the OS keyring."
	case s.mode == Encrypted:
		return "", fmt.Errorf("the session cannot be stored: %w; "+
			"unlock it, or allow a plain file (FHAUTH_STORE=file)", keyErr)
	default:
		where = fmt.Sprintf("The session is in %s, not encrypted, because %v.", path, keyErr)
		if signedIn.Settings.HasProxyPassword() && signedIn.Settings.Proxy != signedIn.Configured.Proxy {
			where += " The proxy's password is not in it, so give that again each time."
		}
		signedIn.DropProxyPassword()
	}

	if remember != nil {
		signedIn.Remembered = false
		if encrypted {
			err := s.remember(f.KeyID, *remember)
			signedIn.Remembered = err == nil
		}
		if !signedIn.Remembered {
			where += " The password is not remembered: only a keyring may hold it."
		}
	}

	if err := s.write(f, *signedIn); err != nil {
		_ = s.forget(path, f.KeyID)
		return "", err
	}
	_ = s.forget(path, oldKeys...) // what remains is noted for the next time
	return where + movedNote, nil
}

// moveAsideIfUnreadable moves a file that cannot be read out of the way, and says where to.
func (s *Store) moveAsideIfUnreadable(path string) (note string, err error) {
	old, err := readFile(path)
	if err == nil {
		_, err = s.open(old)
	}
	switch {
	case err == nil, errors.Is(err, ErrNoSession):
		return "", nil
	case errors.Is(err, errNewer):
		return "", err
	}

	keys := s.keyIDs(path)
	aside := unusedAsidePath(path)
	if err := os.Rename(path, aside); err != nil {
		return "", writeError(aside, err)
	}
	s.forgetPasswords(path, keys) // the key stays, so that the file can still be opened
	return " The old file could not be read, and is kept as " + aside + ".", nil
}

const asideInfix = ".unreadable-"

func unusedAsidePath(path string) string {
	for n := 1; ; n++ {
		aside := fmt.Sprint(path, asideInfix, n)
		if _, err := os.Lstat(aside); err != nil {
			return aside
		}
	}
}

// Update stores a change to a session, protected as it was before.
func (s *Store) Update(changed session.Session) error {
	if s.mode == Memory {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.sessions[changed.Environment] = changed
		return nil
	}

	f, err := readFile(s.path(changed.Environment))
	if err != nil {
		return err
	}
	return s.write(f, changed)
}

// CheckUpdate tells, before a server is asked to replace a token, whether the new one could be stored.
func (s *Store) CheckUpdate(current session.Session) error {
	if s.mode == Memory {
		return nil
	}
	if err := s.Update(current); err != nil {
		return err
	}

	const roomToGrow = 8 << 10
	path := s.path(current.Environment)
	probe := path + temporarySuffix
	err := writeNewFile(probe, make([]byte, 2*len(current.Token)+roomToGrow), privateFileMode)
	_ = os.Remove(probe)
	if err != nil {
		return writeError(path, err)
	}
	return nil
}

// Delete forgets the named session, its key and its remembered password, whether or not
// the file can be read. It says in words what could not be reached, or gives "".
func (s *Store) Delete(name string) (remains string, err error) {
	if s.mode == Memory {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.sessions, name)
		return "", nil
	}

	path := s.path(name)
	_, readErr := readFile(path)
	if errors.Is(readErr, errNewer) {
		return "", readErr
	}

	keys := s.keyIDs(path)
	keysUnknown := len(keys) == 0 && errors.Is(readErr, ErrUnreadable) && s.mode != Plain
	olderKeys := s.dropEncryptedAsides(path)
	if keyringErr := s.forget(path, slices.Concat(olderKeys, keys)...); keyringErr != nil {
		remains = fmt.Sprintf("A session's key, and any password remembered with it, are still in the keyring, "+
			"because %v. The next sign-in or sign-out that reaches it removes them.", keyringErr)
	} else if keysUnknown {
		remains = "The file did not say whether a password was remembered. " +
			"If one was, remove it from the keyring yourself: it is under the service " + service + "."
	}

	_ = os.Remove(path + temporarySuffix) // what a killed write left may hold the token
	err = retryOnWindows(func() error { return os.Remove(path) })
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return remains, writeError(path, err)
	}
	return remains, nil
}
