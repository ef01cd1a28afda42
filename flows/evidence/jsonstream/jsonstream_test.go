package jsonstream

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"testing/iotest"

	"fhauth/session/testkit"
	"fhauth/session/text"
)

const sample = ` { "skipped" : [ {"a":"}\\"}, "\"]\\\"" ], "n": -1.5 , "kept" : { "a b": [ true, "\\\\\" " ] } }`

func kept(r *Reader) (value string) {
	for name := range r.Members() {
		if name == "kept" {
			value, _ = r.Value(100)
		}
	}
	return value
}

func TestEscapesSurviveAnyBufferBoundary(t *testing.T) {
	for _, r := range []*Reader{FromString(sample), NewReader(iotest.OneByteReader(strings.NewReader(sample)))} {
		testkit.Equal(t, "value", kept(r), `{"a b":[true,"\\\\\" "]}`)
		testkit.Must(t, r.Err())
		testkit.Equal(t, "offset", r.Offset(), int64(len(sample)))
	}
}

func TestEveryCutIsDamage(t *testing.T) {
	for length := range len(sample) {
		r := FromString(sample[:length])
		kept(r)
		testkit.Equal(t, sample[:length], errors.Is(r.Err(), ErrDamaged), true)
	}
}

func TestAClippedStringLeavesValidJSON(t *testing.T) {
	for _, lead := range []string{"", "a"} {
		value, whole := FromString(`["` + lead + strings.Repeat(`\"`, MaxString) + `", 1]`).Value(4 * MaxString)
		testkit.Equal(t, "whole", whole, false)
		testkit.Equal(t, "valid", json.Valid([]byte(value)), true)
		testkit.Equal(t, "clipped", len(value) < MaxString+10, true)
	}
}

func TestAValueEndsAtItsLastBracketHoweverItIsSplit(t *testing.T) {
	const after = ` and {"more":1}`
	for cut := range len(sample) {
		length, closed := End(sample[:cut])
		testkit.Equal(t, sample[:cut], closed, false)
		testkit.Equal(t, sample[:cut], length, cut)

		var nesting text.Nesting
		nesting.Feed(sample[:cut])
		length, closed = nesting.Feed(sample[cut:] + after)
		testkit.Equal(t, sample[cut:], closed, true)
		testkit.Equal(t, sample[cut:], cut+length, len(sample))
	}

	r := FromString(sample + after)
	r.Skip()
	testkit.Equal(t, "buffered", r.Buffered(), len(after))
}
