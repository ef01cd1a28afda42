package evidence

import (
	"bufio"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

const maxHAR = 512 << 20

var (
	errHARTooLarge = errors.New("the HAR file is larger than the limit of 512 MiB; record only the failing part, or export it without content")
	harStart       = text.Pattern(`\{\s*"log"\s*:\s*\{\s*"(?:version|creator|entries|pages|browser|comment|_\w+)"`)
)

// harOffset finds where a HAR file begins, after any words or a code fence, or gives -1.
func harOffset(head []byte) int {
	if match := harStart().FindIndex(head[:min(len(head), 4096)]); match != nil {
		return match[0]
	}
	return -1
}

func knowsHAR(head []byte) bool { return harOffset(head) >= 0 }

type harHeaders []struct{ Name, Value string }

type harEntry struct {
	StartedDateTime string
	Time            float64
	Request         struct {
		Method, URL string
		Headers     harHeaders
		Cookies     harHeaders
		BodySize    int
		PostData    struct{ Text string }
	}
	Response struct {
		Status      int
		Headers     harHeaders
		Cookies     harHeaders
		Content     struct{ Text, Encoding string }
		Error       string `json:"_error"`       // Chrome's
		FailureText string `json:"_failureText"` // Playwright's
	}
}

// readHAR decodes one entry at a time, so memory does not grow with the file.
func (s *scanner) readHAR(r io.Reader, size int64) error {
	if size > maxHAR {
		return errHARTooLarge
	}
	s.form("HAR file")
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4096)
	_, _ = buffered.Discard(harOffset(head))
	decoder := json.NewDecoder(&clipper{r: buffered})
	err := seekEntries(decoder)
	for err == nil && decoder.More() {
		var entry harEntry
		err = decoder.Decode(&entry)
		if _, odd := errors.AsType[*json.UnmarshalTypeError](err); odd || err == nil {
			err = nil // recorders differ in the fields that are not needed
			s.emit(entry.item())
		}
	}
	if err == nil {
		_, err = decoder.Token() // the end of the list, unless the file is cut off
	}
	switch {
	case errors.Is(err, errHARTooLarge), errors.Is(err, text.ErrTooDeep), errors.Is(err, context.Canceled):
		return err
	case s.items == 0 && err == nil:
		return errors.New("the HAR file has no entries; record it again while the request fails")
	case s.items == 0:
		return errors.New("the HAR file is damaged or cut off before its first entry; ask for it again")
	case err != nil:
		s.Damage = fmt.Sprintf("The HAR file is damaged or cut off after entry %d, so the rest is unknown.", s.items)
	}
	return nil
}

// seekEntries reads up to the first entry of log.entries.
func seekEntries(decoder *json.Decoder) error {
	for range 3 { // { "log" {
		if _, err := decoder.Token(); err != nil {
			return err
		}
	}
	for {
		name, err := decoder.Token()
		if err != nil {
			return err
		}
		if name == "entries" {
			_, err = decoder.Token()
			return err
		}
		if err := decoder.Decode(new(json.RawMessage)); err != nil {
			return err
		}
	}
}

func (e *harEntry) item() Item {
	item := Item{Incidental: true, Seen: Whole}
	item.Seen.Sanitised = true
	if e.Request.PostData.Text == "" && e.Request.BodySize != 0 {
		item.Seen.Body = None
	}
	item.Request = transport.Request{Method: e.Request.Method, URL: e.Request.URL, Headers: e.Request.Headers.list(), Body: e.Request.PostData.Text}
	if sent, err := time.Parse(time.RFC3339, e.StartedDateTime); err == nil {
		item.Sent, item.Received = sent, sent.Add(time.Duration(min(max(e.Time, 0), 1e9)*float64(time.Millisecond)))
	}
	for _, cookie := range append(e.Request.Cookies, e.Response.Cookies...) {
		if len(cookie.Value) > 5 {
			item.Secrets = append(item.Secrets, cookie.Value)
		}
	}
	if e.Response.Status < 100 {
		// The browser itself aborts a request when the page moves on.
		if reason := cmp.Or(e.Response.Error, e.Response.FailureText); !strings.Contains(reason, "ABORTED") {
			item.Failure = connectionFailure(reason)
		}
		return item
	}
	body := []byte(e.Response.Content.Text)
	if e.Response.Content.Encoding == "base64" {
		body, _ = base64.StdEncoding.DecodeString(e.Response.Content.Text) // a clipped text gives its start
	}
	item.Response = &transport.Response{Status: e.Response.Status, Headers: e.Response.Headers.list(), Body: body}
	return item
}

func (h harHeaders) list() (headers transport.Headers) {
	for _, header := range h {
		if !strings.HasPrefix(header.Name, ":") { // HTTP/2's own
			headers = append(headers, transport.Header(header))
		}
	}
	return headers
}
