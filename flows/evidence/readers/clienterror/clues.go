package clienterror

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logline"
	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// maxDriverDepth is how far down a stack a database's driver is looked for.
const maxDriverDepth = 12

var (
	otherServices = text.LazyKeywords(
		"redis", "jedis", "postgres", "psycopg", "psql", "mysql", "mariadb", "mongo", "jdbc",
		"hikari", "sqlalchemy", "sqlstate", "sqlexception", "sequelize", "database", "kafka", "rabbit", "amqp", "smtp",
		"ldap", "memcache", "elasticsearch", "fastcgi")
	otherPorts = []string{"5432", "3306", "6379", "27017", "5672", "9092", "1433", "1521", "9200", "11211"}

	namedHost = text.Pattern(`(?:ENOTFOUND |EAI_AGAIN |lookup |host[=:] ?'?|UnknownHostException: |onnect to |\()` +
		`([a-z][\w-]*(?:\.[\w-]+)*\.[a-z]{2,})(?:[:' /]|$)`)
	consoleLine = text.Pattern(`[A-Z] https?://\S+ \d{3} \(`)
)

// clues are what a report shows of whose it is.
type clues struct {
	client       capture.Client
	finHub       bool
	otherService bool // such as a database
	otherHost    bool
	logged       bool

	frames int
	inHTTP bool // the stack has reached an HTTP library
}

func (c *clues) addMessage(message string, line logline.Line) {
	message = message[:min(len(message), 2000)]
	c.finHub = c.finHub || finhub.Mentions(message)
	c.otherHost = !c.finHub && (c.otherHost || namedHost().MatchString(message))
	c.otherService = c.otherService || namesOtherService(message)
	c.logged = c.logged || !line.Time.IsZero()
	if c.client == "" {
		c.client = cmp.Or(clientNamedIn(message), clientNamedIn(line.Raw))
	}
}

// addFrame reads a stack from its top, where the first library that opens connections is the one that failed.
func (c *clues) addFrame(frame string) {
	c.inHTTP = c.inHTTP || strings.Contains(strings.ToLower(frame), "http")
	if !c.inHTTP && !c.finHub && c.frames < maxDriverDepth {
		c.otherService = c.otherService || namesOtherService(frame)
	}

	c.frames++
	if c.client == "" {
		c.client = clientNamedIn(frame)
	}
}

// isOtherService reports a line that is about a database where the report is not, or the reverse.
func (c *clues) isOtherService(line string) bool {
	if c.otherService {
		return finhub.Mentions(line)
	}
	return c.finHub && namesOtherService(line)
}

func namesOtherService(message string) bool {
	message, _, _ = strings.Cut(message[:min(len(message), 2000)], `{"`)
	isNoWord := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for word := range strings.FieldsFuncSeq(message, isNoWord) {
		isPort := slices.Contains(otherPorts, word) && namesPort(message, word)
		if isPort || strings.EqualFold(word, "db") {
			return true
		}
	}
	return otherServices().In(message)
}

func namesPort(message, port string) bool {
	message = strings.ToLower(message)
	return strings.Contains(message, ":"+port) || strings.Contains(message, "port "+port) ||
		strings.Contains(message, "port="+port)
}

// signatures are the words by which a client's error or its stack gives it away. The first match counts.
var signatures = []struct {
	client capture.Client
	words  []string
}{
	{capture.PowerShell, []string{
		"Invoke-RestMethod", "Invoke-WebRequest", "Microsoft.PowerShell", "irm :", "iwr :", "curl :",
	}},
	{capture.PHP, []string{"cURL error", "GuzzleHttp", "PHP ", ".php", "file_get_contents", "resulted in a `"}},
	{capture.Curl, []string{"curl: ("}},
	{capture.Nginx, []string{" upstream", "upstream SSL", ", client: "}},
	{capture.Postman, []string{
		"Could not get response", "Could not send request", "ostman", "expected response to", "SSL Error: ",
	}},
	{capture.Browser, []string{
		"net::ERR_", "NS_ERROR_", "SEC_ERROR_", "Failed to load resource", "Http failure response", "CORS",
	}},
	{capture.Python, []string{
		"requests.exceptions", "urllib", "httpx", "httpcore.", "aiohttp", "_ssl.c", "[Errno ", `.py"`,
		"ssl.SSLError", "ConnectionPool(", " Client Error", " Server Error: ", "' for url '", "HTTP Error ",
	}},
	{capture.Java, []string{
		"java.", "javax.", ".java:", "okhttp", "retrofit2", "org.apache.", "springframework", "feign.", "PKIX ",
		"Response{protocol", "HTTP response code: ", "] during [", " request for \"",
	}},
	{capture.DotNet, []string{
		"System.", ".cs:line", "RestSharp", "does not indicate success", "remote server returned",
		"HttpRequestException", "SSL connection could not be established", "HttpClient.Timeout",
	}},
	{capture.Node, []string{
		"Axios", "node:", "node_modules", "FetchError", "fetch failed", "RequestError",
		"Request failed with status code",
		"connect E", "getaddrinfo E", "read ECONN", "socket hang up", "UND_ERR", "code: '", "Response code ",
	}},
	{capture.Go, []string{
		"dial tcp", "read tcp", "x509: ", "tls: ", `Get "http`, `Post "http`, "context deadline", ".go:",
	}},
}

func clientNamedIn(line string) capture.Client {
	for _, signature := range signatures {
		if slices.ContainsFunc(signature.words, func(word string) bool { return strings.Contains(line, word) }) {
			return signature.client
		}
	}

	switch {
	case strings.HasPrefix(line, "* "):
		return capture.Curl
	case consoleLine().MatchString(line):
		return capture.Browser
	}
	return ""
}
