// Package curl exports a request as a curl command, for sh, cmd or PowerShell.
package curl

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// Shell is one that a curl command can be written for.
type Shell string

// The shells.
const (
	Sh         Shell = "sh"
	Cmd        Shell = "cmd"
	PowerShell Shell = "powershell"
)

// Shells lists them all.
func Shells() []Shell { return []Shell{Sh, Cmd, PowerShell} }

// UsualShell is the one that a user of this system most likely has open.
func UsualShell() Shell {
	if runtime.GOOS == "windows" {
		return PowerShell
	}
	return Sh
}

// Title is the shell's name in a sentence.
func (s Shell) Title() string {
	if s == PowerShell {
		return "PowerShell"
	}
	return string(s)
}

// Command writes a command that sends the same request, or says why the shell cannot carry it.
// Where hide is not empty, FHAUTH_TOKEN stands for that token. A command that reads a variable
// stops if it is empty. Curl reads certificate files.
func Command(profile flows.Profile, request transport.Request, shell Shell, hide string) (string, error) {
	command := invocation{token: hide}
	command.addTarget(request)
	command.addHeaders(request.Headers)
	command.addConnection(&profile)
	if request.Body != "" {
		command.add(bodyValue, "--data-raw", request.Body)
	}

	switch shell {
	case Cmd:
		return command.forCmd()
	case PowerShell:
		return command.forPowerShell()
	default:
		return command.forSh(), nil
	}
}

const tokenVariable = "FHAUTH_TOKEN"

// invocation is what curl is to be told, before any shell's quoting.
type invocation struct {
	options   []curlOption
	variables []curlVariable // those that the options read
	token     string         // to be left out
}

type curlOption struct {
	name  string // empty for the URL
	kind  valueKind
	value []piece
}

// valueKind says what an option's value is, since shells differ in how they can pass each.
type valueKind int

const (
	noValue valueKind = iota
	methodValue
	urlValue
	headerValue
	bodyValue
	pathValue
	derPathValue // of a CA's certificate, which curl reads only as PEM
	settingValue
)

// piece is either text or the name of a variable.
type piece struct{ text, variable string }

type curlVariable struct{ name, holds string }

func (c *invocation) addSwitch(name string) {
	c.options = append(c.options, curlOption{name: name})
}

func (c *invocation) add(kind valueKind, name, value string) {
	texts := []string{value}
	if c.token != "" {
		texts = strings.Split(value, c.token)
	}

	option := curlOption{name: name, kind: kind}
	for i, text := range texts {
		if i > 0 {
			option.value = append(option.value, c.use(tokenVariable, "what fhauth token prints"))
		}
		if text != "" {
			option.value = append(option.value, piece{text: text})
		}
	}
	c.options = append(c.options, option)
}

func (c *invocation) addSecret(name, variable, holds string) {
	value := []piece{c.use(variable, holds)}
	c.options = append(c.options, curlOption{name: name, kind: settingValue, value: value})
}

func (c *invocation) use(name, holds string) piece {
	if variable := (curlVariable{name: name, holds: holds}); !slices.Contains(c.variables, variable) {
		c.variables = append(c.variables, variable)
	}
	return piece{variable: name}
}

func (c *invocation) addTarget(request transport.Request) {
	switch {
	case request.Method == "HEAD":
		c.addSwitch("--head")
	case request.Method != "GET" || request.Body != "":
		c.add(methodValue, "-X", request.Method)
	}

	if strings.ContainsAny(request.URL, "[]{}") {
		c.addSwitch("--globoff")
	}
	if strings.Contains(request.URL, "/.") {
		c.addSwitch("--path-as-is")
	}
	c.add(urlValue, "", request.URL)
}

func (c *invocation) addHeaders(headers transport.Headers) {
	for _, header := range headers {
		if header.Value == "" {
			c.add(headerValue, "-H", header.Name+";")
		} else {
			c.add(headerValue, "-H", header.Name+": "+header.Value)
		}
	}

	for _, name := range []string{"Accept", "User-Agent", "Content-Type"} { // what curl would add
		if _, ok := headers.Lookup(name); !ok {
			c.add(headerValue, "-H", name+":")
		}
	}
}

func (c *invocation) addConnection(p *flows.Profile) {
	c.addClientCert(p)
	if ca := flows.ExpandPath(p.CACert); ca != "" {
		kind := pathValue
		if transport.FormatOf(ca) == transport.DER {
			kind = derPathValue
		}
		c.add(kind, "--cacert", ca)
	}
	if p.Insecure {
		c.addSwitch("--insecure")
	}
	c.addProxy(p)
}

func (c *invocation) addClientCert(p *flows.Profile) {
	cert := flows.ExpandPath(p.Cert)
	if cert == "" {
		return
	}

	escaped := strings.NewReplacer(`\`, `\\`, ":", `\:`).Replace(cert) // a colon would start a passphrase
	c.add(pathValue, "--cert", escaped)
	if format := transport.FormatOf(cert); format != transport.PEM {
		c.add(settingValue, "--cert-type", string(format))
	}

	key := flows.ExpandPath(p.CertKey)
	if key != "" {
		c.add(pathValue, "--key", key)
		if transport.FormatOf(key) == transport.DER {
			c.add(settingValue, "--key-type", string(transport.DER))
		}
	}

	if _, err := transport.LoadIdentity(cert, key, ""); err != nil {
		c.addSecret("--pass", finhub.Variable(finhub.CertPassword.Name), "the passphrase of the certificate")
	}
}

func (c *invocation) addProxy(p *flows.Profile) {
	if p.Proxy == "" {
		base, err := p.Base()
		remoteHTTP := err == nil && base.Scheme == "http" && !finhub.IsLoopback(base.Hostname())
		if remoteHTTP && os.Getenv("HTTP_PROXY") != "" {
			c.addSecret("--proxy", "HTTP_PROXY", "the proxy URL") // curl reads only the lower-case name
		}
		return
	}

	c.add(settingValue, "--noproxy", "")
	if p.HasProxyPassword() {
		c.addSecret("--proxy", finhub.Variable(finhub.Proxy.Name), "the proxy URL, with its password")
	} else {
		c.add(settingValue, "--proxy", p.Proxy)
	}
}

// text is the option's value without its variables.
func (o curlOption) text() string {
	var out strings.Builder
	for _, piece := range o.value {
		out.WriteString(piece.text)
	}
	return out.String()
}

// with writes the option, given its value as a shell's word.
func (o curlOption) with(word string) string {
	switch {
	case o.kind == noValue:
		return o.name
	case o.name == "":
		return word
	}
	return o.name + " " + word
}

// subject names the option's value in a refusal, and repeats none of it.
func (o curlOption) subject() string {
	switch o.kind {
	case methodValue:
		return "the method"
	case urlValue:
		return "the URL"
	case headerValue:
		name, _, _ := strings.Cut(o.text(), ":")
		return "the header " + name
	case bodyValue:
		return "the body"
	case pathValue, derPathValue:
		return "the path of a certificate or key"
	default:
		return "the proxy's URL"
	}
}

func cannotExport(shell Shell, reason, advice string) error {
	return fmt.Errorf("this cannot be exported for %s: %s; %s", shell.Title(), reason, advice)
}

// cannotExportDER is for the shells that cannot convert a file on the way.
func cannotExportDER(shell Shell) error {
	return cannotExport(shell, "curl cannot read a CA's certificate in DER form", "save it as PEM")
}

func isPrintableASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' })
}
