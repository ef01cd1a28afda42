package token

import (
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"strings"

	"fhauth/session/text"
)

// maxLayers bounds tokens inside tokens, which compression could make endless.
const maxLayers = 8

// maxQuotedLength is how much of a header's value a message repeats.
const maxQuotedLength = 60

var (
	errInflatesTooFar = fmt.Errorf("once inflated, %w", ErrTooLarge)
	errTooManyLayers  = fmt.Errorf("the token is nested deeper than the limit of %d tokens", maxLayers)
)

// unwrapPayload reaches claims that are compressed, or in a token inside this
// one. It returns the defect that it met on the way, if any.
func (t *Token) unwrapPayload(layer int) (defect string, err error) {
	if method := t.Header.Text("zip"); method != "" {
		if defect, err = t.inflatePayload(method); err != nil {
			return "", err
		}
	}
	if defect == "" && t.announcesToken() && !startsObject(t.Payload) {
		return t.readInner(layer)
	}
	return defect, text.CheckDepth(t.Payload)
}

func (t *Token) inflatePayload(method string) (defect string, err error) {
	if !strings.EqualFold(method, "DEF") && !strings.EqualFold(method, "GZIP") {
		t.Payload = ""
		return fmt.Sprintf("its payload is compressed with %q, which is neither DEF nor GZIP",
			text.Shorten(method, maxQuotedLength)), nil
	}

	inflated, err := inflate(t.Payload)
	if errors.Is(err, text.ErrTooLong) {
		return "", errInflatesTooFar
	}

	t.Payload = string(inflated)
	if err != nil {
		return fmt.Sprintf("its compressed payload is damaged (%v)", err), nil
	}
	return "", nil
}

// inflate goes by the data, since libraries write DEF both raw and in zlib's
// wrapper. From damaged data it returns the part before the damage.
func inflate(compressed string) (inflated []byte, err error) {
	var reader io.Reader
	source := strings.NewReader(compressed)
	switch {
	case strings.HasPrefix(compressed, "\x1f\x8b"):
		reader, err = gzip.NewReader(source)
	case startsAsZlib(compressed):
		reader, err = zlib.NewReader(source)
	default:
		reader = flate.NewReader(source)
	}
	if err != nil {
		return nil, err
	}
	return text.ReadAll(reader, MaxSize)
}

// startsAsZlib checks the two bytes of RFC 1950's header.
func startsAsZlib(data string) bool {
	const (
		methodMask = 0x0f
		deflate    = 8
		checkValue = 31
	)
	if len(data) < 2 || data[0]&methodMask != deflate {
		return false
	}
	return (int(data[0])<<8|int(data[1]))%checkValue == 0
}

// announcesToken reports a cty of JWT. It is a media type, so it may have a prefix and parameters.
func (t *Token) announcesToken() bool {
	mediaType, _, _ := strings.Cut(t.Header.Text("cty"), ";")
	mediaType = strings.ToLower(strings.TrimSpace(mediaType))
	return strings.TrimPrefix(mediaType, "application/") == "jwt" || strings.HasSuffix(mediaType, "+jwt")
}

func (t *Token) readInner(layer int) (defect string, err error) {
	if layer == maxLayers {
		return "", errTooManyLayers
	}
	inner, err := decodeLayer(strings.TrimSpace(t.Payload), layer+1)
	if err != nil {
		return "", err
	}
	if inner.Kind == Opaque {
		return "its header announces a token inside it (cty), but its payload is none", nil
	}

	t.Inner = &inner
	t.Payload = inner.Payload
	switch {
	case inner.Cut != "":
		return "the token inside it is cut off in its " + inner.Cut, nil
	case inner.Defect != "":
		return "in the token inside it, " + inner.Defect, nil
	}
	return "", nil
}

// HasEncryptedClaims reports a JWE, or a signed token that holds one.
func (t Token) HasEncryptedClaims() bool {
	return t.Kind == Encrypted || (t.Inner != nil && t.Inner.HasEncryptedClaims())
}
