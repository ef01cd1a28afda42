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
)

const (
	service        = "fhauth"
	keyringTimeout = 3 * time.Second
	keyringRest    = time.Minute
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
	type answer struct {
		value string
		err   error
	}
	answered := make(chan answer, 1)
	go func() {
		value, err := action()
		answered <- answer{value, err}
	}()
	select {
	case a := <-answered:
		if a.err != nil && !errors.Is(a.err, keyring.ErrNotFound) {
			return "", fmt.Errorf("the keyring is locked or not running (%w)", a.err)
		}
		return a.value, a.err
	case <-time.After(keyringTimeout):
		k.silentUntil.Store(time.Now().Add(keyringRest).Unix())
		return "", errKeyringSilent
	}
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
