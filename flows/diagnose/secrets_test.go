package diagnose

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"net/url"
	"slices"
	"strings"
	"testing"
	"text/template"
	"time"

	"pgregory.net/rapid"

	"fhauth/session/testkit"
)

// planted are the secrets of one piece of evidence, for the forms in testdata/secrets.txt.
type planted struct {
	Password, Secret, Cookie, Key, Token string

	Echo string // the one that the server repeats
}

// secretMark starts each secret, so that a part of one is found too.
const secretMark = "Zq7"

func drawPlanted(rt *rapid.T) planted {
	secret := func(name string) string { return secretMark + rapid.StringMatching(`[A-Za-z0-9]{10}`).Draw(rt, name) }
	return planted{
		Password: secret("password") + rapid.StringMatching(`[ -~é]{0,4}`).Draw(rt, "middle") + secret("its end"),
		Secret:   secret("secret"),
		Cookie:   secret("cookie"),
		Key:      secret("key"),
		Token:    testkit.SessionToken(noon.Add(-2*time.Hour), time.Hour, secret("refresh key")),
	}
}

func (p planted) SignInURL() string { return "https://api.finhub.cloud" + p.SignInPath() }
func (p planted) URL() string       { return "https://api.finhub.cloud" + p.Path() }
func (p planted) Path() string      { return "/api/v2/wallets?api_key=" + p.Key }

func (planted) SignInPath() string { return "/api/v2/auth/token" }

func (p planted) Body() string {
	return fmt.Sprintf(`{"username":"ada","password":%s,"customerSecret":%q}`, jsonString(p.Password), p.Secret)
}

func (p planted) Message() string { return "Refused " + p.Echo + " today" }
func (p planted) Reply() string   { return `{"code":401,"message":` + jsonString(p.Message()) + `}` }

func (p planted) signature() string { return p.Token[strings.LastIndexByte(p.Token, '.')+1:] }

// echoes lists the secrets that a form holds, which are those that a server could repeat.
func (p planted) echoes(form string) []string {
	var all []string
	for marks, spellings := range map[string][]string{
		".Password .Body": {p.Password, url.QueryEscape(p.Password)},
		".Secret .Body":   {p.Secret},
		".Cookie":         {p.Cookie},
		".Key .URL .Path": {p.Key},
		".Token":          {p.Token, p.signature()},
	} {
		isUsed := func(mark string) bool { return strings.Contains(form, mark) }
		if slices.ContainsFunc(strings.Fields(marks), isUsed) {
			all = append(all, spellings...)
		}
	}
	return all
}

// spellingFuncs write a value as the languages and tools of the forms do.
var spellingFuncs = template.FuncMap{
	"json":     jsonString,
	"single":   func(s string) string { return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(s) + "'" },
	"shell":    func(s string) string { return "'" + strings.ReplaceAll(s, `'`, `'\''`) + "'" },
	"ps":       func(s string) string { return "'" + strings.ReplaceAll(s, `'`, `''`) + "'" },
	"backtick": strings.NewReplacer("`", "``", `"`, "`\"", "$", "`$").Replace,
	"csv":      func(s string) string { return `"` + strings.ReplaceAll(s, `"`, `""`) + `"` },
	"bytes":    func(s string) string { return strings.ReplaceAll(fmt.Sprintf("%d", []byte(s)), " ", ",") },
	"ascii":    func(event, s string) string { return curlTrace(event, s, false) },
	"hex":      func(event, s string) string { return curlTrace(event, s, true) },
}

// curlTrace writes one event of --trace-ascii, or of --trace.
func curlTrace(event, data string, hex bool) string {
	out := fmt.Sprintf("%s, %d bytes (%#[2]x)", event, len(data))
	for at := 0; at < len(data); {
		row := data[at:min(at+64, len(data))]
		column := ""
		next := at + len(row)
		if hex {
			row = row[:min(16, len(row))]
			column = fmt.Sprintf("%-48s", fmt.Sprintf("% x", row))
			next = at + len(row)
		} else if line, _, ends := strings.Cut(data[at:], "\r\n"); ends && len(line) <= len(row) {
			row = line
			next = at + len(line) + len("\r\n")
		}

		shown := []byte(row)
		for i, c := range shown {
			if c < ' ' || c > '~' {
				shown[i] = '.'
			}
		}
		out += fmt.Sprintf("\n%04x: %s%s", at, column, shown)
		at = next
	}
	return out
}

func zipped(t *testing.T, name, content string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	file, err := archive.Create(name)
	testkit.Must(t, err)
	writeAndClose(t, file, content, archive)
	return out.String()
}

func tarredAndGzipped(t *testing.T, name, content string) string {
	var out bytes.Buffer
	compressor := gzip.NewWriter(&out)
	archive := tar.NewWriter(compressor)
	testkit.Must(t, archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}))
	writeAndClose(t, archive, content, archive, compressor)
	return out.String()
}

