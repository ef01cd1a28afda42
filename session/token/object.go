package token

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
	"github.com/tidwall/pretty"

	"fhauth/session/text"
)

// Member is one name and value of a JSON object.
type Member struct {
	Name    string
	Value   gjson.Result
	rawName string // the name as written
}

// Object is a JSON object as it was written: in order, with its duplicates and
// its exact digits, all of which a map would lose.
type Object []Member

func startsObject(s string) bool {
	rest, ok := strings.CutPrefix(strings.TrimSpace(s), "{")
	if !ok {
		return false
	}

	rest = strings.TrimSpace(rest)
	return rest == "" || rest[0] == '"' || rest[0] == '}'
}

// readObject returns the members that are complete, and whether all were.
func readObject(s string) (object Object, whole bool) {
	if !startsObject(s) {
		return nil, false
	}

	const maxPreallocated = 32
	object = make(Object, 0, min(strings.Count(s, ",")+1, maxPreallocated))
	whole = gjson.Valid(s)
	gjson.Parse(s).ForEach(func(key, value gjson.Result) bool {
		if !whole && isCutMember(s, key, value) {
			return false
		}
		object = append(object, Member{Name: key.Str, Value: value, rawName: key.Raw})
		return true
	})
	return object, whole
}

func isCutMember(json string, key, value gjson.Result) bool {
	// A number at the very end may have lost digits.
	cutNumber := value.Type == gjson.Number && strings.HasSuffix(json, value.Raw)
	return cutNumber || !gjson.Valid(key.Raw) || !gjson.Valid(value.Raw)
}

// Get finds a member by its exact name. Of duplicates the last counts, as it
// does for most JWT libraries.
func (o Object) Get(name string) (Member, bool) {
	for i := range slices.Backward(o) { // by index, since a Member is large to copy
		if o[i].Name == name {
			return o[i], true
		}
	}
	return Member{}, false
}

// Text is the value of the named member, or "".
func (o Object) Text(name string) string {
	member, _ := o.Get(name)
	return member.Text()
}

// Duplicates lists the names that stand more than once.
func (o Object) Duplicates() []string {
	const maxPreallocated = 8
	var names []string
	seen := make(map[string]int, min(len(o), maxPreallocated))
	for _, m := range o {
		seen[m.Name]++
		if seen[m.Name] == 2 {
			names = append(names, m.Name)
		}
	}
	return names
}

// MarshalJSON writes the object back as it was read.
func (o Object) MarshalJSON() ([]byte, error) {
	if o == nil {
		return []byte("null"), nil
	}
	members := make([]string, len(o))
	for i, m := range o {
		members[i] = m.rawName + ":" + m.Value.Raw
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// Text is a string's text, or the JSON of any other value, on one line.
func (m Member) Text() string {
	if m.Value.Type == gjson.JSON {
		return string(pretty.Ugly([]byte(m.Value.Raw)))
	}
	return text.Scalar(m.Value)
}

// Instant is the value of a time claim.
type Instant struct {
	time.Time
	Milliseconds bool // written in milliseconds where seconds are due
	Quoted       bool // written as a string where a number is due
}

// IsTime reports a claim that the standards define as a time.
func (m Member) IsTime() bool {
	return m.Name == "exp" || m.Name == "nbf" || m.Name == "iat" || m.Name == "auth_time"
}

// Instant reads a time claim, and reports false if it holds no time.
func (m Member) Instant() (Instant, bool) {
	const (
		year385   = -5e10
		year5138  = 1e11 // in seconds; in milliseconds it is 1973
		year10000 = 253402300800

		millisPerSecond = 1000
	)
	if !m.IsTime() {
		return Instant{}, false
	}
	seconds := m.Value.Num
	if m.Value.Type != gjson.Number {
		var err error
		if seconds, err = strconv.ParseFloat(strings.TrimSpace(m.Value.Str), 64); err != nil {
			return Instant{}, false
		}
	}

	at := Instant{Milliseconds: seconds >= year5138, Quoted: m.Value.Type == gjson.String}
	if at.Milliseconds {
		seconds /= millisPerSecond
	}
	inRange := seconds >= year385 && seconds < year10000 // false for NaN too
	if !inRange {
		return Instant{}, false
	}

	millis := int64(math.Round(seconds * millisPerSecond))
	at.Time = time.UnixMilli(millis).UTC()
	return at, true
}

// Time is the named time claim, or the zero time.
func (o Object) Time(name string) time.Time {
	member, ok := o.Get(name)
	if !ok {
		return time.Time{}
	}
	at, _ := member.Instant()
	return at.Time
}
