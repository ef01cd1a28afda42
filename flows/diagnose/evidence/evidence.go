// Package evidence reads what a customer sent: a token, a curl command, raw
// HTTP, curl's trace, a HAR file or a log. It recognises the form by itself, and
// runs nothing.
package evidence

import (
	"bytes"
	"context"
	"crypto/x509"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

// maxText is the size above which text is taken for a log, and streamed.
const maxText = 4 << 20

// ErrUnrecognised reports input in which there is nothing to judge.
var ErrUnrecognised = errors.New("this is not recognised as evidence, and holds no token; give a token, a sign-in reply, a curl command, " +
	"a raw HTTP request or response, curl -v output, a HAR file, or a log with tokens in it")

// Item is one thing to judge: an exchange or a part of one, a token on its own,
// or a client certificate.
type Item struct {
	transport.Exchange

	Token       string
	Uses        int       // of the token, in a log; Sent is the last of them
	FirstUse    time.Time // zero if the log has no times
	Tenant      string    // sent beside the token, as far as that can be seen
	Certificate *x509.Certificate
	Mailed      time.Time // the date of the mail that it came in

	Incidental    bool     // it may have nothing to do with FinHub
	HeadersUnseen bool     // the request had headers that the evidence does not show
	BodyUnseen    bool     // and likewise a body
	NoCertificate bool     // a command that names no client certificate
	Variables     []string // left for the shell to fill in, such as $TOKEN
	Secrets       []string // found outside the exchange, such as a passphrase
}

// Summary says what the evidence was.
type Summary struct {
	Forms  []string // such as "curl command"
	Notes  []string // what was assumed
	Damage string   // why a part could not be read
}

// scanner is one reading of some evidence.
type scanner struct {
	Summary
	now   time.Time // gives a year to log lines that have none
	sink  func(Item)
	items int

	mailed  time.Time
	hearsay *transport.Failure // a failure that is only spoken of
}

func (s *scanner) emit(item Item) {
	s.items++
	item.Mailed = s.mailed
	s.sink(item)
}

func (s *scanner) form(name string) {
	if !slices.Contains(s.Forms, name) {
		s.Forms = append(s.Forms, name)
	}
}

func (s *scanner) note(note string) {
	if !slices.Contains(s.Notes, note) {
		s.Notes = append(s.Notes, note)
	}
}

// Scan hands each item in r to sink. Size is r's length, or 0 if unknown.
func Scan(ctx context.Context, r io.Reader, size int64, now time.Time, sink func(Item)) (Summary, error) {
	s := &scanner{now: now, sink: sink}
	r = text.NewReader(cancellable{ctx, r})
	head, err := io.ReadAll(io.LimitReader(r, maxText+1))
	switch har := harOffset(head); {
	case err != nil:
	case bytes.HasPrefix(head, []byte("\x1f\x8b")), bytes.HasPrefix(head, []byte("PK\x03\x04")):
		err = errors.New("this is a compressed file; unpack it first, or pipe it through zcat")
	case har >= 0:
		err = s.readHAR(io.MultiReader(bytes.NewReader(head[har:]), r), size)
	case len(head) > maxText:
		err = s.readLog(io.MultiReader(bytes.NewReader(head), r), logBuffer, nil)
	default:
		err = s.readText(text.Decode(head))
	}
	if err == nil && s.items == 0 {
		err = ErrUnrecognised
	}
	return s.Summary, err
}

type cancellable struct {
	ctx context.Context //nolint:containedctx // io.Reader has no other way to take one
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

// readText reads a paste or a mail: first its exchanges, then the tokens in
// whatever else it says.
func (s *scanner) readText(content string) error {
	s.mailed, content = mailDate(content), unwrapMail(content)
	if strings.Contains(content, "=> Send header, ") {
		return errors.New("curl's --trace output is not read; ask for that of curl -v")
	}
	if trimmed := strings.TrimSpace(content); strings.HasPrefix(trimmed, `{"`) || strings.HasPrefix(trimmed, "[[") || strings.HasPrefix(trimmed, "[{") {
		if err := text.CheckDepth(trimmed); err != nil {
			return err
		}
	}
	if har := harOffset([]byte(content)); har >= 0 { // it was an attachment
		return s.readHAR(strings.NewReader(content[har:]), 0)
	}
	if s.readCertificate(content) {
		return nil
	}
	items, rest := s.readExchanges(token.Unwrap(tidy(content)))
	var known strings.Builder
	for _, item := range items {
		known.WriteString(item.Request.Headers.String())
		s.emit(item)
	}
	inExchange := func(raw string) bool { return strings.Contains(known.String(), raw) }
	if err := s.readLog(strings.NewReader(rest), len(rest)+1, inExchange); err != nil {
		return err
	}
	if s.items > 0 {
		return nil
	}
	t, err := token.Find(content)
	switch {
	case err == nil:
		s.form("token")
		s.emit(Item{Token: t.Raw})
	case !errors.Is(err, token.ErrNotFound):
		return err
	case s.hearsay != nil:
		s.form("connection error")
		s.emit(Item{Exchange: transport.Exchange{Failure: s.hearsay}})
	}
	return nil
}

func (s *scanner) readCertificate(content string) bool {
	if !strings.HasPrefix(strings.TrimSpace(content), "-----BEGIN") {
		return false
	}
	for _, block := range text.PEMBlocks(content) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			s.form("client certificate")
			s.emit(Item{Certificate: certificate})
			return true
		}
	}
	return false
}
