package errortext

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"fhauth/session/text"
)

const code = `([45]\d\d)\b`

// statusFormats are the ways in which clients report a refusal. Each captures the status.
var statusFormats = []struct {
	literal string // that every match has, which is quicker to look for
	pattern func() *regexp.Regexp
	sample  string // a 401 as that client prints it, for the test
}{
	// Python: requests, httpx, urllib, aiohttp (whose form OkHttp shares), urllib3.
	{
		" Error", text.Pattern(`\b` + code + ` (?:Client|Server) Error`),
		"requests.exceptions.HTTPError: 401 Client Error: Unauthorized for url: https://bank.example/api/v2/x",
	},
	{
		"rror '", text.Pattern(`(?:Client|Server) error '` + code),
		"httpx.HTTPStatusError: Client error '401 Unauthorized' for url 'https://bank.example/api/v2/x'",
	},
	{
		"HTTP Error", text.Pattern(`HTTP Error ` + code),
		"urllib.error.HTTPError: HTTP Error 401: Unauthorized",
	},
	{
		", message=", text.Pattern(`\b` + code + `, message=`),
		"ClientResponseError: 401, message='Unauthorized', url='https://bank.example/api/v2/x'",
	},
	{
		"too many", text.Pattern(`too many ` + code + ` error responses`),
		"(Caused by ResponseError('too many 401 error responses'))",
	},
	// axios, got, Laravel, Faraday, browsers, and what people write round fetch and Go's client.
	{
		"tatus",
		text.Pattern(`(?i)(?:failed with|returned|responded with(?: a)?|unexpected|error!?,?) (?:HTTP )?status` +
			`(?: code| of)?:? ` + code),
		"AxiosError: Request failed with status code 401",
	},
	{
		"Response code", text.Pattern(`Response code ` + code + ` \(`),
		"HTTPError: Response code 401 (Unauthorized)",
	},
	{
		"Http failure", text.Pattern(`Http failure response for \S+ ` + code),
		"Http failure response for https://bank.example/api/v2/x: 401 Unauthorized",
	},
	{
		"://", text.Pattern(`[A-Z] https?://\S+ (?:net::ERR_\w+ )?` + code + `(?: \(|$)`),
		"GET https://bank.example/api/v2/x 401 (Unauthorized)",
	},
	{
		"ms]", text.Pattern(`\[HTTP/[\d.]+ ` + code + `[\w ]* \d+ms\]`),
		"[HTTP/2 401 Unauthorized 48ms]",
	},
	// Postman's and newman's tests.
	{
		"expected response", text.Pattern(`expected response to have status code \d+ but got ` + code),
		"AssertionError: expected response to have status code 200 but got 401",
	},
	// Java: HttpURLConnection, HttpClient, Spring, Feign.
	{
		"response code", text.Pattern(`HTTP response code: ` + code),
		"java.io.IOException: Server returned HTTP response code: 401 for URL: https://bank.example/api/v2/x",
	},
	{
		"://", text.Pattern(`\([A-Z]+ https?://\S+\) ` + code),
		"(GET https://bank.example/api/v2/x) 401 HTTP_2",
	},
	{
		" from ", text.Pattern(`\b` + code + `[\w ]* from [A-Z]+ http`),
		"WebClientResponseException$Unauthorized: 401 Unauthorized from GET https://bank.example/api/v2/x",
	},
	{
		"request for", text.Pattern(`\b` + code + `[\w ]* on [A-Z]+ request for`),
		`HttpClientErrorException$Unauthorized: 401 Unauthorized on GET request for "https://bank.example/api/v2/x"`,
	},
	{
		"during [", text.Pattern(`\[` + code + `[\w ]*\] during \[`),
		"FeignException$Unauthorized: [401 Unauthorized] during [GET] to [https://bank.example/api/v2/x]",
	},
	{
		" reading ", text.Pattern(`status ` + code + ` reading `),
		"feign.FeignException: status 401 reading Bank#accounts()",
	},
	// .NET and PowerShell, curl, wget.
	{
		"indicate success", text.Pattern(`does not indicate success: ` + code),
		"HttpRequestException: Response status code does not indicate success: 401 (Unauthorized).",
	},
	{
		"error: ", text.Pattern(`returned (?:an )?error: \(?` + code),
		"curl: (22) The requested URL returned error: 401",
	},
	{
		": (", text.Pattern(`(?i)(?:fehler|erreur|error|fout)[^:]{0,30}: \(` + code + `\) \pL`),
		"Der Remoteserver hat einen Fehler zurückgegeben: (401) Nicht autorisiert.",
	},
	{
		"ReasonPhrase", text.Pattern(`StatusCode: ` + code + `, ReasonPhrase`),
		"StatusCode: 401, ReasonPhrase: 'Unauthorized', Version: 1.1",
	},
	{
		"awaiting", text.Pattern(`awaiting response\.\.\. ` + code),
		"HTTP request sent, awaiting response... 401 Unauthorized",
	},
	{
		"ERROR", text.Pattern(`\bERROR ` + code + `: `),
		"2030-01-01 11:59:00 ERROR 401: Unauthorized.",
	},
	// PHP: Guzzle, streams, Symfony. Ruby. Go's oauth2.
	{
		"resulted in", text.Pattern("resulted in an? `" + code),
		"Client error: `GET https://bank.example/api/v2/x` resulted in a `401 Unauthorized` response:",
	},
	{
		"request failed!", text.Pattern(`HTTP request failed! HTTP/[\d.]+ ` + code),
		"Failed to open stream: HTTP request failed! HTTP/1.1 401 Unauthorized",
	},
	{
		"returned for", text.Pattern(`HTTP(?:/[\d.]+)? ` + code + `[\w ]* returned for `),
		`HTTP/2 401  returned for "https://bank.example/api/v2/x".`,
	},
	{
		"::", text.Pattern(`\b` + code + ` [\w" ]+ \((?:Net|RestClient|OpenURI)::`),
		"client.rb:9:in 'get': 401 Unauthorized (RestClient::Unauthorized)",
	},
	{
		"#<Net", text.Pattern(`#<Net::HTTP\w+ ` + code),
		"#<Net::HTTPUnauthorized 401 Unauthorized readbody=true>",
	},
	{
		"fetch token", text.Pattern(`cannot fetch token: ` + code),
		"oauth2: cannot fetch token: 401 Unauthorized",
	},
	{
		`{"`, text.Pattern(`(?i)(?:error|fail)[^"{]* ` + code + `[ :-]*\{"`),
		`sign-in failed: 401 {"message":"Authentication failed"}`,
	},
	// n8n, and Amazon's API Gateway.
	{"httpCode", text.Pattern(`"httpCode": ?"?` + code), `"httpCode": "401"`},
	{"Received", text.Pattern(`Received response\. Status: ` + code), "Received response. Status: 401, latency: 3 ms"},
	// Any exception whose message starts with a status: Spring, Retrofit, Apache and many more.
	{
		": ",
		text.Pattern(`(?:Error|Exception)(?:\$\w+)?: (?:HTTP(?:/[\d.]+| error)?:? |[Ss]tatus(?: code)?:? )?` + code +
			`(?:$|[ :,])`),
		"retrofit2.HttpException: HTTP 401 Unauthorized",
	},
}

