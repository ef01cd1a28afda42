package store

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"

	"github.com/zalando/go-keyring"

	"fhauth/session"
)

// Each sign-in has a key of its own, and the file names it. Keyrings cap an
// entry's size, which is why the token is not simply put there.
const (
	keyPrefix      = "key-"
	passwordPrefix = "password-"
)

const keySize = 32 // bytes, for AES-256

var errKeyGone = errors.New("its key is no longer in the keyring")

func (s *Store) newKey(path string) (id string, err error) {
	key := make([]byte, keySize)
	_, _ = rand.Read(key) // never fails
	id = rand.Text()
	if err := s.keyring.Set(keyPrefix+id, hex.EncodeToString(key)); err != nil {
		return "", err
	}
	_ = touch(ownerNote(path, id)) // the session file names the key too

	s.mu.Lock()
	defer s.mu.Unlock()
	s.keys[id] = key
	return id, nil
}

func (s *Store) key(id string) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if key, ok := s.keys[id]; ok {
		return key, nil
	}

	stored, err := s.keyring.Get(keyPrefix + id)
	if err != nil && !errors.Is(err, keyring.ErrNotFound) {
		return nil, err
	}
	key, _ := hex.DecodeString(stored)
	if len(key) != keySize {
		return nil, errKeyGone
	}
	s.keys[id] = key
	return key, nil
}

func (s *Store) cipher(id string) (cipher.AEAD, error) {
	key, err := s.key(id)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func (s *Store) remember(id string, secrets session.Secrets) error {
	data, err := json.Marshal(secrets) //nolint:gosec // it goes to the keyring, on request
	if err != nil {
		return err
	}
	return s.keyring.Set(passwordPrefix+id, string(data))
}

// Secrets returns what was remembered with a session: nothing, if the user did
// not ask for that or the keyring does not answer.
func (s *Store) Secrets(of session.Session) (secrets session.Secrets) {
	if !of.Remembered {
		return secrets
	}
	f, err := readFile(s.path(of.Environment))
	if err != nil {
		return secrets
	}

	stored, _ := s.keyring.Get(passwordPrefix + f.KeyID)
	_ = json.Unmarshal([]byte(stored), &secrets)
	return secrets
}
