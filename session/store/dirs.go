package store

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
)

// Only their owner may read the store's files.
const (
	privateDirMode  = 0o700
	privateFileMode = 0o600
)

// Dirs are the folders that fhauth keeps its files in.
type Dirs struct{ Config, State string }

// DefaultDirs gives the platform's usual folders, or FHAUTH_HOME for both.
func DefaultDirs() (Dirs, error) {
	if home := os.Getenv("FHAUTH_HOME"); home != "" {
		return Dirs{Config: home, State: home}, nil
	}

	config, configErr := os.UserConfigDir()
	state, stateErr := userStateDir()
	if configErr != nil || stateErr != nil {
		return Dirs{}, errors.New("there is no home folder for fhauth's files; set FHAUTH_HOME")
	}
	return Dirs{Config: filepath.Join(config, "fhauth"), State: filepath.Join(state, "fhauth")}, nil
}

func userStateDir() (string, error) {
	switch runtime.GOOS {
	case "windows":
		return os.UserCacheDir() // %LocalAppData%, which does not roam
	case "darwin":
		return os.UserConfigDir()
	}

	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state"), err
}