var (
	// RestSharp gives the name in place of the number.
	namedStatus  = text.Pattern(`failed with status code ([A-Z][A-Za-z]+)`)
	reasonStatus = text.Pattern(`\b` + code + `[ :(-]+([A-Za-z][A-Za-z ]+)`)
	serversWords = text.Pattern(`^(?: [A-Z][A-Za-z ]+)?(?::| -) ([A-Z]\w* [\w ',-]{2,100})\.?\s*$`)
	wordedStatus = text.Pattern(`(?:^|^HTTP |failed:? (?:HTTP )?)(40[0139]|42[39]): [A-Z][a-z]`)
	spokenStatus = text.Pattern(`(?i)\b(?:gets?|getting|got|returns?|returned|returning|receives?|received|receiving|` +
		`gives?|giving|sees?|seeing|(?:comes?|came|coming) back(?: as| with)?|` +
		`(?:fails?|failed|failing|responds|answers|rejected|refused) with)` +
		`(?: (?:back|an?|the|only|us|me|HTTP|status|error|code))* (40[0139]|42[239]|404|50[234])(?:s?$|s?[ .,;!?)])`)
)

// Refusal is an error status, as one line reports it.
type Refusal struct {
	Status int // 0 if the line shows only an error's body
	Voice  Voice
	Rest   string // of the line, where a body may be
}

