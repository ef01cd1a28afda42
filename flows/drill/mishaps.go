package drill

import (
	"bytes"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"time"
)

const (
	jsonType        = "application/json"
	maintenancePage = "<!DOCTYPE html>\n<html><head><title>Maintenance</title></head>" +
		"<body><h1>We will be back shortly</h1></body></html>\n"
)

// answer is a reply that has not been sent yet. It is an http.ResponseWriter.
type answer struct {
	status int
	header http.Header
	body   bytes.Buffer
	lost   bool // the request is carried out, and the connection dropped
}

func (a *answer) Header() http.Header         { return a.header }
func (a *answer) WriteHeader(status int)      { a.status = status }
func (a *answer) Write(p []byte) (int, error) { return a.body.Write(p) }

func newAnswer(status int, contentType, body string) *answer {
	a := &answer{status: status, header: http.Header{"Content-Type": {contentType}}}
	a.body.WriteString(body)
	return a
}

// statusAnswer is in the envelope that FinHub's replies have.
func statusAnswer(status int) *answer {
	return newAnswer(status, jsonType, fmt.Sprintf(`{"code":%d,"message":%q}`, status, http.StatusText(status)))
}

// The mishaps below run under the stage's lock.

func endSession(s *stage, v *visit) *answer {
	if v.isCall && v.token != nil && s.strikes(v) {
		s.demo.EndSessions()
	}
	return nil
}

func refuseSignIn(_ *stage, v *visit) *answer {
	if !v.isSignIn {
		return nil
	}
	return newAnswer(http.StatusUnauthorized, jsonType,
		`{"code":401,"message":"Invalid credentials","data":{"errorType":"INVALID_CREDENTIALS"}}`)
}

func limitRate(s *stage, v *visit) *answer {
	if v.isCall {
		s.strikes(v)
	}
	left := min(s.seen.toldAt.Add(retryAfter).Sub(v.at), retryAfter)
	if s.seen.struck == nil || left <= timerSlack {
		return nil
	}

	a := statusAnswer(http.StatusTooManyRequests)
	a.header.Set("Retry-After", strconv.Itoa(int(math.Ceil(left.Seconds()))))
	return a
}

func failSignIn(_ *stage, v *visit) *answer {
	if !v.isSignIn {
		return nil
	}
	return statusAnswer(http.StatusServiceUnavailable)
}

func dropReply(s *stage, v *visit) *answer {
	isAdmitted := v.token != nil || v.isOpen
	if v.isWrite && isAdmitted && s.strikes(v) {
		return &answer{lost: true}
	}
	return nil
}

func answerCalls(contentType, body string) func(*stage, *visit) *answer {
	return func(_ *stage, v *visit) *answer {
		if !v.isCall {
			return nil
		}
		return newAnswer(http.StatusOK, contentType, body)
	}
}

func redirect(s *stage, v *visit) *answer {
	if !v.isCall || v.token == nil || !s.strikes(v) {
		return nil
	}

	// Every library that follows redirects follows a 302, whatever the method.
	a := statusAnswer(http.StatusFound)
	a.header.Set("Location", s.elsewhere+"/moved")
	return a
}

// gathering is how long a mishap's reply is held back, with any other. What a client's threads
// have under way arrives meanwhile, so whatever comes afterwards was sent knowingly.
const gathering = 400 * time.Millisecond

// strikes makes v the one call that meets the mishap, unless there has been one.
func (s *stage) strikes(v *visit) bool {
	if s.seen.struck != nil {
		return false
	}
	s.seen.struck = v
	s.seen.toldAt = v.at.Add(gathering)
	return true
}
