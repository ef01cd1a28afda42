// Package logrecord reads what the records of a log say of HTTP exchanges,
// whichever program wrote them. Every form is first made into lines, one to a
// record, and a line is read by the names and words in it, not by a format.
package logrecord

import (
	"cmp"
	"net/http"
	"strings"
	"sync"
	"time"

	"fhauth/flows/evidence/logline"
	"fhauth/session/text"
)

// Record is what one line shows. Its strings are parts of the line.
type Record struct {
	Line string

	Time       time.Time
	Zoned      bool
	TimeUnread bool

	ID     string // of the request, which ties its lines together
	Method string
	URL    string // or only a path
	Status int

	StatusUnread bool // a field for the status held something else

	Authorization string   // the header's value
	SessionHeader string   // likewise
	Tokens        []string // those in neither header
	Oversize      bool     // a token was past the limit
	Tenant        string
	TenantHeader  bool // Tenant is named as the header, and so is not the application's own

	Reply string // the server's JSON body
	Error string // the value of a field for an error's message or code

	Structured bool // the request stands in named fields, not in a sentence
	Dump       bool // it holds headers or a request's body

	hasLevel, hasMessage bool // as fields in JSON
	upstream             bool // Status is that of the server behind a proxy

	// Where the line's first token stands. It is most of the line, and holds no words.
	runStart, runEnd int
}

// Parse reads a line.
func (p *Parser) Parse(line string) Record {
	p.Record = Record{Line: line}
	p.findTokens(line)
	p.read(line)
	p.findEmptyBearer(line)
	return p.Record
}

// LooksLogged tells a record from source code or prose that names a request.
func (r *Record) LooksLogged() bool {
	if !r.Time.IsZero() || r.TimeUnread {
		return true
	}
	namesExchange := r.URL != "" && r.Status != 0 && !r.Dump
	return namesExchange && (r.Method != "" || IsJSON(r.Line))
}

// IsWhole reports a log's record of a request, an answer or a token.
func (r *Record) IsWhole() bool {
	return r.LooksLogged() && (r.URL != "" || r.Status != 0 || r.HasToken())
}

// AroundToken gives the line's text before and after its first token.
func (r *Record) AroundToken() [2]string { return [2]string{r.Line[:r.runStart], r.Line[r.runEnd:]} }

// Mentions looks for words outside the line's first token, which may spell any by chance.
func (r *Record) Mentions(words *text.Keywords) bool {
	around := r.AroundToken()
	return words.In(around[0]) || words.In(around[1])
}

var alarms = sync.OnceValue(func() *text.Keywords {
	return text.NewKeywords("err", "exception", "ssl", "x509", "curl: (", "dial tcp")
})

// IsAlarm reports a line with no status that may hold a client's error.
func (r *Record) IsAlarm() bool { return r.Status == 0 && r.Mentions(alarms()) }

// HasToken reports a token in any place.
func (r *Record) HasToken() bool {
	return r.Authorization != "" || r.SessionHeader != "" || len(r.Tokens) > 0
}

// IsEmpty reports a line that says nothing of an exchange or a token.
func (r *Record) IsEmpty() bool {
	namesExchange := r.URL != "" || r.Status != 0 || r.Reply != ""
	holdsPart := r.Dump || r.Oversize || r.HasToken()
	return !namesExchange && !holdsPart
}

// Merge adds what a later line says of the same exchange.
func (r *Record) Merge(later *Record) {
	r.Status = cmp.Or(later.Status, r.Status)
	r.Method = cmp.Or(r.Method, later.Method)
	r.Reply = cmp.Or(later.Reply, r.Reply)
	r.Error = cmp.Or(later.Error, r.Error)
	r.Authorization = cmp.Or(r.Authorization, later.Authorization)
	r.SessionHeader = cmp.Or(r.SessionHeader, later.SessionHeader)
	r.Dump = r.Dump || later.Dump
	r.StatusUnread = r.StatusUnread || later.StatusUnread
	if len(r.Tokens) == 0 {
		r.Tokens = later.Tokens
	}
	if r.Tenant == "" {
		r.Tenant = later.Tenant
		r.TenantHeader = later.TenantHeader
	}
	if r.Dump || r.Status >= http.StatusBadRequest { // only then is the text read again
		r.Line += "\n" + later.Line
	}
}

// maxDepth bounds objects and messages that stand inside each other.
const maxDepth = 8

// Parser reads lines as records.
type Parser struct {
	Record
	now   time.Time
	depth int
	bytes []byte // of a line, kept so that reading a time allocates nothing

	sentences *[]string // if set, gathers the text that is read
}

// NewParser returns a parser for one goroutine. Now gives a year to times that have none.
func NewParser(now time.Time) *Parser { return &Parser{now: now} }

// read reads a line, or a message that is one in its turn.
func (p *Parser) read(line string) {
	line = strings.TrimSpace(line)
	if IsJSON(line) {
		p.readJSON(line)
		return
	}

	if p.sentences != nil {
		*p.sentences = append(*p.sentences, line)
	}
	if p.Time.IsZero() {
		p.bytes = append(p.bytes[:0], line...)
		stamp := logline.Find(p.bytes, p.now)
		p.Time = stamp.Time
		p.Zoned = stamp.Zoned
		p.TimeUnread = stamp.Unread || (p.TimeUnread && stamp.Time.IsZero())
	}
	p.readWords(line)
}

// IsJSON reports a line that starts as a record in JSON does.
func IsJSON(line string) bool {
	if len(line) < 2 || (line[0] != '{' && line[0] != '[') {
		return false
	}
	rest := strings.TrimLeft(line[1:], " \t\r\n")
	return strings.HasPrefix(rest, `"`) || (line[0] == '[' && strings.HasPrefix(rest, "{"))
}

// Shape is the same for paths that differ only in their IDs and their query.
func Shape(url string) uint64 {
	const offsetBasis, prime = 14695981039346656037, 1099511628211 // of FNV-1a

	url, _, _ = strings.Cut(url, "?")
	shape := uint64(offsetBasis)
	for segment := range strings.SplitSeq(url, "/") {
		shape *= prime
		if isID(segment) {
			continue
		}
		for i := range len(segment) {
			shape = (shape ^ uint64(segment[i])) * prime
		}
	}
	return shape
}

// isID reports a number, a UUID, or a number after a prefix such as "wal-".
func isID(segment string) bool {
	const maxPrefix = 4
	if dash := strings.IndexByte(segment, '-'); dash >= 0 && dash <= maxPrefix {
		if strings.Trim(segment[:dash], "abcdefghijklmnopqrstuvwxyz") == "" {
			segment = segment[dash+1:]
		}
	}

	hasDigit := false
	for i := range len(segment) {
		switch c := segment[i]; {
		case c >= '0' && c <= '9':
			hasDigit = true
		case c != '-' && (c < 'a' || c > 'f'):
			return false
		}
	}
	return hasDigit
}

// Detach copies the strings, so that a record that is kept does not keep its whole block.
func (r *Record) Detach() {
	const maxKept = 16 << 10
	r.Line = r.Line[:min(len(r.Line), maxKept)]
	r.runStart = min(r.runStart, maxKept)
	r.runEnd = min(r.runEnd, maxKept)
	for _, s := range []*string{
		&r.Line, &r.ID, &r.Method, &r.URL, &r.Authorization, &r.SessionHeader, &r.Tenant, &r.Reply, &r.Error,
	} {
		*s = strings.Clone(*s)
	}
	for i, raw := range r.Tokens {
		r.Tokens[i] = strings.Clone(raw)
	}
}
