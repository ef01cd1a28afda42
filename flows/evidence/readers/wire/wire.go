// Package wire reads raw HTTP, and the traces and wire logs that show it. They differ
// only in how they dress it. A dialect takes that off, and hands plain HTTP with a
// direction to a stream, which parses it.
package wire

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/httptext"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/variables"
	"fhauth/flows/transport"
)

// reader works through a text's lines.
type reader struct {
	*readers.Pass
	httptext.Cursor

	main      *stream
	streams   map[string]*stream // by connection or thread, where a log mixes several
	exchanges []*exchange

	announced      transport.Request // named ahead of its headers or its response
	announcedAt    int
	overPlainHTTP  bool
	hasApacheBytes bool
	belowCommand   bool   // an earlier reader used a line above
	lastOrigin     string // of the last line that had a prefix
	template       template
}

// Read adds an exchange for each request or lone response.
func Read(p *readers.Pass) {
	r := &reader{
		Pass:           p,
		Cursor:         httptext.NewCursor(p),
		streams:        map[string]*stream{},
		template:       template{Resolver: variables.NewResolver(".http", &p.Remarks)},
		hasApacheBytes: slices.ContainsFunc(p.Lines, showsApacheBytes),
	}
	r.main = r.stream("")

	r.readLoneHeaders()
	for !r.AtEnd() {
		if p.Used(r.At) {
			r.main.current = nil // what follows a command is that command's
			r.belowCommand = true
			r.At++
			continue
		}

		read := func(dialect dialect) bool { return dialect.read(r) }
		if r.Text() == "" || !slices.ContainsFunc(dialects[:], read) {
			r.passOver()
		}
	}
	r.addExchanges()
}

func (r *reader) stream(name string) *stream {
	if r.streams[name] == nil {
		r.streams[name] = &stream{reader: r}
	}
	return r.streams[name]
}

// accept takes the current line as understood, and moves on.
func (r *reader) accept() {
	r.Use(r.At, r.At+1)
	r.At++
}

// passOver moves past a line that is no part of a message. It stays for later
// readers, since it may be an error, unless it only repeats the message.
func (r *reader) passOver() {
	line := r.Text()
	r.noteFileVariable(line)

	switch {
	case strings.HasPrefix(line, "* Connected to "), strings.HasPrefix(line, "== Info: Connected to "):
		r.overPlainHTTP = strings.Contains(line+" ", " port 80 ")
	case strings.HasPrefix(line, "Starting new HTTP"):
		r.overPlainHTTP = strings.HasPrefix(line, "Starting new HTTP connection")
	case strings.HasPrefix(line, "* h2"), strings.HasPrefix(line, "* [HTTP/"):
		if strings.HasSuffix(line, "]") {
			r.Use(r.At, r.At+1)
		}
	}
	r.At++
}

// announce remembers a request that becomes an exchange only if more of it follows.
func (r *reader) announce(method, address string) {
	r.announced = transport.Request{Method: method, URL: address}
	r.announcedAt = r.At
}

// openAnnounced starts the exchange that was announced a little above, if there is one.
func (r *reader) openAnnounced(form notation) {
	const reach = 20 // lines
	if request := r.announced; request.URL != "" && r.At-r.announcedAt <= reach {
		r.main.request(form, request.Method, request.URL)
		r.Use(r.announcedAt, r.announcedAt+1)
	}
}

func (r *reader) addExchanges() {
	var kept []*exchange
	hosts := map[string]bool{}
	for _, e := range r.exchanges {
		if !e.finish(r.Pass) {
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
		r.Add(e.line, e.Item)
	}
}
