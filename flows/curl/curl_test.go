package curl_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/curl"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

var sessionToken = testkit.SessionToken(testkit.Noon, time.Hour, "key-1")

func integration() flows.Profile {
	return flows.NewProfile("integration", finhub.EnvironmentOfKind("integration"))
}

// smallRequest has each header that curl would add, so that its export has no others.
func smallRequest(body string, headers ...transport.Header) transport.Request {
	usual := transport.Headers{
		{Name: "Authorization", Value: "Bearer " + sessionToken},
		{Name: "Accept", Value: "a"},
		{Name: "User-Agent", Value: "u"},
		{Name: "Content-Type", Value: "c"},
	}
	headers = append(usual, headers...)
	return transport.Request{Method: "POST", URL: "http://127.0.0.1:1/x", Headers: headers, Body: body}
}

func export(t *testing.T, p flows.Profile, shell curl.Shell, request transport.Request) string {
	t.Helper()
	command, err := curl.Command(p, request, shell, sessionToken)
	testkit.Must(t, err)
	return command
}

func TestCurlForSh(t *testing.T) {
	p := integration()
	testkit.Equal(t, "command", export(t, p, curl.Sh, smallRequest(`{"n":"O'Neil $HOME"}`)),
		`curl -X POST 'http://127.0.0.1:1/x' \
  -H "Authorization: Bearer ${FHAUTH_TOKEN:?run export FHAUTH_TOKEN=\$(fhauth token)}" \
  -H 'Accept: a' \
  -H 'User-Agent: u' \
  -H 'Content-Type: c' \
  --data-raw '{"n":"O'\''Neil $HOME"}'`)

	testkit.Contains(t, export(t, p, curl.Sh, smallRequest("\x1b[2J\t")), `printf %b '\0033[2J\0011' | curl`)
	testkit.Lacks(t, export(t, p, curl.Sh, smallRequest("", transport.Header{Name: "A", Value: "a\tb"})), "\t")
}

func TestCurlForCmd(t *testing.T) {
	p := integration()
	testkit.Equal(t, "command", export(t, p, curl.Cmd, smallRequest(`{"n":"a&b"}`)),
		`if not defined FHAUTH_TOKEN (echo FHAUTH_TOKEN is empty. `+
			`Type set FHAUTH_TOKEN= and then what fhauth token prints. 1>&2 & cmd /c exit 1) else `+
			`curl.exe -X "POST" "http://127.0.0.1:1/x" -H "Authorization: Bearer %FHAUTH_TOKEN%" `+
			`-H "Accept: a" -H "User-Agent: u" -H "Content-Type: c" --data-raw ^"{\^"n\^":\^"a^&b\^"}^"`)
}

// No test runs PowerShell, so this one pins the text.
func TestCurlForPowerShell(t *testing.T) {
	p := integration()
	request := smallRequest("{\"n\":\"Ž’😀 $x `\"}\r\n", transport.Header{Name: "P", Value: `"it's"`})
	testkit.Equal(t, "command", export(t, p, curl.PowerShell, request),
		`if (-not $env:FHAUTH_TOKEN) { throw 'FHAUTH_TOKEN is empty. Run $env:FHAUTH_TOKEN = fhauth token' } else { `+
			`& { $file1 = [IO.Path]::GetTempFileName(); $file2 = [IO.Path]::GetTempFileName(); try { `+
			`[IO.File]::WriteAllText($file1, 'P: "it''s"'); `+
			"[IO.File]::WriteAllText($file2, \"{`\"n`\":`\""+
			"$([char]0x017D)$([char]0x2019)$([char]0xD83D)$([char]0xDE00) `$x ```\"}`r`n\"); "+
			`curl.exe -X 'POST' 'http://127.0.0.1:1/x' -H "Authorization: Bearer ${env:FHAUTH_TOKEN}" `+
			`-H 'Accept: a' -H 'User-Agent: u' -H 'Content-Type: c' -H "@$file1" --data-binary "@$file2" `+
			`} finally { [IO.File]::Delete($file1); [IO.File]::Delete($file2) } } }`)
}

func TestEachSecretIsAVariableThatIsChecked(t *testing.T) {
	p := integration()
	p.Proxy = "http://ada:proxy-secret@127.0.0.1:1"
	p.Cert = filepath.Join(t.TempDir(), "locked.p12")

	for shell, check := range map[curl.Shell]string{
		curl.Sh: "${NAME:?", curl.Cmd: "if not defined NAME ", curl.PowerShell: "if (-not $env:NAME)",
	} {
		command := export(t, p, shell, smallRequest(sessionToken))
		testkit.Lacks(t, command, sessionToken, "proxy-secret")
		for _, name := range []string{"FHAUTH_TOKEN", "FHAUTH_PROXY", "FHAUTH_CERT_PASSWORD"} {
			testkit.Contains(t, command, strings.Replace(check, "NAME", name, 1))
		}

		command, err := curl.Command(p, smallRequest(""), shell, "")
		testkit.Must(t, err)
		testkit.Contains(t, command, sessionToken)
		testkit.Lacks(t, command, "FHAUTH_TOKEN")
	}
}

func TestWhatAShellCannotCarryIsRefused(t *testing.T) {
	quotedURL := smallRequest("")
	quotedURL.URL += `?q="a"`

	p := integration()
	for _, c := range []struct {
		shell   curl.Shell
		request transport.Request
		reason  string
	}{
		{curl.Cmd, smallRequest("a\nb"), "the body has a line break"},
		{curl.Cmd, smallRequest("%PATH%"), "the body has a %"},
		{curl.Cmd, smallRequest("a\rb"), "the body has a line break"},
		{curl.Cmd, smallRequest("a\tb"), "the body has a character outside printable ASCII"},
		{curl.Cmd, smallRequest("", transport.Header{Name: "City", Value: "Žilina"}), "the header City has"},
		{curl.Cmd, smallRequest(strings.Repeat("x", 8000)), "8,191"},
		{curl.Cmd, smallRequest(strings.Repeat(sessionToken, 8191/len(sessionToken))), "8,191"},
		{curl.PowerShell, smallRequest("\xff"), "the body is not UTF-8"},
		{curl.PowerShell, quotedURL, "the URL has a quote"},
	} {
		_, err := curl.Command(p, c.request, c.shell, sessionToken)
		testkit.Fails(t, err, "cannot be exported for "+c.shell.Title(), c.reason)
	}
}

func TestOnlyShConvertsACAFromDER(t *testing.T) {
	config, _, err := demo.WriteCertificates(t.TempDir(), false)
	testkit.Must(t, err)
	p := integration()
	p.CACert = filepath.Join(t.TempDir(), "ca.der")
	testkit.Must(t, os.WriteFile(p.CACert, config.Certificates[0].Certificate[0], 0o600))

	testkit.Contains(t, export(t, p, curl.Sh, smallRequest("")), "--cacert <(openssl x509")
	for _, shell := range []curl.Shell{curl.Cmd, curl.PowerShell} {
		_, err := curl.Command(p, smallRequest(""), shell, sessionToken)
		testkit.Fails(t, err, "save it as PEM")
	}
}
