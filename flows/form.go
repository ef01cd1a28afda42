package flows

import (
	"crypto/sha256"
	"fmt"
	"mime/multipart"
	"net/url"
	"slices"
	"strings"

	"fhauth/flows/transport"
)

// The types of a form. A draft's body is name=value&name=value for both.
const (
	FormType      = "application/x-www-form-urlencoded"
	MultipartType = "multipart/form-data"
)

// ReadForm reads a body that is nothing but name=value pairs.
func ReadForm(body string) (values url.Values, isValid bool) {
	if body == "" {
		return nil, true
	}

	lacksValue := func(pair string) bool { return !strings.Contains(pair, "=") }
	isOtherText := strings.ContainsAny(body, "\r\n") || strings.ContainsAny(body[:1], `{["<`)
	if isOtherText || slices.ContainsFunc(strings.Split(body, "&"), lacksValue) {
		return nil, false
	}
	values, err := url.ParseQuery(body)
	return values, err == nil
}

// withMultipart writes a form as its parts, if the request's type is multipart with no boundary yet.
func withMultipart(request transport.Request) transport.Request {
	at := slices.IndexFunc(request.Headers, func(h transport.Header) bool {
		return strings.EqualFold(h.Name, "Content-Type") && h.Value == MultipartType
	})
	if at < 0 {
		return request
	}
	if values, isValid := ReadForm(request.Body); !isValid || len(values) == 0 {
		return request
	}

	// The same form makes the same request, so that a repeat is known as one. With
	// valid pairs, a valid boundary and a builder to write to, nothing here can fail.
	var body strings.Builder
	parts := multipart.NewWriter(&body)
	_ = parts.SetBoundary(fmt.Sprintf("%.16x", sha256.Sum256([]byte(request.Body))))
	for pair := range strings.SplitSeq(request.Body, "&") {
		name, value, _ := strings.Cut(pair, "=")
		name, _ = url.QueryUnescape(name)
		value, _ = url.QueryUnescape(value)
		_ = parts.WriteField(name, value)
	}
	_ = parts.Close()

	request.Headers[at].Value = parts.FormDataContentType()
	request.Body = body.String()
	return request
}
