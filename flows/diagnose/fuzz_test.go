package diagnose

import (
	"encoding/json"
	"strings"
	"testing"

	"fhauth/session/testkit"
	"fhauth/session/text"
)

// fuzzRead feeds one parser, by way of seeds in its form.
func fuzzRead(f *testing.F, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}

	f.Fuzz(func(t *testing.T, evidence string) {
		d, err := Read(t.Context(), strings.NewReader(evidence), 0, Options{Now: noon})
		if err != nil {
			return
		}
		if _, err := json.Marshal(d); err != nil {
			t.Error(err)
		}
		if report := d.Report(); text.VisibleLines(report) != report {
			t.Errorf("the report is not plain text: %q", report)
		}
	})
}

var refusedRefresh = refresh(expiredToken).withResponse(401, `{"message":"No"}`)

func FuzzCurl(f *testing.F) {
	fuzzRead(f, refusedRefresh.asCurl(), signIn().asCmd(),
		"A=b\ncurl -sd@x -u a:b $'h\\x74tp://x/'\"$A$(b)\" -E c:d `\n--url=x/y")
}

func FuzzHTTP(f *testing.F) {
	trace := "* Connected to x port 80\n> CONNECT x HTTP/1.1\n< HTTP/1.1 407\n" +
		"> GET / HTTP/2\n> A: b\n>\n< HTTP/2 400\n<\n<html></html>"
	fuzzRead(f, refusedRefresh.asHTTP(), trace, `{"code":401}`)
}

func FuzzHAR(f *testing.F) {
	fuzzRead(f, refusedRefresh.asHAR(), har(signIn().withResponse(200, `{"token":"a"}`).harEntry(noon)))
}

func FuzzLog(f *testing.F) {
	fuzzRead(f, "2030-01-01 12:00:00+02:00 "+freshToken+"\n[01/Jan/2030:12:00:00 -0100] "+expiredToken+
		"\nJan  1 12:00:00 "+freshToken[4:]+"\n{\"ts\":1893456000}"+freshToken)
}

func FuzzMail(f *testing.F) {
	fuzzRead(f, quotedPrintable(refusedRefresh.asCurl()), testkit.UTF16(freshToken),
		"MIME-Version: 1.0\nContent-Type: multipart/alternative; boundary=b\n\n"+
			"--b\nContent-Type: text/html\n\n<p>curl &quot;http://x/y&quot;</p>\n--b--")
}
