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
}{
	// Python: requests, httpx, urllib, aiohttp, urllib3.
	{" Error", text.Pattern(`\b` + code + ` (?:Client|Server) Error`)},
	{"rror '", text.Pattern(`(?:Client|Server) error '` + code)},
	{"HTTP Error", text.Pattern(`HTTP Error ` + code)},
	{", message=", text.Pattern(`\b` + code + `, message=`)},
	{"too many", text.Pattern(`too many ` + code + ` error responses`)},
	// axios, got, Laravel, Faraday, browsers, and what people write round fetch and Go's client.
	{"tatus", text.Pattern(`(?i)(?:failed with|returned|responded with(?: a)?|unexpected|error!?,?) (?:HTTP )?status` +
		`(?: code| of)?:? ` + code)},
	{"Response code", text.Pattern(`Response code ` + code + ` \(`)},
	{"Http failure", text.Pattern(`Http failure response for \S+ ` + code)},
	{"://", text.Pattern(`[A-Z] https?://\S+ (?:net::ERR_\w+ )?` + code + `(?: \(|$)`)},
	{"ms]", text.Pattern(`\[HTTP/[\d.]+ ` + code + `[\w ]* \d+ms\]`)},
	// Postman's and newman's tests.
	{"expected response", text.Pattern(`expected response to have status code \d+ but got ` + code)},
	// Java: HttpURLConnection, HttpClient, OkHttp, Spring, Feign.
	{"response code", text.Pattern(`HTTP response code: ` + code)},
	{"://", text.Pattern(`\([A-Z]+ https?://\S+\) ` + code)},
	{"Response{", text.Pattern(`Response\{protocol=[^,]+, code=` + code)},
	{" from ", text.Pattern(`\b` + code + `[\w ]* from [A-Z]+ http`)},
	{"request for", text.Pattern(`\b` + code + `[\w ]* on [A-Z]+ request for`)},
	{"during [", text.Pattern(`\[` + code + `[\w ]*\] during \[`)},
	{" reading ", text.Pattern(`status ` + code + ` reading `)},
	// .NET and PowerShell, curl, wget.
	{"indicate success", text.Pattern(`does not indicate success: ` + code)},
	{"error: ", text.Pattern(`returned (?:an )?error: \(?` + code)},
	{"ReasonPhrase", text.Pattern(`StatusCode: ` + code + `, ReasonPhrase`)},
	{"awaiting", text.Pattern(`awaiting response\.\.\. ` + code)},
	{"ERROR", text.Pattern(`\bERROR ` + code + `: `)},
	// PHP: Guzzle, streams, Symfony. Ruby. Go's oauth2.
	{"resulted in", text.Pattern("resulted in an? `" + code)},
	{"request failed!", text.Pattern(`HTTP request failed! HTTP/[\d.]+ ` + code)},
	{"returned for", text.Pattern(`HTTP(?:/[\d.]+)? ` + code + `[\w ]* returned for `)},
	{"::", text.Pattern(`\b` + code + ` [\w" ]+ \((?:Net|RestClient|OpenURI)::`)},
	{"#<Net", text.Pattern(`#<Net::HTTP\w+ ` + code)},
	{"fetch token", text.Pattern(`cannot fetch token: ` + code)},
	{`{"`, text.Pattern(`(?i)(?:error|fail)[^"{]* ` + code + `[ :-]*\{"`)},
	// Any exception whose message starts with a status: Spring, Retrofit, Apache and many more.
	{": ", text.Pattern(`(?:Error|Exception)(?:\$\w+)?: (?:HTTP(?:/[\d.]+| error)?:? |[Ss]tatus(?: code)?:? )?` + code +
		`(?:$|[ :,])`)},
}

var (
	// RestSharp gives the name in place of the number.
	namedStatus  = text.Pattern(`failed with status code ([A-Z][A-Za-z]+)`)
	reasonStatus = text.Pattern(`\b` + code + `[ :(-]+([A-Za-z][A-Za-z ]+)`)
	spokenStatus = text.Pattern(`(?i)\b(?:gets?|getting|got|returns?|returned|returning|receives?|received|receiving|` +
		`gives?|giving|sees?|seeing|(?:fails?|failed|failing|responds|answers|rejected|refused) with)` +
		`(?: (?:back|an?|the|only|us|me|HTTP|status|error|code))* (40[0139]|42[239]|404|50[234])(?:s?$|s?[ .,;!?)])`)
)

// Refusal is an error status, as one line reports it.
type Refusal struct {
	Status int
	Voice  Voice
	Rest   string // of the line, where a body may be
}

// FindRefusal gives the error status that a line reports, or nil.
func FindRefusal(line string) *Refusal {
	head := clip(line)
	refusal := func(status int, match []int, exact bool) *Refusal {
		return &Refusal{Status: status, Voice: voiceOf(head, exact), Rest: line[match[3]:]}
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

	for _, format := range statusFormats {
		if !strings.Contains(head, format.literal) {
			continue
		}
		if match := format.pattern().FindStringSubmatchIndex(head); match != nil {
			return refusal(captured(match), match, true)
		}
	}

	for _, match := range reasonStatus().FindAllStringSubmatchIndex(head, -1) {
		reason := strings.ToLower(http.StatusText(captured(match)))
		if reason != "" && strings.HasPrefix(strings.ToLower(head[match[4]:]), reason) {
			standsAlone := match[0] == 0 && len(strings.TrimSpace(head[match[4]:])) == len(reason)
			return refusal(captured(match), match, standsAlone)
		}
	}

	if match := spokenStatus().FindStringSubmatchIndex(head); match != nil {
		spoken := refusal(captured(match), match, false)
		spoken.Voice = min(spoken.Voice, Prose)
		return spoken
	}
	return nil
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