func writeAndClose(t *testing.T, w io.Writer, content string, closers ...io.Closer) {
	_, err := io.WriteString(w, content)
	testkit.Must(t, err)
	for _, closer := range closers {
		testkit.Must(t, closer.Close())
	}
}

// wrappings gives the ways in which evidence may arrive.
func wrappings(t *testing.T, evidence string) []string {
	var paragraphs string
	for line := range strings.SplitSeq(evidence, "\n") {
		paragraphs += "<w:p><w:r><w:t>" + html.EscapeString(line) + "</w:t></w:r></w:p>"
	}

	return []string{
		evidence,
		"Hello,\n\n" + evidence + "\nI typed " + secretMark + "InProse there.\n",
		testkit.UTF16(evidence),
		zipped(t, "evidence.txt", evidence),
		tarredAndGzipped(t, "evidence.txt", evidence),
		zipped(t, "word/document.xml", "<w:document><w:body>"+paragraphs+"</w:body></w:document>"),
	}
}

func TestNoFormLetsASecretThrough(t *testing.T) {
	const seeds = 6

	for _, section := range strings.Split(testkit.Read(t, "testdata/secrets.txt"), "\n=== ")[1:] {
		heading, form, _ := strings.Cut(section, "\n")
		name, shown, _ := strings.Cut(heading, " -> ")
		writer := template.Must(template.New(name).Funcs(spellingFuncs).Parse(form + "\n"))

		t.Run(name, func(t *testing.T) {
			for seed := range seeds {
				p := rapid.Custom(drawPlanted).Example(seed)
				for _, p.Echo = range p.echoes(form) {
					var evidence strings.Builder
					testkit.Must(t, writer.Execute(&evidence, p))

					all := wrappings(t, evidence.String())
					d := read(t, all[seed%len(all)], Options{})
					expectNoSecret(t, d, p, shown, evidence.String())
				}
			}
		})
	}
}

// expectNoSecret also expects shown, since evidence that was not read proves nothing.
func expectNoSecret(t *testing.T, d *Diagnosis, p planted, shown, evidence string) {
	t.Helper()
	facts, err := json.Marshal(d.Facts())
	testkit.Must(t, err)
	out := reportAndJSON(d) + string(facts)

	for _, secret := range []string{secretMark, p.signature()[:12], "eyJ"} {
		if strings.Contains(out, secret) {
			t.Fatalf("%s is in the report:\n%s\nfrom:\n%s", secret, out, evidence)
		}
	}
	if !strings.Contains(out, shown) {
		t.Fatalf("%q is not in the report:\n%s\nfrom:\n%s", shown, out, evidence)
	}
}

// refusedCall is a call that the server refuses with a message.
func refusedCall(path, header, body, message string) string {
	return "POST " + path + " HTTP/1.1\nHost: api.finhub.cloud\n" + header + "\n\n" + body +
		"\n\nHTTP/1.1 401 Unauthorized\n\n" + `{"code":401,"message":` + jsonString("Refused "+message) + "}\n"
}

func TestWhatTheServerEchoesIsMasked(t *testing.T) {
	const path, plain = "/api/v2/wallets", "Accept: */*"
	afterSetting := func(password, echo string) string {
		return "FINHUB_PASSWORD=" + password + "\n\n" + refusedCall(path, plain, "", echo)
	}
	multipart := "--b\nContent-Disposition: form-data; name=\"password\"\n\nZq7part\n--b--"

	for name, evidence := range map[string]string{
		"letters only":      afterSetting("Zqletters", "Zqletters"),
		"a leading dollar":  afterSetting("$Zq7ecret", "$Zq7ecret"),
		"cut short":         afterSetting("Zq7ub4dor-xK9", "Zq7ub4d"),
		"connection string": refusedCall(path, plain, "", "by postgres://ada:Zq7db@db/bank"),
		"token in a path":   refusedCall("/api/v2.1/consent/verification/verify/Zq7magic", plain, "", "Zq7magic"),
		"confirmation code": refusedCall(path, plain, `{"confirmationCode":"Zq7code"}`, "Zq7code"),
		"activation code":   refusedCall(path, plain, `{"activationCode":"Zq7code"}`, "Zq7code"),
		"credentials":       refusedCall(path, plain, `{"credentials":[{"type":"x","value":"Zq7value"}]}`, "Zq7value"),
		"multipart":         refusedCall(path, "Content-Type: multipart/form-data; boundary=b", multipart, "Zq7part"),
		"BEARER":            refusedCall(path, "Authorization: BEARER Zq7opaque", "", "Zq7opaque"),
		"ApiKey":            refusedCall(path, "Authorization: ApiKey Zq7key", "", "Zq7key"),
		"X-Auth":            refusedCall(path, "X-Auth: Zq7auth", "", "Zq7auth"),
		"X-OTP":             refusedCall(path, "X-OTP: Zq71", "", "Zq71"),
		"X-Access-Key":      refusedCall(path, "X-Access-Key: Zq7key", "", "Zq7key"),
		"an unknown header": refusedCall(path, "X-Partner: Zq7partner", "", "Zq7partner"),
	} {
		out := reportAndJSON(read(t, evidence, Options{}))
		if strings.Contains(out, "Zq") || !strings.Contains(out, "Refused") {
			t.Errorf("%s: want the message without the secret, got:\n%s", name, out)
		}
	}
}

