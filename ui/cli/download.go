package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// download is the file of --output. The body goes to a temporary file beside it,
// which takes its place only once the request has succeeded.
type download struct {
	file   *os.File
	name   string // as the user gave it
	target string // empty for a device or a pipe, which is written to directly
}

// namesStdout reports that --output is absent, or asks for what would happen anyway.
func (c *commandLine) namesStdout(name string) bool {
	if name == "" || name == "-" {
		return true
	}
	named, namedErr := os.Stat(name)
	stdout, stdoutErr := c.out.file.Stat()
	return namedErr == nil && stdoutErr == nil && os.SameFile(named, stdout)
}

// openDownload comes before the request, so that none is sent in vain.
func openDownload(name string) (*download, error) {
	d := &download{name: name}
	if err := d.open(); err != nil {
		return nil, d.explain(err, "nothing was sent, so give -o a file that can be written")
	}
	return d, nil
}

func (d *download) open() (err error) {
	d.file, err = os.OpenFile(d.name, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return d.openBeside(d.name)
	}
	if err != nil {
		return err
	}

	existing, err := d.file.Stat()
	if err != nil || !existing.Mode().IsRegular() {
		return err
	}
	_ = d.file.Close() // nothing was written

	target, err := filepath.EvalSymlinks(d.name)
	if err != nil {
		return err
	}
	if err := d.openBeside(target); err != nil {
		return err
	}
	_ = d.file.Chmod(existing.Mode().Perm()) // not every file system has modes
	return nil
}

func (d *download) openBeside(target string) (err error) {
	d.target = target
	d.file, err = os.CreateTemp(filepath.Dir(target), ".fhauth-*.part")
	return err
}

// keep puts the body in the file's place. If only the last step fails, the body
// stays where it is, since the request may not bear repeating.
func (d *download) keep() error {
	if d.target == "" {
		return nil
	}
	if err := cmp.Or(d.file.Sync(), d.file.Close()); err != nil {
		return d.explain(err, "free some space")
	}

	target := d.target
	d.target = ""
	if err := os.Rename(d.file.Name(), target); err != nil {
		return d.explain(err, "the body is in "+d.file.Name())
	}
	return nil
}

// copyTo hands over a body that will not be kept.
func (d *download) copyTo(w io.Writer) {
	if d.target == "" {
		return
	}
	if _, err := d.file.Seek(0, io.SeekStart); err == nil {
		_, _ = io.Copy(w, d.file) // the request's own failure is the one to report
	}
}

// close removes what was not kept.
func (d *download) close() {
	_ = d.file.Close()
	if d.target != "" {
		_ = os.Remove(d.file.Name())
	}
}

func (d *download) explain(err error, advice string) error {
	return fmt.Errorf("cannot write %s: %w; %s", d.name, cmp.Or(errors.Unwrap(err), err), advice)
}
