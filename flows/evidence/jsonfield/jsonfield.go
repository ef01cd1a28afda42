// Package jsonfield reads the kinds of field that HTTP tools' exports have in common:
// lists of named values, times and statuses.
package jsonfield

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"io"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/logline"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Pairs reads a list of {name, value} or {key, value}, or an object of values.
// It leaves out what is switched off.
func Pairs(list gjson.Result) (pairs transport.Headers) {
	if list.Type != gjson.JSON {
		return nil
	}

	for key, pair := range list.ForEach {
		name, value := readPair(key, pair)
		if name == "" || IsSwitchedOff(pair) {
			continue
		}
		// Copies, so that a header that is kept does not keep a large body with it.
		pairs = append(pairs, transport.Header{Name: strings.Clone(name), Value: strings.Clone(text.Scalar(value))})
	}
	return pairs
}

// readPair reads one element of such a list in a single pass, since a HAR has very many.
func readPair(key, pair gjson.Result) (name string, value gjson.Result) {
	if !pair.IsObject() {
		return key.Str, pair
	}

	for member, inner := range pair.ForEach {
		switch member.Str {
		case "key":
			name = cmp.Or(inner.Str, name)
		case "name":
			name = cmp.Or(name, inner.Str)
		case "value":
			value = inner
		}
	}
	return name, value
}

// IsSwitchedOff reports an element of such a list that its tool would not send.
func IsSwitchedOff(pair gjson.Result) bool {
	if !strings.Contains(pair.Raw, `abled"`) {
		return false // and the many headers of a HAR are spared two searches
	}
	return pair.Get("disabled").Bool() || pair.Get("enabled").Type == gjson.False
}

// EncodeForm writes pairs as a form or a query. Some exporters list them decoded,
// and some as they were sent.
func EncodeForm(pairs transport.Headers) string {
	escape := func(s string) string {
		if decoded, err := url.PathUnescape(s); err == nil {
			s = decoded
		}
		return strings.ReplaceAll(url.QueryEscape(s), url.QueryEscape(capture.Unknown), capture.Unknown)
	}

	fields := make([]string, len(pairs))
	for i, pair := range pairs {
		fields[i] = escape(pair.Name) + "=" + escape(pair.Value)
	}
	return strings.Join(fields, "&")
}

// DecodeBase64 gives a body that was saved in base64, and perhaps compressed as it travelled.
func DecodeBase64(encoded string) string {
	decoded, _ := base64.StdEncoding.DecodeString(encoded) // a clipped text gives its start
	if unzipped, err := gzip.NewReader(bytes.NewReader(decoded)); err == nil {
		decoded, _ = io.ReadAll(io.LimitReader(unzipped, jsonstream.MaxString))
	}
	return string(decoded)
}

// ReadTime sets when a request was sent, from text or from a count since 1970.
func ReadTime(item *capture.Item, value gjson.Result, out *readers.Output) {
	const (
		minSeconds      = 1e9
		minMilliseconds = 1e12
		maxMilliseconds = 1e13
		minMicroseconds = 1e15
		maxNanoseconds  = 1e19
	)

	written := text.Scalar(value)
	if written == "" {
		return
	}

	count := value.Float()
	for count >= minMicroseconds && count < maxNanoseconds {
		count /= 1000
	}

	exact, err := time.Parse(time.RFC3339, written)
	switch {
	case err == nil:
		item.Sent = exact
	case count >= minMilliseconds && count < maxMilliseconds:
		item.Sent = time.UnixMilli(int64(count)).UTC()
	case count >= minSeconds && count < 10*minSeconds:
		item.Sent = time.Unix(int64(count), 0).UTC()
	default:
		var zoned bool
		item.Sent, zoned = logline.Time([]byte(written), out.Now)
		if !item.Sent.IsZero() && !zoned {
			out.Note("The export's times name no zone, and are taken as UTC.")
		}
	}

	if item.Sent.IsZero() {
		item.Seen.TimeUnread = true
		out.NoteUnread("The time of a request could not be read.")
	}
}

// Status reads 401, "401" or "401 Unauthorized". It gives 0 if no response came.
func Status(value gjson.Result, out *readers.Output) int {
	written, _, _ := strings.Cut(strings.TrimSpace(text.Scalar(value)), " ")
	status, err := strconv.ParseFloat(cmp.Or(written, "0"), 64)
	switch {
	case err == nil && status >= 100 && status < 1000:
		return int(status)
	case err != nil || status > 0:
		out.NoteUnread("The status of a response could not be read.")
	}
	return 0
}
