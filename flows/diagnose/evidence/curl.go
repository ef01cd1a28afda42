package evidence

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

var commandStart = text.Pattern(`(?i)(?:^|[\s$>(:|/\\}"'` + "`" + `])(curl(?:\.exe)?)\s+(?:[-'"^\\` + "`" + `]|https?:|\{\{|\$|[\w.-]+[.:]\w+/)`)

// readCommand reads a curl command that starts on the current line.
func (t *transcript) readCommand() bool {
	line := t.peek()
	if !strings.Contains(line, "url") && !strings.Contains(line, "URL") { // Windows takes any letter case
		return false
	}
	match := commandStart().FindStringSubmatchIndex(line)
	if match == nil {
		return false
	}
	source := t.rest[match[3]:]
	windows := windowsCommand().MatchString(source[:min(len(source), 2000)])
	command, rest := commandLine(source, windows)
	shell := shellWords{line: command, variables: t.variables}
	if windows {
		shell.words = windowsWords(command)
	} else {
		shell.split()
	}
	c := curl{Item: Item{Seen: Whole, Client: Curl, Written: true, NoCertificate: true, Variables: shell.unexpanded}}
	c.readArguments(shell.words)
	if c.Request.URL == "" {
		return false // prose about curl
	}
	t.form("curl command")
	t.items, t.rest, t.commanded = append(t.items, c.finish()), rest, true
	return true
}

// curl gathers what a command's options say.
type curl struct {
	Item
	data    []string
	get     bool
	dropped []string
}

// Options that take a value. Those that are not listed are taken for switches.
const shortWithValue = "AbcCdDeEFHKmoPQrtTuUwxXyYz"

var (
	longNames = map[byte]string{
		'A': "user-agent", 'b': "cookie", 'd': "data", 'E': "cert", 'F': "form", 'G': "get", 'H': "header", 'I': "head",
		'K': "config", 'T': "upload-file", 'u': "user", 'U': "proxy-user", 'x': "proxy", 'X': "request",
	}
	longWithValue = []string{
		"cacert", "capath", "cert", "cert-type", "ciphers", "config", "connect-timeout", "connect-to", "cookie", "cookie-jar",
		"data", "data-ascii", "data-binary", "data-raw", "data-urlencode", "dump-header", "form", "form-string", "header",
		"interface", "json", "key", "key-type", "limit-rate", "max-redirs", "max-time", "noproxy", "oauth2-bearer", "output",
		"pass", "proxy", "proxy-header", "proxy-user", "referer", "request", "resolve", "retry", "retry-delay", "trace",
		"trace-ascii", "upload-file", "url", "user", "user-agent", "write-out",
	}
)

func (c *curl) readArguments(words []string) {
	take := func() (word string) {
		if len(words) > 0 {
			word, words = words[0], words[1:]
		}
		return word
	}
	for len(words) > 0 {
		word := take()
		switch {
		case strings.HasPrefix(word, "--"):
			name, value, joined := strings.Cut(word[2:], "=")
			if !joined && slices.Contains(longWithValue, name) {
				value = take()
			}
			c.apply(name, value)
		case strings.HasPrefix(word, "-"):
			for i := 1; i < len(word); i++ {
				if strings.IndexByte(shortWithValue, word[i]) < 0 {
					c.apply(longNames[word[i]], "")
					continue
				}
				value := word[i+1:]
				if value == "" {
					value = take()
				}
				c.apply(longNames[word[i]], value)
				break
			}
		case c.Request.URL == "" && strings.ContainsAny(word, "/$"):
			c.Request.URL = word
		}
	}
}

func (c *curl) apply(option, value string) {
	switch option {
	case "url":
		c.Request.URL = value
	case "request":
		c.Request.Method = strings.ToUpper(value)
	case "head":
		c.Request.Method = "HEAD"
	case "get":
		c.get = true
	case "header":
		c.addHeaderLine(value)
	case "user-agent":
		c.addHeader("User-Agent", value)
	case "cookie":
		c.addHeader("Cookie", value)
	case "oauth2-bearer":
		c.addHeader("Authorization", "Bearer "+value)
	case "user":
		c.addHeader("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(value)))
	case "json":
		c.addHeader("Content-Type", "application/json")
		fallthrough
	case "data", "data-ascii", "data-binary", "data-urlencode", "form", "form-string", "data-raw", "upload-file":
		if option == "upload-file" || option != "data-raw" && strings.HasPrefix(value, "@") ||
			slices.Contains(c.Variables, value) {
			c.Seen.Body = None
		}
		c.data = append(c.data, value)
	case "config":
		c.Seen.Headers, c.Seen.Body, c.NoCertificate = Some, None, false
	case "cert", "proxy-user":
		_, password, _ := strings.Cut(value[min(len(value), 2):], ":") // past a drive's letter
		c.Secrets, c.NoCertificate = append(c.Secrets, password), c.NoCertificate && option != "cert"
	case "proxy":
		start, end := transport.ProxyPassword(value)
		c.Secrets = append(c.Secrets, value[start:end])
	case "pass":
		c.Secrets = append(c.Secrets, value)
	}
}

func (c *curl) addHeaderLine(line string) {
	name, value, found := strings.Cut(line, ":")
	name = strings.TrimSpace(name)
	switch {
	case strings.HasPrefix(line, "@"), slices.Contains(c.Variables, line):
		c.Seen.Headers = Some
	case !found:
		c.addHeader(strings.TrimSuffix(name, ";"), "")
	case strings.TrimSpace(value) == "":
		c.dropped = append(c.dropped, strings.ToLower(name))
	default:
		c.addHeader(name, value)
	}
}

func (c *curl) addHeader(name, value string) {
	value = strings.TrimSpace(strings.ReplaceAll(value, "\n", " ")) // where a mail client wrapped it
	c.Request.Headers = append(c.Request.Headers, transport.Header{Name: name, Value: value})
}

// finish adds what curl does unasked.
func (c *curl) finish() Item {
	request := &c.Request
	if !strings.Contains(request.URL, "://") && !strings.ContainsAny(request.URL[:1], "{$%</") {
		request.URL = "http://" + request.URL
	}
	data := strings.Join(c.data, "&")
	switch {
	case c.get && data != "":
		request.URL += "?" + data
	case len(c.data) > 0:
		request.Method = cmp.Or(request.Method, "POST")
		if c.Seen.Body == All {
			request.Body = data
		}
	}
	request.Method = cmp.Or(request.Method, "GET")
	if _, ok := request.Headers.Lookup("User-Agent"); !ok && !slices.Contains(c.dropped, "user-agent") {
		c.addHeader("User-Agent", "curl")
	}
	return c.Item
}
