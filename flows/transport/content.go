package transport

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"fhauth/session/text"
)

// Inflated gives the response with its Content-Encoding undone, to at most limit bytes. On
// an error, which names the encoding, the body is as it came.
func (r *Response) Inflated(limit int) (*Response, error) {
	codings := r.Codings()
	if len(codings) == 0 || len(r.Body) == 0 {
		return r, nil
	}

	content, err := Inflate(bytes.NewReader(r.Body), codings)
	if err != nil {
		return r, err
	}
	body, err := io.ReadAll(io.LimitReader(content, int64(limit)+1))
	endsEarlyAsExpected := r.Truncated && errors.Is(err, io.ErrUnexpectedEOF)
	if err != nil && !endsEarlyAsExpected {
		return r, damagedError(codings[0], err)
	}

	inflated := *r
	inflated.Body = body[:min(len(body), limit)]
	inflated.Truncated = r.Truncated || len(body) > limit
	inflated.IsInflated = true
	return &inflated, nil
}

// Codings lists the encodings that the body still has, in the order that they were applied.
func (r *Response) Codings() (codings []string) {
	if r.IsInflated {
		return nil
	}
	for coding := range strings.SplitSeq(strings.ToLower(r.Headers.Get("Content-Encoding")), ",") {
		if coding = strings.TrimSpace(coding); coding != "" && coding != "identity" {
			codings = append(codings, coding)
		}
	}
	return codings
}

// Inflate undoes the encodings of a body as it is read.
func Inflate(body io.Reader, codings []string) (content io.Reader, err error) {
	content = body
	for _, coding := range slices.Backward(codings) {
		switch coding {
		case "gzip", "x-gzip":
			content, err = gzip.NewReader(content)
		case "deflate":
			content, err = newDeflateReader(content)
		default:
			return nil, fmt.Errorf("the body is compressed with %s, which fhauth cannot read", text.Shorten(coding, 20))
		}
		if err != nil {
			return nil, damagedError(coding, err)
		}
	}
	return content, nil
}

// newDeflateReader takes the zlib form that HTTP means, and the bare one that some servers send.
func newDeflateReader(r io.Reader) (io.Reader, error) {
	var head bytes.Buffer
	if _, err := io.CopyN(&head, r, 2); err != nil {
		return nil, err
	}
	_, notZlib := zlib.NewReader(bytes.NewReader(head.Bytes()))
	whole := io.MultiReader(&head, r)
	if notZlib != nil {
		return flate.NewReader(whole), nil
	}
	return zlib.NewReader(whole)
}

func damagedError(coding string, err error) error {
	return fmt.Errorf("the body is marked as %s, but does not inflate (%w)", coding, err)
}
