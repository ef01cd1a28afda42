package text

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/pretty"
)

// MaxDepth is how deep JSON may nest.
const MaxDepth = 512

// indent is one level of indentation.
const indent = "  "

// maxIndented bounds the spaces that indenting may add, which grow with depth.
const maxIndented = 96 << 20

// ErrTooDeep reports JSON that is nested past the limit.
var ErrTooDeep = errors.New("the JSON is nested deeper than the limit of 512 levels")

// CheckDepth guards the JSON readers, which recurse.
func CheckDepth(json string) error {
	if strings.Count(json, "{")+strings.Count(json, "[") <= MaxDepth {
		return nil
	}
	if depth, _ := measure(json); depth > MaxDepth {
		return ErrTooDeep
	}
	return nil
}

// IsJSON reports valid JSON within the limit of depth.
func IsJSON(s string) bool { return CheckDepth(s) == nil && gjson.Valid(s) }

// Object reads s if it is a JSON object. Otherwise the result does not exist.
func Object(s string) gjson.Result {
	object := gjson.Parse(s)
	if object.IsObject() && IsJSON(s) {
		return object
	}
	return gjson.Result{}
}

// Indent lays JSON out for reading, keeping its order and digits. It reports
// false, and returns data as it is, for anything else.
func Indent(data []byte) ([]byte, bool) {
	depth, indentation := measure(data)
	if depth > MaxDepth || indentation > maxIndented || !gjson.ValidBytes(data) {
		return data, false
	}
	return pretty.PrettyOptions(data, &pretty.Options{Indent: indent}), true
}

// measure finds how deep JSON nests, and how many spaces indenting it would add.
func measure[T string | []byte](json T) (deepest, indentation int) {
	var nesting Nesting
	for i := range len(json) {
		c := json[i]
		nesting.Step(c)
		switch {
		case nesting.InString:
		case c == '{' || c == '[':
			deepest = max(deepest, nesting.Depth)
			indentation += 2 * len(indent) * nesting.Depth // the first member's line, and the closing bracket's
		case c == ',':
			indentation += len(indent) * nesting.Depth
		}
	}
	return deepest, indentation
}

// Scalar gives a JSON string's text, and any other value as it was written, so
// that a number keeps its digits. Null and a missing value give "".
func Scalar(value gjson.Result) string {
	switch value.Type {
	case gjson.String:
		return value.Str
	case gjson.Null:
		return ""
	default:
		return value.Raw
	}
}

// QuoteJSON writes s as a JSON string, with <, > and & left as they are.
func QuoteJSON(s string) string {
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string always encodes
	return strings.TrimSuffix(quoted.String(), "\n")
}
