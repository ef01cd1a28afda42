package unpack

import (
	"errors"
	"io"
)

const (
	maxArchives = 3
	maxEntries  = 10_000
	maxUnpacked = 8 << 30

	maxMIMEDepth = 16
	// maxHeld bounds what cannot be streamed, and so is held in memory.
	maxHeld = 16 << 20
)

var (
	errTooDeep  = errors.New("the archives are nested deeper than the limit of 3; unpack the outer one first")
	errTooMany  = errors.New("the evidence has more entries than the limit of 10,000; give the files that matter")
	errTooLarge = errors.New("the evidence unpacks to more than the limit of 8 GiB; give the files that matter")

	errMIMETooDeep = errors.New("the mail is nested deeper than the limit of 16 levels; " +
		"save the attachment and give that")
	errTextTooLong = errors.New("its text is over the limit of 16 MiB; save it as plain text")
	errZipNotAFile = errors.New("it is a zip archive over the limit of 16 MiB for one that is piped or packed; " +
		"save it as a file and give its path")
)

// enter notes that the walk goes into an archive, and reports whether it may.
func (w *walker) enter(archive *Part, format string) bool {
	archive.archives++
	if archive.archives > maxArchives {
		w.fatal = errTooDeep
		return false
	}

	w.Opened(format)
	return true
}

// count adds to what has been unpacked, and reports whether the walk may go on.
func (w *walker) count(entries int, size uint64) bool {
	w.entries += entries
	w.unpacked += int64(min(size, maxUnpacked+1))
	switch {
	case w.entries > maxEntries:
		w.fatal = errTooMany
	case w.unpacked > maxUnpacked:
		w.fatal = errTooLarge
	}
	return !w.stopped()
}

// metered counts a stream that does not declare its size.
type metered struct {
	*walker
	r io.Reader
}

func (m metered) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if !m.count(0, uint64(max(n, 0))) {
		return n, m.fatal
	}
	return n, err
}

// hold reads all of r, or fails with tooLarge.
func hold(r io.Reader, tooLarge error) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxHeld+1))
	if len(data) > maxHeld {
		return nil, tooLarge
	}
	return data, err
}
