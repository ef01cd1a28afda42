package transport_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func compressed[W io.WriteCloser](content string, newWriter func(io.Writer) W) string {
	var out bytes.Buffer
	w := newWriter(&out)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return out.String()
}

func zstdWriter(out io.Writer) *zstd.Encoder {
	w, _ := zstd.NewWriter(out)
	return w
}

func bareDeflate(out io.Writer) *flate.Writer {
	w, _ := flate.NewWriter(out, flate.BestSpeed)
	return w
}

func TestABodyIsReadAsItsHeadersSay(t *testing.T) {
	gzipped := compressed("Müller", gzip.NewWriter)
	tests := []struct{ contentType, coding, body, want string }{
		{"", "gzip", gzipped, "Müller"},
		{"", "GZIP, identity, x-gzip", compressed(gzipped, gzip.NewWriter), "Müller"},
		{"", "deflate", compressed("Müller", zlib.NewWriter), "Müller"},
		{"", "deflate", compressed("Müller", bareDeflate), "Müller"},
		{"text/plain; charset=iso-8859-1", "gzip", compressed("M\xfcller", gzip.NewWriter), "Müller"},
		{"text/plain; charset=iso-8859-1", "", "Müller", "Müller"},
		{`text/csv; charset="windows-1257"`, "", "\xdeilina", "Žilina"},
		{"application/json; charset=UTF-16", "", testkit.UTF16(`"Müller"`), `"Müller"`},
		{"text/plain; charset=utf-16le", "", "q\\0u \x00", "山田 "},
		{"application/json", "", "\"M\xfcller\"", `"Müller"`},
		{"application/octet-stream", "", "BMW \a", "BMW \a"},

		{"", "br", compressed("Müller", brotli.NewWriter), "Müller"},
		{"", "gzip, zstd", compressed(gzipped, zstdWriter), "Müller"},

		{"", "compress", "\x1f\x9d", "not text: data compressed with compress, which fhauth cannot read"},
		{"", "br", "\x0b\x02\x80", "not text: data that is marked as br, but does not inflate (unexpected EOF)"},
		{"", "zstd", compressed("Müller", zstdWriter)[:12], "not text: data that is marked as zstd, but does not inflate (unexpected EOF)"},
		{"", "br,br,br,br,br", "x", "not text: data compressed 5 times over, which fhauth does not read"},
		{"", "gzip", "it is not really", "not text: data that is marked as gzip, but does not inflate (gzip: invalid header)"},
		{"text/plain; charset=Shift_JIS", "", "\x8eR\x93c\x8eR\x93c", "not text: text in Shift_JIS, which fhauth cannot read"},
		{"application/octet-stream", "", "%PDF-1.7\n", "not text: application/pdf"},
		{"text/plain", "", "\x89PNG\r\n\x1a\n\x00\x00\x00\r", "not text: image/png"},
		{"application/vnd.ms-excel", "", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "not text: application/vnd.ms-excel"},
	}

	for _, test := range tests {
		url := testkit.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", test.contentType)
			w.Header().Set("Content-Encoding", test.coding)
			_, _ = io.WriteString(w, test.body)
		}))
		var piped strings.Builder
		stream := func(*transport.Response) io.Writer { return &piped }
		exchange, err := get(t, transport.Options{}, url, transport.Receiver{Keep: 1 << 10, Stream: stream})
		testkit.Must(t, err)

		got := exchange.Response.Text()
		if kind := exchange.Response.NotText(); kind != "" {
			got = "not text: " + kind
		}
		testkit.Equal(t, test.contentType+" "+test.coding, got, test.want)
		testkit.Equal(t, "what a pipe gets", piped.String(), test.body)
	}
}

func TestInflatingStopsAtTheLimit(t *testing.T) {
	long := strings.Repeat("a", 1<<20)
	for coding, body := range map[string]string{
		"gzip": compressed(long, gzip.NewWriter), "br": compressed(long, brotli.NewWriter), "zstd": compressed(long, zstdWriter),
	} {
		response := transport.Response{Headers: transport.Headers{{Name: "Content-Encoding", Value: coding}}, Body: []byte(body)}
		response.Inflate(100)
		testkit.Equal(t, coding, string(response.Body), long[:100])
		testkit.Equal(t, "truncated", response.Truncated, true)
	}
}

func TestAReplyThatIsCutOffSaysSo(t *testing.T) {
	url := testkit.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "1000")
		_, _ = io.WriteString(w, "start")
	}))
	exchange, err := get(t, transport.Options{}, url, transport.Receiver{Keep: 1 << 10})
	testkit.Fails(t, err, "was cut off")
	testkit.Equal(t, "it is marked", exchange.Failure.IsCutOff, true)
}

// The name is reserved and never looked up: the variable is refused first.
func TestAProxyVariableThatCannotBeReadIsRefused(t *testing.T) {
	for _, value := range []string{"http://u:50%off@127.0.0.1:1", "u:pa/ss@127.0.0.1:1", "ftp://127.0.0.1:1"} {
		t.Setenv("HTTPS_PROXY", value)
		t.Setenv("NO_PROXY", "elsewhere.invalid")
		_, err := get(t, transport.Options{}, "https://finhub.invalid", transport.Receiver{})
		testkit.Fails(t, err, "HTTPS_PROXY", "percent-encoded")
		testkit.Lacks(t, err.Error(), "%off", "pa/ss")

		t.Setenv("HTTP_PROXY", value)
		_, err = get(t, transport.Options{}, testkit.Serve(t, hello), transport.Receiver{})
		testkit.Must(t, err) // loopback never goes through it
	}
}
