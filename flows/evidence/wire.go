package evidence

import (
	"slices"
	"strings"

	"fhauth/flows/transport"
)

// Wire logs and traces differ only in how they dress HTTP. A dialect takes that
// off, and hands plain HTTP with a direction to a wireStream, which parses it.

// wireDialect reads from the current line on and moves past what it read, or reports false.
type wireDialect func(*wireReader) bool

// wireDialects is the table of them, the most exact first.
var wireDialects = [...]wireDialect{
	(*wireReader).readCurlTrace,
	(*wireReader).readApache,
	(*wireReader).readHTTPClientDebug,
	(*wireReader).readQuotedDump,
	(*wireReader).readArrows,
	(*wireReader).readWget,
	(*wireReader).readJDK,
	(*wireReader).readDotNetLog,
	(*wireReader).readDotNetMessage,
	(*wireReader).readPostmanConsole,
	(*wireReader).readGeneralField,
	(*wireReader).readSection,
	(*wireReader).readPlainRequest,
	(*wireReader).readPlainResponse,
}

// wireReader works through a text's lines.
type wireReader struct {
	*document
	wireCursor

	main      *wireStream
	streams   map[string]*wireStream // by connection or thread, where a log mixes several
	exchanges []*wireExchange

	announced      transport.Request // named ahead of its headers or its response
	announcedAt    int
	overPlainHTTP  bool
	hasApacheBytes bool
	lastOrigin     string            // of the last line that had a prefix
	fileVariables  map[string]string // of a .http file
}

// readHTTPMessages reads raw HTTP, and the traces and wire logs that show it.
func readHTTPMessages(d *document) {
	r := &wireReader{
		document:       d,
		wireCursor:     newWireCursor(d),
		streams:        map[string]*wireStream{},
		fileVariables:  map[string]string{},
		hasApacheBytes: strings.Contains(d.content, `[\r][\n]`) || strings.Contains(d.content, `[\\r][\\n]`),
	}
	r.main = r.stream("")

	r.readLoneHeaders()
	for !r.atEnd() {
		if d.taken[r.at] {
			r.main.current = nil // what follows a command is that command's
			r.at++
			continue
		}

		read := func(dialect wireDialect) bool { return dialect(r) }
		if r.text() == "" || !slices.ContainsFunc(wireDialects[:], read) {
			r.passOver()
		}
	}
	r.addExchanges()
}

func (r *wireReader) stream(name string) *wireStream {
	if r.streams[name] == nil {
		r.streams[name] = &wireStream{reader: r}
	}
	return r.streams[name]
}

// accept takes the current line as understood, and moves on.
func (r *wireReader) accept() {
	r.take(r.at, r.at+1)
	r.at++
}

// passOver moves past a line that is no part of a message. It stays for later
// readers, since it may be an error, unless it only repeats the message.
func (r *wireReader) passOver() {
	line := r.text()
	r.noteFileVariable(line)

	switch {
	case strings.HasPrefix(line, "* Connected to "), strings.HasPrefix(line, "== Info: Connected to "):
		r.overPlainHTTP = strings.Contains(line+" ", " port 80 ")
	case strings.HasPrefix(line, "Starting new HTTP"):
		r.overPlainHTTP = strings.HasPrefix(line, "Starting new HTTP connection")
	case strings.HasPrefix(line, "* h2"), strings.HasPrefix(line, "* [HTTP/"):
		if strings.HasSuffix(line, "]") {
			r.take(r.at, r.at+1)
		}
	}
	r.at++
}

// announce remembers a request that becomes an exchange only if more of it follows.
func (r *wireReader) announce(method, address string) {
	r.announced = transport.Request{Method: method, URL: address}
	r.announcedAt = r.at
}

// openAnnounced starts the exchange that was announced a little above, if there is one.
func (r *wireReader) openAnnounced(form wireForm) {
	const reach = 20 // lines
	if request := r.announced; request.URL != "" && r.at-r.announcedAt <= reach {
		r.main.request(form, request.Method, request.URL)
		r.take(r.announcedAt, r.announcedAt+1)
	}
}

func (r *wireReader) addExchanges() {
	var kept []*wireExchange
	hosts := map[string]bool{}
	for _, e := range r.exchanges {
		if !e.finish(r.document) {
			continue
		}
		if last := len(kept) - 1; last >= 0 && e.repeats(kept[last]) {
			kept[last].Response = e.Response
			kept[last].Seen.ResponseBody = e.Seen.ResponseBody
			continue
		}

		kept = append(kept, e)
		if host := e.host(); host != "" {
			hosts[host] = true
		}
	}

	for _, e := range kept {
		e.Incidental = len(hosts) > 1 && e.HasRequest()
		r.add(e.line, e.Item)
	}
}
