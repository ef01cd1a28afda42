package evidence

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"fhauth/flows/evidence/decode"
	"fhauth/flows/evidence/unpack"
	"fhauth/session/redact"
	"fhauth/session/text"
)

const (
	// maxText is the size above which text is taken for a log, and streamed.
	maxText = 4 << 20
	// maxPartsNamed is how many unread parts are listed. The rest are counted.
	maxPartsNamed = 8
)

var errNotEvidence = errors.New("it is not recognised as evidence")

// readPart gives one text to the reader that knows it.
func (s *scanner) readPart(part unpack.Part) error {
	s.mailed = part.Mailed
	s.items = 0
	s.recognised = false

	head, err := io.ReadAll(io.LimitReader(part, maxText+1))
	if err != nil {
		return err
	}

	s.hasText = s.hasText || len(bytes.TrimSpace(head)) > 0

	if reader := streamReaderFor(head); reader != nil {
		err = reader.read(s, decode.Stream(head, part), part.Size)
	} else {
		err = s.readText(decode.Text(text.DecodeMixed(head)))
	}

	if err == nil && !s.recognised && part.Name != "" {
		return errNotEvidence
	}
	return err
}

func streamReaderFor(head []byte) *streamReader {
	for i, reader := range streamReaders {
		if reader.knows(head) {
			return &streamReaders[i]
		}
	}
	return nil
}

// readText gives a paste or a small file, once decoded, to each reader in turn.
func (s *scanner) readText(content string) error {
	if startsAsJSON(content) {
		if err := text.CheckDepth(content); err != nil {
			return err
		}
	}

	// Decoding may have brought such a form to light.
	if head := []byte(content); len(head) <= maxText {
		if reader := streamReaderFor(head); reader != nil {
			return reader.read(s, bytes.NewReader(head), 0)
		}
	}

	s.Secrets = append(s.Secrets, redact.Sweep(content)...)

	d := s.newDocument(content)
	for i, read := range textReaders {
		d.reader = i
		if read(d); d.err != nil {
			return d.err
		}
	}

	for _, item := range d.items() {
		s.emit(item)
	}
	return nil
}

func startsAsJSON(content string) bool {
	content = strings.TrimSpace(content)
	return slices.ContainsFunc([]string{`{"`, "[[", "[{"}, func(start string) bool {
		return strings.HasPrefix(content, start)
	})
}

// skipPart notes a part that could not be read.
func (s *scanner) skipPart(name string, reason error) {
	s.skippedParts = append(s.skippedParts, name+": "+reason.Error())
}

// listSkippedParts names the first of them, and counts the rest.
func (s *scanner) listSkippedParts() []string {
	parts := slices.Compact(s.skippedParts)
	if more := len(parts) - maxPartsNamed; more > 0 {
		return append(parts[:maxPartsNamed], text.Count(more, "more file"))
	}
	return parts
}

// nothingRead explains evidence that gave no item.
func (s *scanner) nothingRead() error {
	s.skippedParts = append(s.skippedParts, s.Unread...)
	if len(s.skippedParts) == 0 && !s.hasText {
		return fmt.Errorf("the input is empty: %w", ErrUnrecognised)
	}
	if len(s.skippedParts) == 0 {
		return ErrUnrecognised
	}
	return fmt.Errorf("nothing in this could be judged (%s); %s", strings.Join(s.listSkippedParts(), " | "), whatToGive)
}
