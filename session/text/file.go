package text

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// maxFileSize is the limit of ReadFile.
const maxFileSize = 4 << 20

// ErrTooLong reports input past the limit given to ReadAll or ReadFile.
var ErrTooLong = errors.New("too long")

// ReadAll reads up to limit bytes, and stops early on input that has more.
func ReadAll(r io.Reader, limit int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if len(data) > limit {
		return data[:limit], fmt.Errorf("%w: the limit is %s", ErrTooLong, Size(int64(limit)))
	}
	return data, err
}

// ReadFile reads a small file that the user named, such as a key. What says
// which, for the error.
func ReadFile(what, path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, FileError(what, path, err)
	}
	defer file.Close()

	data, err := ReadAll(file, maxFileSize)
	if err != nil {
		return nil, FileError(what, path, err)
	}
	return data, nil
}

// FileError words a failure to read a file that the user named.
func FileError(what, path string, err error) error {
	if err := CheckPath(what, path); err != nil {
		return err
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot read the %s %s: %w; check the path", what, path, err)
}

// keyMaterial is PEM, PEM in base64, or DER in base64.
var keyMaterial = Pattern(`-----BEGIN|LS0tLS1CRUdJTi|(?:^|[/\\])M[CEHI][A-Za-z0-9+/\\]{60,}=*$`)

// CheckPath refuses a key that was given in place of its file's path, as happens
// with a CI system's secrets. The error does not repeat it.
func CheckPath(what, path string) error {
	const shortest = 64 // an Ed25519 key
	if len(path) < shortest || !keyMaterial().MatchString(path) {
		return nil
	}
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	return fmt.Errorf("the %s was given as content, not as a path; save it to a file, and give that file's path", what)
}
