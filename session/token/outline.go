package token

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"hash/maphash"
	"strings"
	"time"
)

const (
	usualPayload  = 768 // bytes; a longer one is decoded on the heap
	secondsDigits = 10
	blankMark     = '\\' // which no payload that is outlined holds
)

// Outline hashes a JWT without its signature, its times and its IDs, so that
// tokens that an issuer made alike have the same one. Their header, structure,
// issuer, tenant and lifetime are then equal. It reports false unless the token
// is plainly written, and in date from first to last. It seldom allocates.
func Outline(seed maphash.Seed, raw string, first, last time.Time) (outline uint64, ok bool) {
	header, rest, _ := strings.Cut(raw, ".")
	payload, signature, _ := strings.Cut(rest, ".")
	hasBreak := strings.Contains(raw, "\n") || strings.Contains(raw, "\r") // which base64 would skip
	if hasBreak {
		return 0, false
	}

	var buffer [usualPayload]byte
	signed, err := base64.RawURLEncoding.AppendDecode(buffer[:0], []byte(signature))
	if err != nil {
		return 0, false
	}
	claims, err := base64.RawURLEncoding.AppendDecode(buffer[:0], []byte(payload))
	if err != nil {
		return 0, false
	}

	span := validity{first: first.Unix(), last: last.Unix()}
	claims, ok = blankClaims(claims, &span)
	claims = append(claims, header...)
	claims = binary.AppendVarint(claims, span.expires-span.issued)
	claims = binary.AppendVarint(claims, int64(len(signed)))
	return maphash.Bytes(seed, claims), ok
}

// blankClaims takes the times and the IDs out of a payload, in place.
func blankClaims(payload []byte, span *validity) (blanked []byte, ok bool) {
	if bytes.IndexByte(payload, blankMark) >= 0 {
		return nil, false
	}

	blanked = payload[:0]
	for rest := payload; ; {
		name, value := nextString(rest)
		if value == nil {
			return append(blanked, rest...), !span.outside && span.issued != 0 && span.expires != 0
		}

		blank := 0
		if len(value) > 0 && value[0] == ':' {
			value = bytes.TrimPrefix(value[1:], []byte(" "))
			blank = span.blankLength(name, value)
		}

		blanked = append(blanked, rest[:len(rest)-len(value)]...)
		if blank > 0 {
			blanked = append(blanked, blankMark)
		}
		rest = value[blank:]
	}
}

// validity holds a token's times against those of its uses.
type validity struct {
	first, last     int64
	issued, expires int64
	outside         bool // a time does not cover the uses, or is not plain
}

// blankLength says how much of a claim's value may differ between tokens that are alike.
func (v *validity) blankLength(name, value []byte) int {
	switch string(name) {
	case "iss", "tenantId":
		return 0
	case "exp", "iat", "nbf", "auth_time":
	default:
		return idLength(value)
	}

	seconds, length := readSeconds(value)
	covers := seconds <= v.first
	switch string(name) {
	case "exp":
		v.expires = seconds
		covers = seconds > v.last
	case "iat":
		v.issued = seconds
	}
	v.outside = v.outside || !covers || length == 0
	return length
}

// nextString finds a quoted string and what follows it, which is nil if there is none.
func nextString(json []byte) (content, after []byte) {
	start := -1
	for i, c := range json { // names are too short for bytes.IndexByte to pay
		switch {
		case c != '"':
		case start >= 0:
			return json[start:i], json[i+1:]
		default:
			start = i + 1
		}
	}
	return nil, nil
}

// readSeconds reads a time of ten digits that ends its member, or gives a length of 0.
func readSeconds(value []byte) (seconds int64, length int) {
	if len(value) <= secondsDigits || value[0] == '0' || (value[secondsDigits] != ',' && value[secondsDigits] != '}') {
		return 0, 0
	}
	for _, digit := range value[:secondsDigits] {
		if digit < '0' || digit > '9' {
			return 0, 0
		}
		seconds = seconds*10 + int64(digit-'0')
	}
	return seconds, secondsDigits
}

// idLength is the length of a quoted ID or address that value starts with, or 0.
func idLength(value []byte) int {
	if len(value) == 0 || value[0] != '"' {
		return 0
	}
	for i, c := range value[1:] {
		if c == '"' && i > 0 {
			return i + len(`""`)
		}
		if !isTokenChar[c] && c != '@' {
			break
		}
	}
	return 0
}
