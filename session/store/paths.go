package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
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

// Replace writes a file so that a kill or a full disk leaves the old content or
// the new, never a part. The caller holds the file's lock, which lets the
// temporary file have one name: a kill leaves at most one behind.
func Replace(path string, data []byte, mode fs.FileMode) error {
	temporary := path + ".tmp"
	_ = os.Remove(temporary)
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		_, err = file.Write(data)
		err = errors.Join(err, file.Sync(), file.Close())
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary)
		return writeError(path, err)
	}
	return nil
}

func writeError(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w; free some space or check the folder's permissions", path, err)
}
