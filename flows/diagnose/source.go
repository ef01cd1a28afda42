package diagnose

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"fhauth/session/text"
	"fhauth/session/token"
)

// Bounds on what is taken for a path. An extension's length counts its dot.
const (
	maxPathLength      = 1024
	minExtensionLength = 3
	maxExtensionLength = 5
)

// Open opens what the user gave: the file at path, or, if given names no file,
// that text itself. The size is 0 for a pipe.
func Open(given, path string) (evidence io.ReadCloser, size int64, err error) {
	info, err := os.Stat(path)
	if err != nil && !looksLikePath(given) {
		return io.NopCloser(strings.NewReader(given)), int64(len(given)), nil
	}

	if err == nil && info.IsDir() {
		err = errors.New("it is a folder")
	}

	if err == nil {
		evidence, err = os.Open(path)
	}

	if err != nil {
		return nil, 0, text.FileError("file", path, err)
	}
	if !info.Mode().IsRegular() {
		return evidence, 0, nil
	}
	return evidence, info.Size(), nil
}

// LoadKeys reads the key file at path. What the user gave may be the secret
// itself, which the error then leaves out. Base64 may start with a slash, but has no dot.
func LoadKeys(given, path string) (token.Keys, error) {
	mayBeSecret := !looksLikePath(given) || !strings.Contains(given, ".")
	if _, err := os.Stat(path); err != nil && mayBeSecret {
		return nil, errors.New("the key must be in a file, " +
			"and there is none of that name; save the key to a file first")
	}
	return token.LoadKeys(path)
}

// looksLikePath tells a file that does not exist from evidence given in its
// place. Only a path may be repeated in an error.
func looksLikePath(s string) bool {
	s = strings.Trim(s, " \r\n'\"")
	if start, _ := token.Locate(s); start >= 0 {
		return false
	}

	if len(s) > maxPathLength || strings.ContainsAny(s, "\n={") || strings.Contains(s, "://") {
		return false
	}

	for _, prefix := range []string{"/", "./", "../", "~"} {
		if strings.HasPrefix(s, prefix) {
			return true
		}
	}

	hasDrive := strings.Contains(s, `:\`)
	return hasDrive || looksLikeFileName(s)
}

func looksLikeFileName(s string) bool {
	extension := filepath.Ext(s)
	hasExtension := len(extension) >= minExtensionLength && len(extension) <= maxExtensionLength
	return hasExtension && strings.Count(s, ".") == 1 && !strings.Contains(s, " ")
}

// Progress counts what has been read of some evidence. Another goroutine may
// look at it meanwhile.
type Progress struct {
	r    io.Reader
	done atomic.Int64
	size atomic.Int64
}

// Watch returns a reader of r that counts. Size is r's length, or 0 if unknown.
// A file keeps its random access, which a zip archive needs.
func (p *Progress) Watch(r io.Reader, size int64) io.Reader {
	p.r = r
	p.size.Store(size)
	if file, ok := r.(io.ReaderAt); ok {
		return watchedFile{p, file}
	}
	return p
}

type watchedFile struct {
	*Progress
	file io.ReaderAt
}

func (w watchedFile) ReadAt(b []byte, offset int64) (int, error) {
	n, err := w.file.ReadAt(b, offset)
	w.done.Add(int64(n))
	return n, err
}

func (p *Progress) Read(b []byte) (int, error) {
	n, err := p.r.Read(b)
	p.done.Add(int64(n))
	return n, err
}

// Done is the number of bytes read so far.
func (p *Progress) Done() int64 { return p.done.Load() }

func (p *Progress) String() string {
	if size := p.size.Load(); size > 0 {
		done := min(p.Done(), size) // some of a zip archive is read twice
		return fmt.Sprintf("read %d%% of %s", done*100/size, text.Size(size))
	}
	return "read " + text.Size(p.Done())
}
