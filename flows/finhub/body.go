package finhub

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

// BodyKind is what a body is, by its own words.
type BodyKind int

// The kinds.
const (
	OtherBody   BodyKind = iota // it does not say how a request went: data, a request's body, a log record
	SuccessBody                 // an envelope that reports no failure
	GrantBody                   // it gives a token
	FailureBody
)

// Body is what a body says where no status is shown. A reader keeps such a body in a
// transport.Response with no Status, and does not make one up.
type Body struct {
	Kind    BodyKind
	Problem Problem // of a failure; its Status is 0

	// IsReplyShaped says that it has one of FinHub's shapes, and so is a reply wherever it stands.
	// Without that, it is one only where the text around it says so.
	IsReplyShaped bool
}

// ReadBody says what a JSON body implies by itself.
func ReadBody(json string) Body {
	object := text.Object(json)
	if !object.Exists() {
		return Body{}
	}

	body := Body{IsReplyShaped: isReplyShaped(object)}
	problem, failed := ResponseProblem(&transport.Response{Body: []byte(json)})
	switch {
	case failed:
		body.Kind = FailureBody
		body.Problem = problem
	case token.InReply(json) != "":
		body.Kind = GrantBody
	case isEnvelope(object), object.Get("success").Type == gjson.True:
		body.Kind = SuccessBody
	}
	return body
}

// recordFields belong to a log's record or a client's error, which may hold a reply but is none.
var recordFields = []string{"url", "uri", "level", "headers", "stack", "config", "response", "body"}

func hasAny(object gjson.Result, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return object.Get(name).Exists() })
}

func isEnvelope(object gjson.Result) bool {
	_, err := strconv.Atoi(text.Scalar(object.Get("code")))
	return (err == nil || hasAny(object, "success")) && hasAny(object, "message", "data", "msg", "error")
}

func isReplyShaped(object gjson.Result) bool {
	if hasAny(object, recordFields...) {
		return false
	}

	hasLifetime := hasAny(object, "expires_in", "expiresIn", "token_type", "tokenType")
	isGrant := hasLifetime && token.InReply(object.Raw) != ""
	namesError := hasAny(object, "error_description") || statusOfName(object) != 0
	return isEnvelope(object) || isGrant || namesError
}

func isErrorStatus(code int) bool { return code >= http.StatusBadRequest && code <= maxErrorStatus }

// impliedStatus is the status that a failure's body would usually come with, or 0.
func impliedStatus(body gjson.Result) int {
	if len(missingHeaders(body)) > 0 {
		return http.StatusBadRequest // though its code is 500
	}
	for _, field := range []string{"code", "status", "statusCode"} {
		if code := int(body.Get(field).Int()); isErrorStatus(code) {
			return code
		}
	}
	return statusOfName(body)
}

// statusOfName knows FinHub's names for errors, and OAuth2's.
func statusOfName(body gjson.Result) int {
	isOwn := func(value string) bool { return slices.Contains(ErrorCodes, value) }
	oauthError := body.Get("error").Str
	switch {
	case errorField(body, isOwn, "errorCode", "error_code", "errorType", "code", "error", "message") != "":
		return http.StatusUnauthorized
	case oauthError == "invalid_token":
		return http.StatusUnauthorized
	case strings.HasPrefix(oauthError, "invalid_"), oauthError == "unsupported_grant_type":
		return http.StatusBadRequest
	}
	return 0
}

// namesFailure reports a body that, with no status to say otherwise, is an error's.
func namesFailure(body gjson.Result) bool {
	reported := body.Get("error")
	hasError := reported.Str != "" || (reported.IsObject() && len(reported.Map()) > 0)
	return hasError || impliedStatus(body) != 0
}
