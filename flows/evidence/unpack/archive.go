package unpack

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"path"
	"strings"
)

const (
	gzipMagic      = "\x1f\x8b"
	tarMagicOffset = 257
	zipEncrypted   = 0x1 // among an entry's flags
)

var (
	errEncrypted  = errors.New("it is encrypted; unpack it with its password first")
	errZipMethod  = errors.New("it is compressed by a method that fhauth cannot open; unpack it first")
	errCompressed = errors.New("the compressed file is damaged or cut off; ask for it again")
)

func isZip(head []byte) bool {
	return hasMagic(head, 0, "PK\x03\x04") || hasMagic(head, 0, "PK\x05\x06")
}

func isTar(head []byte) bool {
	return hasMagic(head, tarMagicOffset, "ustar\x00") || hasMagic(head, tarMagicOffset, "ustar  \x00")
}

func isCompressed(head []byte) bool {
	isBzip2 := hasMagic(head, 0, "BZh") && hasMagic(head, len("BZh9"), "1AY&SY")
	return isBzip2 || hasMagic(head, 0, gzipMagic)
}

// openCompressed reads gzip or bzip2. With a tar inside, the two are one archive.
func (w *walker) openCompressed(part Part, head []byte) error {
	format := "bzip2 file"
	stream := bzip2.NewReader(part.Reader)
	if hasMagic(head, 0, gzipMagic) {
		unzipped, err := gzip.NewReader(part.Reader)
		if err != nil {
			return errCompressed
		}
		format = "gzip file"
		stream = unzipped
	}

	content := &guarded{walker: w, r: stream}
	buffered := bufio.NewReader(content)
	start, _ := buffered.Peek(2 * tarMagicOffset)
	part.Reader = buffered
	part.Size = 0
	if isTar(start) {
		return w.openTar(part)
	}

	if w.enter(&part, format) {
		part.Reader = metered{w, buffered}
		part.Name = cmp.Or(part.Name, "the compressed file")
		w.visit(part)
	}
	if content.err != nil && !w.stopped() {
		w.Unread(part.Name, errDamaged)
	}
	return nil
}

func (w *walker) openTar(archive Part) error {
	if !w.enter(&archive, "tar archive") {
		return w.fatal
	}

	entries := tar.NewReader(archive.Reader)
	for number := 1; ; number++ {
		header, err := entries.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			w.Unread(cmp.Or(archive.Name, "the archive"), errDamaged)
			return nil
		}

		if !w.count(1, uint64(max(header.Size, 0))) {
			return w.fatal
		}
		if header.FileInfo().Mode().IsRegular() && header.Size > 0 && !isMetadata(header.Name) {
			w.visit(archive.inner(entries, header.Size, safeName(header.Name, number)))
		}
	}
}

// openZip needs random access, since a zip's directory is at its end.
func (w *walker) openZip(archive Part, file io.ReaderAt) error {
	if file == nil {
		if archive.Size > maxHeld {
			return errZipNotAFile
		}
		data, err := hold(archive.Reader, errZipNotAFile)
		if err != nil {
			return err
		}
		file = bytes.NewReader(data)
		archive.Size = int64(len(data))
	}

	directory, err := zip.NewReader(file, archive.Size)
	if err != nil {
		return errCompressed
	}

	// An entry cannot give more than it declares, so the limits are known at once.
	for _, entry := range directory.File {
		if !w.count(1, entry.UncompressedSize64) {
			return w.fatal
		}
	}

	for _, entry := range directory.File {
		switch entry.Name {
		case "word/document.xml":
			return w.openWord(archive, entry, directory.File)
		case "xl/workbook.xml":
			return errWorkbook
		case "ppt/presentation.xml", "META-INF/manifest.xml":
			return errOfficeFile
		}
	}

	if w.enter(&archive, "zip archive") {
		for i, entry := range directory.File {
			w.visitZipEntry(archive, entry, i+1)
		}
	}
	return nil
}

func (w *walker) visitZipEntry(archive Part, entry *zip.File, number int) {
	if w.stopped() || entry.UncompressedSize64 == 0 || isMetadata(entry.Name) {
		return
	}

	name := safeName(entry.Name, number)
	content, err := openZipEntry(entry)
	if err != nil {
		w.Unread(name, err)
		return
	}
	defer content.Close()

	w.visit(archive.inner(content, entry.FileInfo().Size(), name))
}

func openZipEntry(entry *zip.File) (io.ReadCloser, error) {
	if entry.Flags&zipEncrypted != 0 {
		return nil, errEncrypted
	}

	content, err := entry.Open()
	switch {
	case errors.Is(err, zip.ErrAlgorithm):
		return nil, errZipMethod
	case err != nil:
		return nil, errDamaged
	}
	return content, nil
}

// inner is a part inside p.
func (p Part) inner(r io.Reader, size int64, name string) Part {
	p.Reader = r
	p.Size = size
	p.Name = name
	return p
}

// isMetadata reports what an archiver adds by itself.
func isMetadata(name string) bool {
	base := path.Base(name)
	return strings.HasPrefix(base, "._") || base == ".DS_Store" || base == "Thumbs.db"
}
