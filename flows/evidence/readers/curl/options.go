package curl

import (
	"cmp"
	"encoding/base64"
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// bareHost is a URL with no scheme and no path.
var bareHost = text.Pattern(`^(?:[^\s@]+@)?` +
	`(?:(?i:localhost)|[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}|\d+(?:\.\d+){3}|\[[\da-fA-F:]+\]|[\w.-]+:\d+)` +
	`(?::\d+)?(?:\?.*)?$`)

// hostWithPort is a bare host that could be nothing else, such as a file's name or a version.
var hostWithPort = text.Pattern(`^(?:[^\s@]+@)?(?:[A-Za-z][\w-]*|\d+(?:\.\d+){3}|\[.*\]):\d{2,5}(?:\?|$)`)

// options gathers what a command's options say.
type options struct {
	capture.Item
	data     []string
	get      bool
	dataType string // which curl sends unless it is told another
	host     string // a word that may be a URL with no scheme and no path
	dropped  []string
}

// Options that take a value. Those that are not listed are taken for switches.
const shortWithValue = "AbcCdDeEFHKmoPQrtTuUwxXyYz"

var (
	longNames = map[byte]string{
		'A': "user-agent", 'b': "cookie", 'd': "data", 'E': "cert", 'F': "form", 'G': "get", 'H': "header", 'I': "head",
		'K': "config", 'T': "upload-file", 'u': "user", 'X': "request",
	}
	longWithValue = []string{
		"cacert", "capath", "cert", "cert-type", "ciphers", "config", "connect-timeout", "connect-to", "cookie",
		"cookie-jar", "data", "data-ascii", "data-binary", "data-raw", "data-urlencode", "dump-header", "form",
		"form-string", "header", "interface", "json", "key", "key-type", "limit-rate", "max-redirs", "max-time",
		"noproxy", "oauth2-bearer", "output", "pass", "proxy", "proxy-header", "proxy-user", "referer", "request",
		"resolve", "retry", "retry-delay", "trace", "trace-ascii", "stderr", "retry-max-time", "tls-max",
		"proxy-cacert", "unix-socket", "url-query", "upload-file", "url", "user", "user-agent", "write-out",
	}
)

func (c *options) readArguments(words []string) {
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
			c.readShortOptions(word[1:], take)
		case c.Request.URL == "" && !c.hasContent() && isProse(word):
			return
		default:
			c.readOperand(word)
		}
	}

	// Alone, such a word may be a file's name in a sentence.
	if c.hasContent() || hostWithPort().MatchString(c.host) {
		c.Request.URL = cmp.Or(c.Request.URL, c.host)
	}
}

// readShortOptions reads a run of letters. The value of the last is the rest of the run, or the next word.
func (c *options) readShortOptions(letters string, nextWord func() string) {
	for i := range len(letters) {
		option := longNames[letters[i]]
		if strings.IndexByte(shortWithValue, letters[i]) < 0 {
			c.apply(option, "")
			continue
		}

		value := letters[i+1:]
		if value == "" {
			value = nextWord()
		}
		c.apply(option, value)
		return
	}
}

// readOperand takes a word that is no option for the URL, if it is the likeliest so far.
func (c *options) readOperand(word string) {
	switch {
	case !strings.Contains(c.Request.URL, "://") && strings.Contains(word, "://"):
		c.Request.URL = word
	case c.Request.URL == "" && (strings.ContainsAny(word, "/$") || slices.Contains(c.Variables, word)):
		c.Request.URL = word
	case c.host == "" && bareHost().MatchString(word):
		c.host = word
	}
}

func (c *options) hasContent() bool { return len(c.Request.Headers) > 0 || len(c.data) > 0 }

// isProse reports a word that an apostrophe in a sentence has drawn out over what follows.
func isProse(word string) bool {
	first, _, isSeveral := strings.Cut(strings.TrimSpace(word), " ")
	return isSeveral && !strings.ContainsAny(first, "/$%{<`")
}

func (c *options) apply(option, value string) {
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
		c.addData(value, "application/json", true)
	case "data", "data-ascii", "data-binary", "data-urlencode":
		c.addData(value, "application/x-www-form-urlencoded", true)
	case "data-raw":
		c.addData(value, "application/x-www-form-urlencoded", false)
	case "form", "form-string":
		c.addData(value, "multipart/form-data", true)
	case "upload-file":
		c.Request.Method = cmp.Or(c.Request.Method, http.MethodPut)
		c.Seen.Body = capture.None
	case "config":
		c.Seen.Headers = capture.Some
		c.Seen.Body = capture.None
		c.NoCertificate = false
	case "cert":
		c.NoCertificate = false
	}
}

func (c *options) addData(value, contentType string, mayNameFile bool) {
	if (mayNameFile && strings.HasPrefix(value, "@")) || slices.Contains(c.Variables, value) {
		c.Seen.Body = capture.None
	}
	c.data = append(c.data, value)
	c.dataType = contentType
}

func (c *options) addHeaderLine(line string) {
	name, value, found := strings.Cut(line, ":")
	name = strings.TrimSpace(name)
	switch {
	case strings.HasPrefix(line, "@"), slices.Contains(c.Variables, line):
		c.Seen.Headers = capture.Some
	case !found:
		c.addHeader(strings.TrimSuffix(name, ";"), "")
	case strings.TrimSpace(value) == "":
		c.dropped = append(c.dropped, strings.ToLower(name))
	default:
		c.addHeader(name, value)
	}
}

func (c *options) addHeader(name, value string) {
	if strings.Contains(value, "\n") { // where a mail client wrapped it
		value = strings.Join(strings.Fields(value), " ")
	}
	value = strings.TrimSpace(value)
	c.Request.Headers = append(c.Request.Headers, transport.Header{Name: name, Value: value})
}

// finish adds what curl does unasked.
func (c *options) finish() capture.Item {
	request := &c.Request
	if !strings.Contains(request.URL, "://") && !strings.ContainsAny(request.URL[:1], "{$%</") {
		request.URL = "http://" + request.URL
	}
	data := strings.Join(c.data, "&")
	switch {
	case c.get && data != "":
		request.URL += "?" + data
	case len(c.data) > 0:
		request.Method = cmp.Or(request.Method, http.MethodPost)
		c.addDefault("Content-Type", c.dataType)
		if c.Seen.Body == capture.All {
			request.Body = data
		}
	}
	request.Method = cmp.Or(request.Method, http.MethodGet)
	c.addDefault("User-Agent", "curl")
	return c.Item
}

func (c *options) addDefault(name, value string) {
	if _, ok := c.Request.Headers.Lookup(name); ok || slices.Contains(c.dropped, strings.ToLower(name)) {
		return
	}
	if c.Seen.Headers != capture.All {
		value = capture.Unknown // a file may have another
	}
	c.Implied = append(c.Implied, name)
	c.addHeader(name, value)
}
