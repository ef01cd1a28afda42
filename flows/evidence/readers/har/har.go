// Package har reads HTTP archives, as browsers and proxies export them.
package har

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
)

// export keeps nothing from one file to the next.
type export struct{}

// New gives the reader of HAR files.
func New() readers.Export { return export{} }

// Knows recognises a HAR file, its log, its list of entries or one entry.
func (export) Knows(head string) bool {
	// Most values are spared the searches below.
	if !strings.Contains(head, `"url"`) && !strings.Contains(head, `"entries"`) && !strings.Contains(head, `"pages"`) {
		return false
	}

	value := gjson.Parse(head)
	if value.IsArray() {
		return isEntry(value.Get("0"))
	}

	log := value.Get("log")
	hasLog := log.Get("entries").IsArray() || (log.Get("creator").IsObject() && log.Get("pages").IsArray())
	return hasLog || isEntry(value) || isEntry(value.Get("entries.0"))
}

func isEntry(value gjson.Result) bool {
	request := value.Get("request")
	if request.Get("url").Type != gjson.String {
		return false
	}
	return value.Get("startedDateTime").Exists() || request.Get("headers.0.name").Exists()
}

// file is the reading of one HAR file.
type file struct {
	json *jsonstream.Reader
	out  *readers.Output

	creator     string // the exporter's name, in lower case
	unsanitised bool   // an entry had a header that sanitising removes
	entries     int    // that were whole
	kept        int
}

// Finish has nothing to hand over.
func (export) Finish(*readers.Output) {}

// Read takes one entry at a time, so memory does not grow with the file.
func (export) Read(json *jsonstream.Reader, out *readers.Output) error {
	out.NoteForm("HAR file")
	f := &file{json: json, out: out}
	if json.Peek() == '[' {
		f.readEntries()
	} else {
		f.readObject(0)
	}

	err := json.Err()
	switch {
	case err != nil && !errors.Is(err, jsonstream.ErrDamaged):
		return err
	case f.kept > 0 && err != nil:
		out.Damage = describeDamage(f.entries)
	case f.kept > 0:
	case err != nil:
		return errors.New("the HAR file is damaged or cut off before any call to FinHub's API; ask for it again")
	case f.entries > 0:
		return errors.New("the HAR file has no call to FinHub's API; record it again while the request fails")
	default:
		return errors.New("the HAR file has no entries; record it again while the request fails")
	}
	return nil
}

func describeDamage(entries int) string {
	if entries == 0 {
		return "The HAR file is damaged or cut off in its first entry, so the rest is unknown."
	}
	return fmt.Sprintf("The HAR file is damaged or cut off after entry %d, so the rest is unknown.", entries)
}

// readObject reads the file's outer object, its log, or an entry that stands alone.
func (f *file) readObject(depth int) {
	var lone entry
	for name := range f.json.Members() {
		switch {
		case name == "log" && depth == 0:
			f.readObject(depth + 1)
		case name == "creator":
			f.creator = strings.ToLower(f.value().Get("name").Str)
		case name == "entries":
			f.readEntries()
		default:
			f.readMember(&lone, name)
		}
	}

	if lone.hasRequest {
		f.keepEntry(&lone, false) // the customer picked it out
		f.countEntry()
	}
}

func (f *file) readEntries() {
	for range f.json.Elements() {
		var e entry
		for name := range f.json.Members() {
			f.readMember(&e, name)
		}

		switch {
		case !e.hasRequest:
		case e.isForeign():
			f.out.Skipped++
		default:
			f.keepEntry(&e, true)
		}
		f.countEntry()
	}
}

func (f *file) countEntry() {
	if f.json.Err() == nil {
		f.entries++
	}
}

func (f *file) keepEntry(e *entry, incidental bool) {
	item := f.item(e)
	item.Incidental = incidental
	f.kept++
	f.out.Keep(item)
}
