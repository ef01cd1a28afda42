package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"time"
)

const temporarySuffix = ".tmp"

// Replace writes a file so that a kill or a full disk leaves the old content or
// the new, never a part. The caller holds the file's lock, which lets the
// temporary file have one name: a kill leaves at most one behind.
func Replace(path string, data []byte, mode fs.FileMode) error {
	temporary := path + temporarySuffix
	_ = os.Remove(temporary)

	err := writeNewFile(temporary, data, mode)
	if err == nil {
		err = retryOnWindows(func() error { return os.Rename(temporary, path) })
	}
	if err != nil {
		_ = os.Remove(temporary)
		return writeError(path, err)
	}
	return nil
}

// writeNewFile returns once the data is on the disk.
func writeNewFile(path string, data []byte, mode fs.FileMode) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}

	_, writeErr := file.Write(data)
	syncErr := file.Sync()
	closeErr := file.Close()
	return errors.Join(writeErr, syncErr, closeErr)
}

func writeError(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%w %s: %w; free some space or check the folder's permissions", ErrCannotWrite, path, err)
}

// retryOnWindows tries again on Windows, where a file cannot be replaced or removed
// while another process reads it, nor opened while it is being replaced.
func retryOnWindows(action func() error) error {
	const (
		maxRetries = 50
		retryDelay = 10 * time.Millisecond
	)

	err := action()
	if runtime.GOOS != "windows" {
		return err
	}

	for range maxRetries {
		if err == nil || errors.Is(err, fs.ErrNotExist) {
			break
		}
		time.Sleep(retryDelay)
		err = action()
	}
	return err
}
