package wire

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"fhauth/flows/evidence/httptext"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var (
	requestLine = text.Pattern(`^(` + transport.MethodPattern + `) (\S+)( HTTP/[\d.]+)?$`)
	statusLine  = text.Pattern(`^HTTP/[\d.]+ ([1-5]\d\d)\b`)
)

type direction int

const (
	sent direction = iota
	received
)

// stream parses the messages of one connection, thread or paste.
type stream struct {
	reader  *reader
	current *exchange

	// For feed, in each direction.
	partialLine [2][]byte
	inHead      [2]bool

	block *arrowBlock
}

// open starts an exchange at the reader's line.
func (s *stream) open(form notation) *exchange {
	r := s.reader
	s.current = &exchange{form: form, line: r.At, overPlainHTTP: r.overPlainHTTP}
	r.exchanges = append(r.exchanges, s.current)
	r.announced = transport.Request{}
	return s.current
}

func (s *stream) request(form notation, method, target string) {
	e := s.open(form)
	e.Request.Method = method
	e.Request.URL = target
}

// status starts a response. Its headers may have come first.
func (s *stream) status(form notation, status int) {
	if s.current == nil || s.current.isAnswered() {
		s.open(form)
	}

	e := s.current
	if e.Response == nil || e.Response.Status != 0 {
		e.Response = &transport.Response{}
	}
	e.Response.Status = status
	e.answeredAt = s.reader.At
}

// restate gives a status that the current exchange may have already.
func (s *stream) restate(form notation, status int) {
	if e := s.current; e == nil || e.Response == nil || e.Response.Status != status {
		s.status(form, status)
	}
}

// startLine reads a request line or a status line.
func (s *stream) startLine(form notation, line string) bool {
	if match := statusLine().FindStringSubmatch(line); match != nil {
		s.status(form, number(match[1]))
		s.current.isTunnel = strings.Contains(strings.ToLower(line), "connection established")
		return true
	}
	if match := requestLine().FindStringSubmatch(line); match != nil {
		s.request(form, match[1], match[2])
		return true
	}
	return false
}

// headerLine reads a header of the current exchange.
func (s *stream) headerLine(direction direction, line string) bool {
	header, ok := parseHeader(line)
	if ok && s.current != nil {
		s.current.addHeader(direction, header)
	}
	return ok && s.current != nil
}

func (s *stream) body(direction direction, data string) {
	if s.current != nil {
		s.current.bodies[direction] = append(s.current.bodies[direction], data...)
	}
}

// feed reads bytes as they went over the connection, in pieces of any size. It
// reports false if they belong to no message.
func (s *stream) feed(form notation, direction direction, data string) bool {
	for data != "" {
		if !s.inHead[direction] && !httptext.StartsMessage(data) {
			s.body(direction, data)
			break
		}

		piece, rest, ended := strings.Cut(data, "\n")
		data = rest
		s.inHead[direction] = true
		s.partialLine[direction] = append(s.partialLine[direction], piece...)
		if !ended {
			break
		}

		line := strings.TrimSpace(string(s.partialLine[direction]))
		s.partialLine[direction] = nil
		s.inHead[direction] = line != ""
		if !s.startLine(form, line) {
			s.headerLine(direction, line)
		} else if direction == sent {
			s.current.isVerbatim = true
		}
	}
	return s.current != nil
}

// parseHeader tells a header from a time, a URL or a line such as "Response:".
// It allows HTTP/2's pseudo-headers.
func parseHeader(line string) (header transport.Header, ok bool) {
	line = strings.TrimSpace(line)
	plain := strings.TrimPrefix(line, ":")
	name, value, found := strings.Cut(plain, ":")
	name = strings.TrimSpace(name)
	hasName := found && transport.IsHeaderName(name) && unicode.IsLetter(rune(name[0]))
	if !hasName || strings.HasPrefix(value, "//") {
		return transport.Header{}, false
	}

	header = transport.Header{Name: line[:len(line)-len(plain)] + name, Value: strings.TrimSpace(value)}
	isRemark := name == "curl" || strings.HasSuffix(name, "Error") || strings.HasSuffix(name, "Exception")
	isRemark = isRemark && !strings.Contains(name, "-")
	return header, !isRemark && (header.Value != "" || isSurelyHeaderName(header.Name))
}

// isSurelyHeaderName reports a name that no sentence or label would start with.
func isSurelyHeaderName(name string) bool {
	switch strings.ToLower(name) {
	case "host", "authorization", "date", "platform", "deviceid", "accept", "connection", "cookie", "origin", "referer",
		"server", "vary", "priority", "pragma", "expires", "etag", "location", "via", "dnt", "te",
		":authority", ":method", ":path", ":scheme", ":status":
		return true
	}
	return strings.Contains(name, "-") && transport.IsHeaderName(name) && unicode.IsLetter(rune(name[0]))
}

func (e *exchange) addHeader(direction direction, header transport.Header) {
	if direction == received {
		e.Response = cmp.Or(e.Response, &transport.Response{})
	}

	switch {
	case header.Name == ":method":
		e.Request.Method = header.Value
	case header.Name == ":path":
		e.Request.URL = cmp.Or(e.Request.URL, header.Value)
	case header.Name == ":authority":
		e.authority = header.Value
	case header.Name == ":scheme":
		e.overPlainHTTP = header.Value == "http"
	case direction == sent:
		e.Request.Headers = append(e.Request.Headers, header)
	case header.Name == ":status":
		e.Response.Status = number(header.Value)
	default:
		e.Response.Headers = append(e.Response.Headers, header)
	}
}

// number is 0 for what is no number.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
