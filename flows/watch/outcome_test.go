package watch_test

import (
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/klauspost/compress/zstd"

	"fhauth/session/testkit"
)

func TestALostWriteIsPassedOnOnce(t *testing.T) {
	for _, request := range []string{
		"POST /api/v2/lost HTTP/1.1\nIdempotency-Key: 1\n",
		"GET /api/v2.1/consent/verification/verify/lost HTTP/1.1\n",
		"POST /api/v2/cut/lost HTTP/1.1\n",
	} {
		var arrivals atomic.Int32
		w := inFrontOf(t, func(out http.ResponseWriter, r *http.Request) {
			if strings.Contains(r.URL.Path, "/cut/") {
				_, _ = io.WriteString(out, "start")
				_ = http.NewResponseController(out).Flush()
			}
			if strings.HasSuffix(r.URL.Path, "/lost") {
				arrivals.Add(1)
				panic(http.ErrAbortHandler)
			}
		})
		exchange(t, w, "GET /api/v2/first HTTP/1.1\nHost: localhost\n\n")
		exchange(t, w, request+"Host: localhost\n\n")

		verdicts, diagnosis := finish(t, w)
		testkit.Equal(t, request, arrivals.Load(), 1)
		testkit.Contains(t, verdicts[1].Fault.Cause, "It may have been carried out")
		testkit.Contains(t, diagnosis.Findings[0].Fix, "whether it took effect")
	}
}

func TestOnlyABodyThatWasReadIsASuccess(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	testkit.Must(t, err)
	tests := []struct {
		coding, body string
		failed       bool
	}{
		{"zstd", `{"success":true}`, false},
		{"zstd", `{"success":false}`, true},
		{"lz4", `{"success":true}`, true},
	}

	for _, test := range tests {
		w := inFrontOf(t, func(out http.ResponseWriter, _ *http.Request) {
			out.Header().Set("Content-Encoding", test.coding)
			_, _ = out.Write(encoder.EncodeAll([]byte(test.body), nil))
		})
		exchange(t, w, "GET /api/v2/x HTTP/1.1\nHost: localhost\n\n")

		verdicts, _ := finish(t, w)
		found := strings.Join(verdicts[0].Findings, " ")
		testkit.Equal(t, test.coding+test.body, strings.Contains(found, "unexpected-response"), test.failed)
	}
}
