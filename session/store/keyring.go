package store

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/zalando/go-keyring"

	"fhauth/session/timeout"
)

const (
	service           = "fhauth"
	keyringTimeout    = 3 * time.Second
	keyringRetryDelay = time.Minute
)

var (
	errNoKeyring     = errors.New("there is no keyring here")
	errKeyringSilent = errors.New("the keyring did not answer within 3 s, and may be locked")
)

// Keyring keeps small secrets. Get returns keyring.ErrNotFound for a missing one.
type Keyring interface {
	Get(name string) (string, error)
	Set(name, secret string) error
	Delete(name string) error
}

// systemKeyring is the OS keyring, made safe to call where there may be none.
type systemKeyring struct {
	silentUntil atomic.Int64 // so that one action waits out the timeout only once
}

func (k *systemKeyring) Get(name string) (string, error) {
	return k.call(func() (string, error) { return keyring.Get(service, name) })
}

func (k *systemKeyring) Set(name, secret string) error {
	_, err := k.call(func() (string, error) { return "", keyring.Set(service, name, secret) })
	return err
}

func (k *systemKeyring) Delete(name string) error {
	_, err := k.call(func() (string, error) { return "", keyring.Delete(service, name) })
	return err
}

func (k *systemKeyring) call(action func() (string, error)) (string, error) {
	if !busIsRunning() {
		return "", errNoKeyring
	}
	if time.Now().Unix() < k.silentUntil.Load() {
		return "", errKeyringSilent
	}

	value, err := timeout.Call(keyringTimeout, action)
	switch {
	case errors.Is(err, timeout.ErrExceeded):
		k.silentUntil.Store(time.Now().Add(keyringRetryDelay).Unix())
		return "", errKeyringSilent
	case err != nil && !errors.Is(err, keyring.ErrNotFound):
		return "", fmt.Errorf("the keyring is locked or not running (%w)", err)
	}
	return value, err
}

// busIsRunning keeps the D-Bus library from starting a daemon of its own, which
// would outlive us, where it finds no session bus.
func busIsRunning() bool {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return true
	}
	if address := os.Getenv("DBUS_SESSION_BUS_ADDRESS"); address != "" {
		return !strings.HasPrefix(address, "autolaunch:")
	}
	_, err := os.Stat(fmt.Sprintf("/run/user/%d/bus", os.Getuid()))
	return err == nil
}
