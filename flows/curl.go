package flows

import (
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Curl writes a shell command that sends the same request. Where hide is not
// empty, that token is replaced by $FHAUTH_TOKEN. It reads certificate files.
func (c *Client) Curl(request transport.Request, hide string) string {
	quote := func(s string) string { return shellWord(s, hide) }
	first := "curl "
	switch {
	case request.Method == "HEAD":
		first += "--head "
	case request.Method != "GET" || request.Body != "":
		first += "-X " + quote(request.Method) + " "
	}
	if strings.ContainsAny(request.URL, "[]") {
		first += "--globoff "
	}
	if strings.Contains(request.URL, "/.") {
		first += "--path-as-is "
	}
	lines := []string{first + quote(request.URL)}
	for _, header := range request.Headers {
		if header.Value == "" {
			lines = append(lines, "-H "+quote(header.Name+";"))
		} else {
			lines = append(lines, "-H "+quote(header.Name+": "+header.Value))
		}
	}
	for _, own := range []string{"Accept", "User-Agent", "Content-Type"} { // what curl would add
		if _, ok := request.Headers.Lookup(own); !ok {
			lines = append(lines, "-H "+quote(own+":"))
		}
	}
	lines = append(lines, c.profile.curlConnection()...)
	switch body := request.Body; {
	case body == "":
	case text.VisibleLines(body) == body && !strings.Contains(body, "\t"):
		lines = append(lines, "--data-raw "+quote(body))
	default: // pasted into a shell, these bytes would act as keys
		lines[0] = "printf %b " + quote(printfEscape(body)) + " | " + lines[0]
		lines = append(lines, "--data-binary @-")
	}
	return strings.Join(lines, " \\\n  ")
}

func (p *Profile) curlConnection() (options []string) {
	add := func(option, value string) { options = append(options, option+" "+shellWord(value, "")) }
	if cert := ExpandPath(p.Cert); cert != "" {
		add("--cert", strings.NewReplacer(`\`, `\\`, ":", `\:`).Replace(cert)) // a colon would start a passphrase
		if format := transport.FormatOf(cert); format != transport.PEM {
			add("--cert-type", string(format))
		}
		if key := ExpandPath(p.CertKey); key != "" {
			add("--key", key)
			if transport.FormatOf(key) == transport.DER {
				add("--key-type", string(transport.DER))
			}
		}
		if _, err := transport.LoadIdentity(cert, ExpandPath(p.CertKey), ""); err != nil {
			options = append(options, `--pass "$`+Variable(CertPassword.Name)+`"`)
		}
	}
	if ca := ExpandPath(p.CACert); ca != "" && transport.FormatOf(ca) == transport.DER {
		options = append(options, "--cacert <(openssl x509 -inform der -in "+shellWord(ca, "")+")") // curl reads only PEM
	} else if ca != "" {
		add("--cacert", ca)
	}
	if p.Insecure {
		options = append(options, "--insecure")
	}
	base, err := p.Base()
	switch start, end := transport.ProxyPassword(p.Proxy); {
	case start < end:
		options = append(options, `--noproxy '' --proxy "${`+Variable(Proxy.Name)+`:?set it to the proxy URL, with its password}"`)
	case p.Proxy != "":
		add("--noproxy '' --proxy", p.Proxy)
	case err == nil && base.Scheme == "http" && !IsLoopback(base.Hostname()) && os.Getenv("HTTP_PROXY") != "":
		options = append(options, `--proxy "$HTTP_PROXY"`) // curl reads only the lower-case name
	}
	return options
}

// shellWord quotes s for any POSIX shell. Single quotes are used throughout,
// since an interactive shell expands "!" inside double ones.
func shellWord(s, token string) string {
	const plain = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	if s != "" && s != token && strings.Trim(s, plain) == "" {
		return s
	}
	pieces := []string{s}
	if token != "" {
		pieces = strings.Split(s, token)
	}
	if len(pieces) == 2 && pieces[1] == "" && !strings.ContainsAny(pieces[0], "\"$`\\!") {
		return `"` + pieces[0] + `$FHAUTH_TOKEN"`
	}
	for i, piece := range pieces {
		pieces[i] = "'" + strings.ReplaceAll(piece, "'", `'\''`) + "'"
	}
	return strings.Join(pieces, `"$FHAUTH_TOKEN"`)
}

// printfEscape spells unsafe bytes as printf's %b reads them.
func printfEscape(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		for _, c := range []byte(s[:size]) {
			if r == '\\' || r == utf8.RuneError || text.Unsafe(r) {
				fmt.Fprintf(&out, `\0%03o`, c)
			} else {
				out.WriteByte(c)
			}
		}
		s = s[size:]
	}
	return out.String()
}
