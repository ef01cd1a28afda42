package transport

import (
	"bytes"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"

	"fhauth/session/text"
)

const (
	octetStream = "application/octet-stream"
	maxLabel    = 80

	// These bound the memory that decoding takes.
	maxCodings    = 4
	maxZstdWindow = 32 << 20 // HTTP allows 8 MiB
)

// Inflate undoes the body's Content-Encoding, to at most limit bytes. If it cannot, the body
// stays as it came, and Unreadable says why.
func (r *Response) Inflate(limit int) {
	codings := r.codings()
	if len(codings) == 0 || len(r.Body) == 0 {
		return
	}

	content, err := inflate(bytes.NewReader(r.Body), codings)
	if err != nil {
		r.Unreadable = err.Error()
		return
	}
	body, err := io.ReadAll(io.LimitReader(content, int64(limit)+1))
	endsEarlyAsExpected := r.Truncated && errors.Is(err, io.ErrUnexpectedEOF)
	if err != nil && !endsEarlyAsExpected {
		r.Unreadable = damagedError(codings[0], err).Error()
		return
	}

	r.Body = body[:min(len(body), limit)]
	r.Truncated = r.Truncated || len(body) > limit
}

// NeedsDecoding reports a body that is compressed, or declared not to be UTF-8.
func (r *Response) NeedsDecoding() bool {
	_, charset := r.mediaType()
	return len(r.codings()) > 0 || (charset != "" && !strings.EqualFold(charset, "utf-8"))
}

func (r *Response) mediaType() (kind, charset string) {
	kind, parameters, _ := mime.ParseMediaType(r.Headers.Get("Content-Type")) // as much as it can read
	return kind, parameters["charset"]
}

// Text is the body as UTF-8.
func (r *Response) Text() string {
	_, charset := r.mediaType()
	return text.DecodeAs(r.Body, charset)
}

// NotText says what a body is that cannot be shown as text, such as "application/pdf", or gives "".
func (r *Response) NotText() string {
	if r.Unreadable != "" {
		return r.Unreadable
	}

	const sniffLength = 1024
	start := r.Body[:min(len(r.Body), sniffLength)]
	sniffed := http.DetectContentType(start)
	isUnicode := text.Encoding(start) != nil || (isUTF8(start) && bytes.IndexByte(start, 0) < 0)
	hasSignature := !strings.HasPrefix(sniffed, "text/") && sniffed != octetStream
	if sniffed == "application/pdf" || (hasSignature && !isUTF8(start)) {
		return sniffed
	}
	if isUnicode {
		return ""
	}

	kind, charset := r.mediaType()
	isDeclaredText := charset != "" || strings.HasPrefix(kind, "text/") ||
		strings.HasSuffix(kind, "json") || strings.HasSuffix(kind, "xml")
	switch {
	case !text.KnowsCharset(charset):
		return "text in " + text.Shorten(charset, maxLabel) + ", which fhauth cannot read"
	case isDeclaredText, kind == "" && strings.HasPrefix(sniffed, "text/"):
		return ""
	}
	return text.Shorten(cmp.Or(kind, sniffed), maxLabel)
}

// isUTF8 allows for a last character that was cut.
func isUTF8(data []byte) bool {
	for cut := range min(utf8.UTFMax, len(data)+1) {
		if utf8.Valid(data[:len(data)-cut]) {
			return true
		}
	}
	return false
}

// codings lists the encodings in the order that they were applied.
func (r *Response) codings() (codings []string) {
	for coding := range strings.SplitSeq(strings.ToLower(r.Headers.Get("Content-Encoding")), ",") {
		if coding = strings.TrimSpace(coding); coding != "" && coding != "identity" {
			codings = append(codings, coding)
		}
	}
	return codings
}

func inflate(body io.Reader, codings []string) (content io.Reader, err error) {
	if len(codings) > maxCodings {
		return nil, fmt.Errorf("data compressed %d times over, which fhauth does not read", len(codings))
	}

	content = body
	for _, coding := range slices.Backward(codings) {
		switch coding {
		case "gzip", "x-gzip":
			content, err = gzip.NewReader(content)
		case "deflate":
			content, err = newDeflateReader(content)
		case "br":
			content = brotli.NewReader(content)
		case "zstd":
			// Without concurrency it starts no goroutine, and so needs no closing.
			content, err = zstd.NewReader(content, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		default:
			return nil, fmt.Errorf("data compressed with %s, which fhauth cannot read", text.Shorten(coding, maxLabel))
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
	return fmt.Errorf("data that is marked as %s, but does not inflate (%w)", coding, err)
}
