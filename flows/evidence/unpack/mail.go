package unpack

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"strings"

	"fhauth/flows/evidence/decode"
	"fhauth/session/text"
)

// openText reads a mail or a saved page, and hands over any other text as it is.
func (w *walker) openText(part Part, start string) error {
	if isSavedPage(start) {
		page, err := hold(part, errTextTooLong)
		if err != nil {
			return err
		}
		return w.Read(part.inner(strings.NewReader(htmlText(text.Decode(page))), 0, part.Name))
	}

	header := mailHeader(start)
	if date, err := header.Date(); err == nil && header.Get("From") != "" {
		part.Mailed = date
	}
	if header.Get("MIME-Version") == "" && header.Get("Content-Transfer-Encoding") == "" {
		return w.Read(part)
	}

	if isPasted := !strings.Contains(strings.TrimSpace(start), "\n"); isPasted {
		pasted, err := hold(part, errTextTooLong)
		if err != nil {
			return err
		}
		part.Reader = strings.NewReader(decode.LineEnds(string(pasted)))
	}
	return w.openMail(part)
}

// mailHeader reads the header that a text starts with, or gives nil.
func mailHeader(start string) mail.Header {
	firstWord, _, _ := strings.Cut(start, " ")
	if !strings.HasSuffix(firstWord, ":") && firstWord != "From" {
		return nil
	}

	message, err := readMessage(strings.NewReader(decode.LineEnds(start)))
	if err != nil {
		return nil
	}
	return message.Header
}

// readMessage passes over the line that a mailbox file puts first.
func readMessage(r io.Reader) (*mail.Message, error) {
	buffered := bufio.NewReader(r)
	if start, _ := buffered.Peek(len("From ")); string(start) == "From " {
		_, _ = buffered.ReadSlice('\n')
	}
	return mail.ReadMessage(buffered)
}

func (w *walker) openMail(part Part) error {
	message, err := readMessage(part)
	if err != nil {
		return errDamaged
	}
	if date, err := message.Header.Date(); err == nil {
		part.Mailed = date
	}

	w.Opened("mail")
	m := &mailWalker{walker: w}
	m.visitEntity(textproto.MIMEHeader(message.Header), part.inner(message.Body, 0, "the mail's text"), false)
	return nil
}

// mailWalker is the reading of one message.
type mailWalker struct {
	*walker
	bodies      int // that had any text
	attachments int
}

// visitEntity reads one node of a message. In a repeat, which is another rendering
// of a body that has been read, only attachments count.
func (m *mailWalker) visitEntity(header textproto.MIMEHeader, part Part, isRepeat bool) {
	part.mimeTree++
	if part.mimeTree > maxMIMEDepth {
		m.fatal = errMIMETooDeep
	}
	if !m.count(1, 0) {
		return
	}

	kind, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	disposition, details, _ := mime.ParseMediaType(header.Get("Content-Disposition"))
	fileName := cmp.Or(details["filename"], parameters["name"])
	isText := kind == "" || kind == "text/plain" || kind == "text/html"
	isBody := isText && fileName == "" && disposition != "attachment"
	part.Reader = transferDecoder(header.Get("Content-Transfer-Encoding"), part.Reader)

	var err error
	switch {
	case strings.HasPrefix(kind, "multipart/"):
		err = m.readMultipart(part, kind, parameters["boundary"], isRepeat)
	case isBody && isRepeat, strings.HasSuffix(kind, "-signature"):
	case isBody:
		err = m.readBody(part, kind, parameters)
	default:
		m.attachments++
		decoded, _ := new(mime.WordDecoder).DecodeHeader(fileName) // a name that is lost gives way to a number
		part.Name = safeName(decoded, m.attachments)
		if kind == "message/rfc822" {
			err = m.openMail(part)
		} else {
			m.visit(part)
		}
	}

	if err != nil && !m.stopped() {
		m.Unread(part.Name, err)
	}
}

func (m *mailWalker) readMultipart(part Part, kind, boundary string, isRepeat bool) error {
	bodiesBefore := m.bodies
	children := multipart.NewReader(part.Reader, boundary)
	for !m.stopped() {
		child, err := children.NextRawPart()
		if err == io.EOF { // not errors.Is: a wrapped one means that the last boundary is missing
			return nil
		}
		if err != nil {
			return errDamaged
		}

		repeats := kind == "multipart/alternative" && m.bodies > bodiesBefore
		m.visitEntity(child.Header, part.inner(child, 0, part.Name), isRepeat || repeats)
	}
	return nil
}

func (m *mailWalker) readBody(part Part, kind string, parameters map[string]string) error {
	data, err := hold(part, errTextTooLong)
	if errors.Is(err, errTextTooLong) {
		return err
	}
	if err != nil {
		m.Unread(part.Name, errDamaged)
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return nil
	}

	content := text.DecodeAs(data, parameters["charset"])
	if kind == "text/html" {
		content = htmlText(content)
	} else if strings.EqualFold(parameters["format"], "flowed") {
		content = unflow(content, strings.EqualFold(parameters["delsp"], "yes"))
	}

	m.bodies++
	return m.Read(part.inner(strings.NewReader(content), 0, part.Name))
}

func transferDecoder(encoding string, r io.Reader) io.Reader {
	switch strings.ToLower(encoding) {
	case "quoted-printable":
		return quotedprintable.NewReader(r)
	case "base64":
		return base64.NewDecoder(base64.StdEncoding, r)
	}
	return r
}

// unflow joins the lines that format=flowed broke (RFC 3676). Each ends in a space.
func unflow(content string, deleteSpace bool) string {
	var out strings.Builder
	continues := false
	for line := range strings.SplitSeq(decode.LineEnds(content), "\n") {
		words := strings.TrimLeft(line, ">")
		marks := line[:len(line)-len(words)]
		words = strings.TrimPrefix(words, " ")
		if !continues && marks != "" {
			out.WriteString(marks + " ")
		}

		continues = strings.HasSuffix(words, " ") && words != "-- "
		switch {
		case !continues:
			words += "\n"
		case deleteSpace:
			words = strings.TrimSuffix(words, " ")
		}
		out.WriteString(words)
	}
	return out.String()
}
