package evidence

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/har"
	"fhauth/flows/evidence/readers/postman"
	"fhauth/session/redact"
	"fhauth/session/text"
)

const maxExport = 512 << 20

var errExportTooLarge = errors.New("the file is larger than the limit of 512 MiB; " +
	"record only the failing part, or export it without content")

// exportReader reads one JSON value that a tool exported, and hands its items to keep.
type exportReader func(s *scanner, json *jsonstream.Reader, keep func(capture.Item)) error

// exportReaderFor knows an export by its start, or gives nil.
func exportReaderFor(start string) exportReader {
	if !strings.HasPrefix(start, "{") && !strings.HasPrefix(start, "[") {
		return nil
	}

	for i, export := range newExports() {
		if export.Knows(start) {
			return func(s *scanner, json *jsonstream.Reader, keep func(capture.Item)) error {
				out := s.output(keep)
				defer s.takeRemarks(out.Remarks)
				return s.exports[i].Read(json, out)
			}
		}
	}
	return nil
}

func newExports() []readers.Export { return []readers.Export{har.New(), postman.New()} }

func (s *scanner) output(keep func(capture.Item)) *readers.Output {
	return &readers.Output{Remarks: &readers.Remarks{}, Now: s.now, Keep: keep, HasItems: s.emitted}
}

func (s *scanner) takeRemarks(remarks *readers.Remarks) {
	for _, form := range remarks.Forms {
		s.form(form)
	}
	for _, note := range remarks.Notes {
		s.note(note)
	}
	for _, what := range remarks.Unread {
		s.unread(what)
	}
	s.Skipped += remarks.Skipped
	s.Damage = cmp.Or(remarks.Damage, s.Damage)
}

func (s *scanner) finishExports(keep func(capture.Item)) {
	for _, export := range s.exports {
		out := s.output(keep)
		export.Finish(out)
		s.takeRemarks(out.Remarks)
	}
}

// mayHoldExport spares most text the search for one.
func mayHoldExport(content string) bool {
	for _, name := range []string{`"entries"`, `"pages"`, `"request"`, `"values"`, `"responseCode"`, `"requests"`} {
		if strings.Contains(content, name) {
			return true
		}
	}
	return false
}

// exportStart finds an export that has a part to itself, or gives -1. Words may
// stand before one that is too large for the text readers.
func exportStart(head []byte) int {
	const (
		maxPreamble = 64 << 10
		sniffSize   = 1 << 20
	)

	start := len(head) - len(bytes.TrimLeft(head, "\ufeff \t\r\n"))
	if len(head) <= maxText {
		value := string(head[start:])
		if exportReaderFor(value) == nil || !text.IsJSON(value) {
			return -1
		}
		return start
	}

	for _, at := range []int{start, bytes.IndexByte(head[:maxPreamble], '{')} {
		if at >= 0 && at < maxPreamble && exportReaderFor(string(head[at:at+sniffSize])) != nil {
			return at
		}
	}
	return -1
}

func knowsExport(head []byte) bool { return exportStart(head) >= 0 }

// readExport reads a HAR file, or one of Postman's or newman's.
func (s *scanner) readExport(r io.Reader, size int64) error {
	if size > maxExport {
		return errExportTooLarge
	}

	var head bytes.Buffer
	if size > maxText {
		head.Grow(maxText + 1 + bytes.MinRead)
	}
	if _, err := head.ReadFrom(io.LimitReader(r, maxText+1)); err != nil {
		return err
	}
	head.Next(exportStart(head.Bytes()))
	read := exportReaderFor(head.String())
	s.sweepExport(head.String())

	rest := &io.LimitedReader{R: r, N: maxExport - maxText}
	err := read(s, jsonstream.NewReader(io.MultiReader(&head, rest)), s.emit)
	if rest.N == 0 {
		return errExportTooLarge
	}
	return err
}

// readPastedExports reads the exports that stand among other text, or are cut off.
func readPastedExports(d *document) {
	d.findExports()

	// Among other text a collection waits for no other part, so that a response below it can be joined to it.
	if line := slices.Index(d.taken, true); line >= 0 && slices.Contains(d.Forms, "Postman collection") &&
		!isOnlyWrapping(d.rest()) {
		d.finishExports(func(item capture.Item) { d.add(line, item) })
	}
}

// isOnlyWrapping reports text that has nothing but Markdown's fences and comments.
func isOnlyWrapping(content string) bool {
	for line := range strings.Lines(content) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.HasPrefix(line, "```") && !strings.HasPrefix(line, "//") {
			return false
		}
	}
	return true
}

func (d *document) findExports() {
	// Each bracket that never closes costs a pass over the rest of the text.
	const maxUnclosed = 8

	if !mayHoldExport(d.content) {
		return
	}

	rest := d.content
	line := 0
	pass := func(length int) {
		line += strings.Count(rest[:length], "\n")
		rest = rest[length:]
	}

	for unclosed := 0; unclosed < maxUnclosed; {
		start := strings.IndexAny(rest, "{[")
		if start < 0 {
			return
		}
		pass(start)
		if !opensNamesOrObjects(rest) {
			pass(1)
			continue
		}

		json := jsonstream.FromString(rest)
		json.Skip()
		closed := json.Err() == nil
		value := rest
		if closed {
			value = rest[:json.Offset()]
		}

		switch {
		case d.readPastedExport(value, line), closed:
			pass(len(value))
		default:
			unclosed++
			pass(1)
		}
	}
}

func opensNamesOrObjects(s string) bool {
	inner := strings.TrimLeft(s[1:], " \t\r\n")
	if s[0] == '[' {
		return strings.HasPrefix(inner, "{")
	}
	return strings.HasPrefix(inner, `"`)
}

// readPastedExport reports whether the value, which starts on line, is an export.
func (d *document) readPastedExport(value string, line int) bool {
	read := exportReaderFor(value)
	if read == nil {
		return false
	}

	d.sweepExport(value)
	d.take(line, line+strings.Count(value, "\n")+1)
	keep := func(item capture.Item) { d.add(line, item) }
	err := read(d.scanner, jsonstream.FromString(value), keep)

	standsAlone := len(strings.TrimSpace(value)) == len(strings.TrimSpace(d.content))
	switch {
	case err == nil:
	case standsAlone || errors.Is(err, text.ErrTooDeep):
		d.err = err
	default:
		d.unread(text.Sentence(err.Error()))
	}
	return true
}

// sweepExport learns the secrets of an export, where a name and its value stand apart.
func (s *scanner) sweepExport(json string) {
	s.Secrets = append(s.Secrets, redact.Sweep(json)...)
}