func TestARedirectIsQuotedByOriginAndPath(t *testing.T) {
	for location, want := range map[string]string{
		"https://ada:Zq7@login.example/back?code=Zq7&ticket=Zq7#Zq7": "login.example/back",
		"/back?ticket=Zq7": "/back",
	} {
		evidence := "GET /api/v2/wallets HTTP/1.1\nHost: api.finhub.cloud\n\nHTTP/1.1 302 Found\nLocation: " + location
		out := reportAndJSON(read(t, evidence+"\n\n", Options{}))
		testkit.Contains(t, out, want)
		testkit.Equal(t, location+" leaks", strings.Contains(out, "Zq7"), false)
	}
}

func TestAMembersNameIsEvidenceToo(t *testing.T) {
	for _, name := range []string{"DE89 3704 0044 0532 0130 00.txt", "4111-1111-1111-1111.txt", "NO9386011117947.txt"} {
		out := reportAndJSON(read(t, zipped(t, name, refusedCall("/api/v2/wallets", "Accept: */*", "", "it")), Options{}))
		testkit.Contains(t, out, "Refused")
		testkit.Equal(t, name+" leaks", strings.Contains(out, name[:9]), false)
	}
}

func TestWhatIsMaskedAsAPasswordIsAlsoToBeChanged(t *testing.T) {
	call := refusedCall("/api/v2/wallets", "Accept: */*", "", "it")
	for setting, want := range map[string]bool{
		"FINHUB_PASSWORD=Hidden-Dragon-77":    true,
		`{"password":"Hidden-Dragon-77"}`:     true,
		"password: correcthorse":              true,
		"FINHUB_PASSWORD=[hidden]":            false,
		`{"password":"{{password}}"}`:         false,
		`sign_in(password=settings.password)`: false,
	} {
		advice := read(t, setting+"\n\n"+call, Options{}).SecurityAdvice()
		testkit.Equal(t, setting, strings.Contains(advice, "the password"), want)
	}
}

func TestAReportHasNoLiveLink(t *testing.T) {
	page := "GET /api/v2/wallets HTTP/1.1\nHost: api.finhub.cloud\n\nHTTP/1.1 502 Bad Gateway\n\n" +
		"<html><title>See www.example.com or https://example.com</title></html>\n"
	testkit.Contains(t, read(t, page, Options{}).Report(), `www\.example.com or https\://example.com`)
}

func TestASecretFarFromItsEchoIsMasked(t *testing.T) {
	filler := strings.Repeat("2030-01-01T11:00:00Z INFO the queue is idle\n", 5<<20/44)
	setting := "FINHUB_PASSWORD=Zqletters\n"
	call := "\n" + refusedCall("/api/v2/wallets", "Accept: */*", "", "Zqletters")

	for _, evidence := range []string{setting + filler + call, call + filler + setting} {
		out := reportAndJSON(read(t, evidence, Options{}))
		testkit.Contains(t, out, "Refused", "held the password")
		testkit.Lacks(t, out, "Zq")
	}
}

func TestWithTooManySecretsNothingIsQuoted(t *testing.T) {
	var evidence strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&evidence, "{\"secret\":\"%d%s\"}\n", i, strings.Repeat(" !", 500))
	}
	evidence.WriteString("PASSWORD=Zq7 late\n\n" + refusedCall("/api/v2/wallets", "Accept: */*", "", "Zq7 late"))

	out := reportAndJSON(read(t, evidence.String(), Options{}))
	testkit.Contains(t, out, "more secrets than can be remembered", "401")
	testkit.Lacks(t, out, "Zq7")
}

func TestAColumnOfPasswordsIsKnownThroughoutALongTable(t *testing.T) {
	const row = "2030-01-01T12:00:00Z,POST,https://api.finhub.cloud/api/v2/auth/token,"
	table := "time,method,url,status,password,response\n" + strings.Repeat(row+"200,first-1,\n", 5000) +
		row + `401,Zqletters,"{""code"":401,""message"":""Refused Zqletters""}"` + "\n"

	out := reportAndJSON(read(t, table, Options{}))
	testkit.Contains(t, out, "Refused")
	testkit.Lacks(t, out, "Zq")
}
