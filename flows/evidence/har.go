package evidence

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// maxHARMessage bounds what is held of one request or response.
const maxHARMessage = 4 << 20

// isHAR knows a HAR file, its log, its list of entries or one entry, by their start.
func isHAR(value gjson.Result) bool {
	if value.IsArray() {
		return isHAREntry(value.Get("0"))
	}

	log := value.Get("log")
	hasLog := log.Get("entries").IsArray() || (log.Get("creator").IsObject() && log.Get("pages").IsArray())
	return hasLog || isHAREntry(value) || isHAREntry(value.Get("entries.0"))
}

func isHAREntry(value gjson.Result) bool {
	request := value.Get("request")
	if request.Get("url").Type != gjson.String {
		return false
	}
	return value.Get("startedDateTime").Exists() || request.Get("headers.0.name").Exists()
}

// harFile is the reading of one HAR file.
type harFile struct {
	*scanner
	json *jsonstream.Reader
	keep func(capture.Item)

	creator     string // the exporter's name, in lower case
	unsanitised bool   // an entry had a header that sanitising removes
	entries     int    // that were whole
	kept        int
}

// harEntry is the JSON of the parts of an entry that are needed.
type harEntry struct {
	started, elapsed, failure gjson.Result
	request, response         gjson.Result

	requestWhole, responseWhole bool
}

// readHAR takes one entry at a time, so memory does not grow with the file.
func (s *scanner) readHAR(json *jsonstream.Reader, keep func(capture.Item)) error {
	s.form("HAR file")
	h := &harFile{scanner: s, json: json, keep: keep}
	if json.Peek() == '[' {
		h.readEntries()
	} else {
		h.readObject(0)
	}

	err := json.Err()
	switch {
	case err != nil && !errors.Is(err, jsonstream.ErrDamaged):
		return err
	case h.kept > 0 && err != nil:
		s.Damage = harDamage(h.entries)
	case h.kept > 0:
	case err != nil:
		return errors.New("the HAR file is damaged or cut off before any call to FinHub's API; ask for it again")
	case h.entries > 0:
		return errors.New("the HAR file has no call to FinHub's API; record it again while the request fails")
	default:
		return errors.New("the HAR file has no entries; record it again while the request fails")
	}
	return nil
}

func harDamage(entries int) string {
	if entries == 0 {
		return "The HAR file is damaged or cut off in its first entry, so the rest is unknown."
	}
	return fmt.Sprintf("The HAR file is damaged or cut off after entry %d, so the rest is unknown.", entries)
}

// readObject reads the file's outer object, its log, or an entry that stands alone.
func (h *harFile) readObject(depth int) {
	var lone harEntry
	for name := range h.json.Members() {
		switch {
		case name == "log" && depth == 0:
			h.readObject(depth + 1)
		case name == "creator":
			creator, _ := h.value()
			h.creator = strings.ToLower(creator.Get("name").Str)
		case name == "entries":
			h.readEntries()
		default:
			h.readMember(&lone, name)
		}
	}

	if lone.request.Exists() {
		h.keepEntry(&lone, false) // the customer picked it out
		h.countEntry()
	}
}

func (h *harFile) readEntries() {
	for range h.json.Elements() {
		var entry harEntry
		foreign := false
		for name := range h.json.Members() {
			if foreign {
				continue
			}
			h.readMember(&entry, name)
			foreign = name == "request" && entry.isForeign()
		}

		if foreign {
			h.skipEntry(&entry)
		} else if entry.request.Exists() {
			h.keepEntry(&entry, true)
		}
		h.countEntry()
	}
}

func (h *harFile) countEntry() {
	if h.json.Err() == nil {
		h.entries++
	}
}

func (h *harFile) readMember(entry *harEntry, name string) {
	switch name {
	case "startedDateTime":
		entry.started, _ = h.value()
	case "time":
		entry.elapsed, _ = h.value()
	case "_error", "_errorMessage":
		entry.failure, _ = h.value()
	case "request":
		entry.request, entry.requestWhole = h.value()
		if h.json.Err() != nil {
			entry.request = gjson.Result{} // half a request would seem to lack things
		}
	case "response":
		entry.response, entry.responseWhole = h.value()
	}
}

func (h *harFile) value() (value gjson.Result, whole bool) {
	raw, whole := h.json.Value(maxHARMessage)
	return gjson.Parse(raw), whole
}

func (h *harFile) keepEntry(entry *harEntry, incidental bool) {
	item := h.item(entry)
	item.Incidental = incidental
	h.kept++
	h.keep(item)
}

// skipEntry passes over a call to someone else. If it holds a secret, such as a
// password that FinHub's reply could repeat, it is handed on for that alone.
// Cookies are not: they are many, and FinHub knows only those that it was sent.
func (h *harFile) skipEntry(entry *harEntry) {
	item := capture.Item{Incidental: true}
	item.Request.Method = entry.request.Get("method").Str
	item.Request.URL = entry.url()
	if data := entry.request.Get("postData"); data.Exists() {
		item.Request.Body, _ = entry.requestBody()
		item.Secrets = secretValues(namedPairs(data.Get("params")))
	}

	for key, pair := range entry.request.Get("headers").ForEach {
		if name, value := namedPair(key, pair); isCredentialHeader(name) {
			header := transport.Header{Name: strings.Clone(name), Value: strings.Clone(text.Scalar(value))}
			item.Request.Headers = append(item.Request.Headers, header)
		}
	}

	_, query, _ := strings.Cut(item.Request.URL, "?")
	hasCredentials := len(item.Secrets) > 0 || len(item.Request.Headers) > 0
	if hasCredentials || holdsSecret(query) || holdsSecret(item.Request.Body) {
		h.keep(item)
		h.kept++
	} else {
		h.Skipped++
	}
}
