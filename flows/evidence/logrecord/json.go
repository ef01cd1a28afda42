package logrecord

import (
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/session/token"
)

const maxReply = 16 << 10

func (p *Parser) readJSON(json string) {
	value := gjson.Parse(json)
	if isReply(value) && value.Get("[code,success,error_description].0").Exists() {
		p.Reply = value.Raw
		return
	}
	p.readMembers(value)
}

// readEmbedded reads an object in a line of text: a reply, or the line's own fields.
func (p *Parser) readEmbedded(json string) {
	p.readValue(replyField, gjson.Parse(json))
}

// readMembers reads an object or an array. Named fields count before what a message says.
func (p *Parser) readMembers(holder gjson.Result) {
	if p.depth >= maxDepth {
		return
	}
	p.depth++
	defer func() { p.depth-- }()

	var buffer [4]string
	sentences := buffer[:0]
	isArray := holder.IsArray()
	holder.ForEach(func(key, value gjson.Result) bool {
		f := fieldNamed(key.Str)
		if isArray {
			f, value = element(key.Int(), value)
		}

		p.hasLevel = p.hasLevel || f == levelField
		p.hasMessage = p.hasMessage || f == messageField

		isSentence := f == messageField || f == errorField || key.Str == "request"
		if !p.readValue(f, value) && isSentence && value.Str != "" {
			sentences = append(sentences, value.Str)
		}
		return true
	})

	for _, sentence := range sentences {
		p.read(sentence)
	}
}

// element names a value in an array: Loki writes [time, line], and CloudWatch [{field, value}].
func element(index int64, value gjson.Result) (field, gjson.Result) {
	switch {
	case value.IsObject() && value.Get("field").Exists():
		return fieldNamed(value.Get("field").Str), value.Get("value")
	case value.Type != gjson.String:
		return otherField, value
	case index == 0 && strings.Trim(value.Str, "0123456789") == "":
		return timeField, value
	}
	return messageField, value
}

// readValue reports whether nothing is left to read in the value.
func (p *Parser) readValue(f field, value gjson.Result) bool {
	if f != secretField && IsJSON(value.Str) {
		value = gjson.Parse(value.Str)
	}

	switch {
	case value.Type == gjson.String:
		return p.set(f, value.Str)
	case value.Type == gjson.Number:
		return f == errorField || p.set(f, value.Raw)
	case value.Type != gjson.JSON || f == ignoredField:
	case (f == replyField || f == errorField) && isReply(value), f == replyField && isGrant(value):
		p.Reply = value.Raw
	default:
		p.Dump = p.Dump || f == dumpField
		p.readMembers(value)
	}
	return true
}

// isGrant tells a reply that gives a token out from a request that sends one back, which states no lifetime.
func isGrant(value gjson.Result) bool {
	return len(value.Raw) <= maxReply && value.Get("expires_in").Exists() && token.InReply(value.Raw) != ""
}

// isReply tells a server's error body from a record, a request or a client's error object.
func isReply(value gjson.Result) bool {
	if !value.IsObject() || len(value.Raw) > maxReply {
		return false
	}

	hasWords, hasOther := false, false
	value.ForEach(func(key, member gjson.Result) bool {
		switch key.Str {
		case "message", "msg", "error", "error_description", "errorType", "title", "detail":
			hasWords = true
		case "code", "success", "errors", "details", "suggestions", "field", "attempts", "maxAttempts",
			"lockoutTime", "lockoutDuration", "missingHeaders", "reference":
		case "data":
			hasOther = member.Get("password").Exists()
		default:
			hasOther = true
		}
		return !hasOther
	})
	return hasWords && !hasOther && gjson.Valid(value.Raw)
}
