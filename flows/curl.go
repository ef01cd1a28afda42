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

	lines := []string{curlCommand(request, quote)}
	lines = append(lines, curlHeaders(request.Headers, quote)...)
	lines = append(lines, c.profile.curlConnection()...)

	body := request.Body
	safeToPaste := text.VisibleLines(body) == body && !strings.Contains(body, "\t")
	switch {
	case body == "":
	case safeToPaste:
		lines = append(lines, "--data-raw "+quote(body))
	default: // pasted into a shell, these bytes would act as keys
		lines[0] = "printf %b " + quote(printfEscape(body)) + " | " + lines[0]
		lines = append(lines, "--data-binary @-")
	}
	return strings.Join(lines, " \\\n  ")
}

// curlCommand writes the first line: the method and the URL.
func curlCommand(request transport.Request, quote func(string) string) string {
	command := "curl "
	switch {
	case request.Method == "HEAD":
		command += "--head "
	case request.Method != "GET" || request.Body != "":
		command += "-X " + quote(request.Method) + " "
	}

	if strings.ContainsAny(request.URL, "[]") {
		command += "--globoff "
	}
	if strings.Contains(request.URL, "/.") {
		command += "--path-as-is "
	}
	return command + quote(request.URL)
}

func curlHeaders(headers transport.Headers, quote func(string) string) (options []string) {
	for _, header := range headers {
		if header.Value == "" {
			options = append(options, "-H "+quote(header.Name+";"))
		} else {
			options = append(options, "-H "+quote(header.Name+": "+header.Value))
		}
	}

	for _, name := range []string{"Accept", "User-Agent", "Content-Type"} { // what curl would add
		if _, ok := headers.Lookup(name); !ok {
			options = append(options, "-H "+quote(name+":"))
		}
	}
	return options
}

func (p *Profile) curlConnection() []string {
	options := p.curlClientCert()
	if ca := ExpandPath(p.CACert); ca != "" {
		options = append(options, curlCACert(ca))
	}
	if p.Insecure {
		options = append(options, "--insecure")
	}
	if proxy := p.curlProxy(); proxy != "" {
		options = append(options, proxy)
	}
	return options
}

func (p *Profile) curlClientCert() []string {
	cert := ExpandPath(p.Cert)
	if cert == "" {
		return nil
	}

	escaped := strings.NewReplacer(`\`, `\\`, ":", `\:`).Replace(cert) // a colon would start a passphrase
	options := []string{curlOption("--cert", escaped)}
	if format := transport.FormatOf(cert); format != transport.PEM {
		options = append(options, curlOption("--cert-type", string(format)))
	}

	key := ExpandPath(p.CertKey)
	if key != "" {
		options = append(options, curlOption("--key", key))
		if transport.FormatOf(key) == transport.DER {
			options = append(options, curlOption("--key-type", string(transport.DER)))
		}
	}

	if _, err := transport.LoadIdentity(cert, key, ""); err != nil {
		options = append(options, `--pass "$`+Variable(CertPassword.Name)+`"`)
	}
	return options
}

func curlCACert(path string) string {
	if transport.FormatOf(path) == transport.DER { // curl reads only PEM
		return "--cacert <(openssl x509 -inform der -in " + shellWord(path, "") + ")"
	}
	return curlOption("--cacert", path)
}

func (p *Profile) curlProxy() string {
	if start, end := transport.ProxyPassword(p.Proxy); start < end {
		return `--noproxy '' --proxy "${` + Variable(Proxy.Name) + `:?set it to the proxy URL, with its password}"`
	}
	if p.Proxy != "" {
		return curlOption("--noproxy '' --proxy", p.Proxy)
	}

	base, err := p.Base()
	remoteHTTP := err == nil && base.Scheme == "http" && !IsLoopback(base.Hostname())
	if remoteHTTP && os.Getenv("HTTP_PROXY") != "" {
		return `--proxy "$HTTP_PROXY"` // curl reads only the lower-case name
	}
	return ""
}

func curlOption(name, value string) string { return name + " " + shellWord(value, "") }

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

	endsInToken := len(pieces) == 2 && pieces[1] == ""
	if endsInToken && !strings.ContainsAny(pieces[0], "\"$`\\!") {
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