// Words gives the server's message where it follows the status as plain text, or "".
func (r *Refusal) Words() string {
	match := serversWords().FindStringSubmatch(r.Rest)
	if match == nil || r.Voice != Program || strings.EqualFold(match[1], http.StatusText(r.Status)) {
		return ""
	}
	return match[1]
}

// FindRefusal gives the error status that a line reports, or nil.
func FindRefusal(line string) *Refusal {
	head := clip(line)
	refusal := func(status int, match []int, exact bool) *Refusal {
		return &Refusal{Status: status, Voice: voiceOf(head, match[2], exact), Rest: line[match[3]:]}
	}
	captured := func(match []int) int {
		status, _ := strconv.Atoi(head[match[2]:match[3]])
		return status
	}

	if strings.Contains(head, "with status code ") {
		if match := namedStatus().FindStringSubmatchIndex(head); match != nil {
			if status := statusNamed(head[match[2]:match[3]]); status != 0 {
				return refusal(status, match, true)
			}
		}
	}
	if !hasErrorStatus(head) {
		return nil
	}

	if _, match := matchStatusFormat(head); match != nil {
		return refusal(captured(match), match, true)
	}

	for _, match := range reasonStatus().FindAllStringSubmatchIndex(head, -1) {
		reason := strings.ToLower(http.StatusText(captured(match)))
		if reason != "" && strings.HasPrefix(strings.ToLower(head[match[4]:]), reason) {
			standsAlone := match[0] == 0 && len(strings.TrimSpace(head[match[4]:])) == len(reason)
			return refusal(captured(match), match, standsAlone)
		}
	}

	if match := wordedStatus().FindStringSubmatchIndex(head); match != nil {
		return refusal(captured(match), match, true)
	}

	for _, match := range spokenStatus().FindAllStringSubmatchIndex(head, -1) {
		spoken := refusal(captured(match), match, false)
		if spoken.Voice > Mention && !negated().MatchString(head[:match[2]]) {
			spoken.Voice = Prose
			return spoken
		}
	}
	return nil
}

// matchStatusFormat gives the first format that a line is in, and where it matches.
func matchStatusFormat(line string) (row int, match []int) {
	for row, format := range statusFormats {
		if !strings.Contains(line, format.literal) {
			continue
		}
		if match := format.pattern().FindStringSubmatchIndex(line); match != nil {
			return row, match
		}
	}
	return -1, nil
}

// hasErrorStatus looks for a number from 400 to 599, which spares most lines the patterns.
func hasErrorStatus(line string) bool {
	isDigit := func(i int) bool { return i >= 0 && i < len(line) && '0' <= line[i] && line[i] <= '9' }
	for i := range len(line) {
		if line[i] != '4' && line[i] != '5' {
			continue
		}

		hasThreeDigits := isDigit(i+1) && isDigit(i+2) && !isDigit(i+3)
		startsWord := i == 0 || strings.IndexByte(" \t([='\"`", line[i-1]) >= 0
		if hasThreeDigits && startsWord {
			return true
		}
	}
	return false
}

// statusNamed gives the error status for a name such as TooManyRequests, or 0.
func statusNamed(name string) int {
	for status := http.StatusBadRequest; status <= http.StatusNetworkAuthenticationRequired; status++ {
		if strings.ReplaceAll(http.StatusText(status), " ", "") == name {
			return status
		}
	}
	return 0
}
