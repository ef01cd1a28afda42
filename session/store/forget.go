package store

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zalando/go-keyring"

	"fhauth/session/text"
)

// A keyring cannot be listed, so what fhauth has put there is noted in the names of empty
// files, which need no room on a full disk. One kind says whose a key is, in case the
// session file gets damaged. The other names an entry that is still to be removed.
const (
	ownerInfix    = ".key-"
	pendingPrefix = "forget-"
)

var keyIDInFile = text.Pattern(`"key_id":\s*"(\w+)"`)

func ownerNote(path, id string) string { return path + ownerInfix + id }

func touch(path string) error { return os.WriteFile(path, nil, privateFileMode) }

// notes gives the rest of each name in the folder that starts with prefix.
func (s *Store) notes(prefix string) (names []string) {
	files, _ := os.ReadDir(s.dir) // there may be no folder yet
	for _, file := range files {
		if name, ok := strings.CutPrefix(file.Name(), prefix); ok && !strings.Contains(name, ".") {
			names = append(names, name)
		}
	}
	return names
}

// keyIDs finds the keys of a session file, which may be damaged.
func (s *Store) keyIDs(path string) []string {
	ids := s.notes(filepath.Base(path) + ownerInfix)
	data, _ := text.ReadFile("session file", path)
	if match := keyIDInFile().FindStringSubmatch(text.Decode(data)); match != nil && !slices.Contains(ids, match[1]) {
		ids = append(ids, match[1])
	}
	return ids
}

// dropEncryptedAsides removes the session's old files that a key would open, and gives those keys.
func (s *Store) dropEncryptedAsides(path string) (ids []string) {
	for _, number := range s.notes(filepath.Base(path) + asideInfix) {
		aside := path + asideInfix + number
		if keys := s.keyIDs(aside); len(keys) > 0 && os.Remove(aside) == nil {
			ids = append(ids, keys...)
		}
	}
	return ids
}

// forget removes keys with their passwords, and whatever could not be removed before.
func (s *Store) forget(path string, ids ...string) error {
	ids = slices.DeleteFunc(ids, func(id string) bool { return id == "" })
	entries := s.notes(pendingPrefix)
	for _, id := range ids {
		entries = append(entries, passwordPrefix+id, keyPrefix+id)
	}
	return s.removeEntries(path, ids, entries)
}

func (s *Store) forgetPasswords(path string, ids []string) {
	var entries []string
	for _, id := range ids {
		entries = append(entries, passwordPrefix+id)
	}
	_ = s.removeEntries(path, ids, entries) // what remains is noted
}

// removeEntries gives the keyring's error, if any entry remains. The session then no longer owns the keys.
func (s *Store) removeEntries(path string, ids, entries []string) (keyringErr error) {
	for _, entry := range entries {
		pending := filepath.Join(s.dir, pendingPrefix+entry)
		if err := s.keyring.Delete(entry); err == nil || errors.Is(err, keyring.ErrNotFound) {
			_ = os.Remove(pending)
		} else {
			keyringErr = err
			_ = touch(pending)
		}
	}

	for _, id := range ids {
		_ = os.Remove(ownerNote(path, id))
	}
	return keyringErr
}
