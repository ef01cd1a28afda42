// Package crosscheck accounts for every failure. It looks at each line for signs of one, with none
// of the readers' grammars, and holds them against the exchanges that were kept. What is left over
// becomes an item if it is plain, and is otherwise named as unread.
package crosscheck

import (
	"net/http"
	"slices"
	"strings"
	"sync"

	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// maxSigns is how many different signs are taken from one line.
const maxSigns = 8

// kind is what a sign points to.
type kind uint8

const (
	errorStatus kind = iota
	refusal
	lockout
	passwordExpiry
	secondFactor
	connection
	failedCall
)

var kindNames = [...]string{
	errorStatus:    "an error status",
	refusal:        "a refusal",
	lockout:        "a locked account",
	passwordExpiry: "an expired password",
	secondFactor:   "a demand for a second factor",
	connection:     "a failed connection",
	failedCall:     "a failure",
}

// failure is what a sign says happened.
type failure struct {
	kind   kind
	status int // of an errorStatus
}

// Sign is something in a line that may report a failure.
type Sign struct {
	failure
	words   string // the server's, as the table has them
	at      int    // in the line
	isPlain bool   // it can hardly mean anything else
}

// wordings are parted by bars, and match in any letter case.
var wordings = []struct {
	kind    kind
	isPlain bool
	phrases string
}{
	{lockout, true, "account is locked|account locked|account has been locked|account is temporarily locked"},
	{lockout, false, "locked out|account was locked|user is locked|AccountLocked|too many failed"},
	{passwordExpiry, true, "password has expired|password expired|password is expired|password must be changed"},
	{passwordExpiry, false, "password_expired|must change password|password change required"},
	{secondFactor, false, "2fa required|2fa_required|mfa_required|mfa required|2fa code|second factor|two-factor"},
	{refusal, false, "authentication failed|invalid credentials|invalid token|invalid_token|invalid_grant|" +
		"invalid_client|access denied|access_denied|token expired|token has expired|token is expired|jwt expired|" +
		"session expired|session has expired|missingHeaders|missing required header|missing_headers|" +
		"rate limit exceeded|rate limited|unauthorised|unauthenticated|not authorized|login failed|sign-in failed|" +
		"invalid username|invalid or expired|bad credentials|refresh failed|auth failed"},
	{connection, false, "timed out|timeout|deadline exceeded|ETIMEDOUT|ECONN|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|" +
		"ENETUNREACH|EPROTO|EPIPE|connection refused|actively refused|connection reset|connection closed by|" +
		"forcibly closed|connection aborted|connection failed|connection error|connect error|failed to connect|" +
		"unable to connect|could not connect|couldn't connect|cannot connect|unreachable|no route to host|" +
		"broken pipe|socket hang up|empty reply|fetch failed|not resolve|n't resolve|not be resolved|" +
		"unable to resolve|no such host|name resolution|NameResolution|service not known|getaddrinfo|NXDOMAIN|" +
		"SERVFAIL|UnknownHost|unknown host|dns error|dns lookup fail|SocketException|SocketError|ConnectException|" +
		"ConnectionError|ConnectError|ConnectFailure|ProxyError|tunnel failed|" +
		"net::ERR_|NS_ERROR_|SEC_E_|SEC_ERROR_|WSAE|0x80072|0x80090|0x800B01|NSURLError|" +
		"SSLError|SSL error|SSL_ERROR|TLS error|TLS_error|SSLException|SSLHandshake|SSL routines|SSL_routines|" +
		"handshake fail|handshake_fail|handshake error|fatal alert|ssl alert|x509: |PKIX|verify failed|" +
		"verify_failed|verify error|verification failed|unable to verify|certificate problem|certificate required|" +
		"certificate_required|certificate has expired|certificate expired|CERT_HAS_EXPIRED|bad certificate|" +
		"unknown ca|unknown authority|local issuer|self-signed cert|self signed cert|SELF_SIGNED|not trusted|" +
		"TrustFailure|SecureChannelFailure|secure channel|SSL connection could not|CORS policy|ERR_TLS|ERR_SSL|" +
		"TCP_DENIED|:nxdomain|SSSLERR_|NIECONN_|ICM_HTTP_|ALERT: Fatal|failed host lookup|" +
		"required SSL certificate|remote error: tls|certificate is invalid"},
	{failedCall, false, "request failed|call failed|HTTPError|HttpException|HttpRequestException|ApiException|" +
		"ApiError|AxiosError|RequestException|ResponseException|WebException|curl: (|curl error"},
}

// namedStatuses are those whose names mean little else.
var namedStatuses = []int{
	http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden, http.StatusMethodNotAllowed,
	http.StatusProxyAuthRequired, http.StatusUnsupportedMediaType, http.StatusUnprocessableEntity,
	http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusBadGateway,
	http.StatusServiceUnavailable, http.StatusGatewayTimeout,
}

// flags are fields that report a failure by one of their two values.
var flags = map[string]struct {
	kind  kind
	value string
}{
	"success":                {refusal, "false"},
	"IsSuccessStatusCode":    {refusal, "false"},
	"IsSuccessful":           {refusal, "false"},
	"isPasswordExpired":      {passwordExpiry, "true"},
	"isOneTimePasswordLogin": {passwordExpiry, "true"},
	"login":                  {secondFactor, "true"}, // of twoFaInfo, which may be lines above
}

// pageMarks show a web page, which the API never sends.
var pageMarks = []string{"<html", "text/html"}

// vocabulary gives the sign that each of its keywords stands for.
var vocabulary = sync.OnceValues(func() (*text.Keywords, []Sign) {
	var signs []Sign
	for _, row := range wordings {
		for words := range strings.SplitSeq(row.phrases, "|") {
			signs = append(signs, Sign{failure: failure{kind: row.kind}, words: words, isPlain: row.isPlain})
		}
	}
	for _, code := range finhub.ErrorCodes {
		signs = append(signs, Sign{failure: failure{kind: kindOfCode(code)}, words: code, isPlain: true})
	}
	for _, status := range namedStatuses {
		for _, joint := range []string{" ", "", "_"} {
			name := strings.ReplaceAll(http.StatusText(status), " ", joint)
			signs = append(signs, Sign{failure: failure{errorStatus, status}, words: name})
		}
	}
	for name, flag := range flags {
		signs = append(signs, Sign{failure: failure{kind: flag.kind}, words: name})
	}

	for _, mark := range pageMarks {
		signs = append(signs, Sign{failure: failure{kind: failedCall}, words: mark})
	}

	keywords := make([]string, len(signs))
	for i, sign := range signs {
		keywords[i] = sign.words
	}
	return text.NewKeywords(keywords...), signs
})

func kindOfCode(code string) kind {
	switch {
	case strings.Contains(code, "LOCKED"):
		return lockout
	case strings.Contains(code, "2FA"):
		return secondFactor
	}
	return refusal
}

// Find gives the signs in a line, one for each failure. It is quick enough for every line of a large log.
// The bytes from skipFrom up to skipTo, which hold a token, are not looked at.
func Find(line string, skipFrom, skipTo int) []Sign {
	return appendSigns(appendSigns(nil, line[:skipFrom], 0), line[skipTo:], skipTo)
}

func signsIn(line string) []Sign { return appendSigns(nil, line, 0) }

func appendSigns(signs []Sign, line string, offset int) []Sign {
	add := func(sign Sign) {
		sign.at += offset
		i := slices.IndexFunc(signs, func(other Sign) bool { return other.failure == sign.failure })
		switch {
		case i < 0 && len(signs) < maxSigns:
			signs = append(signs, sign)
		case i >= 0 && sign.isPlain && !signs[i].isPlain:
			signs[i] = sign
		}
	}

	findStatuses(line, add)

	keywords, meanings := vocabulary()
	for at, word := range keywords.All(line) {
		sign := meanings[word]
		sign.at = at
		if sign.isMeant(line) {
			add(sign)
		}
	}
	return signs
}

// isMeant tells a report from a setting, and from letters that spell the words by chance.
func (s Sign) isMeant(line string) bool {
	before, after := line[:s.at], line[s.at+len(s.words):]
	value := strings.TrimLeft(after, ` \"':=>`)
	if flag, isFlag := flags[s.words]; isFlag {
		value = strings.TrimPrefix(strings.TrimLeft(value, "\t ]\"=>|"), "bool(")
		isPHPTrue := flag.value == "true" && strings.HasPrefix(after, "] => 1")
		isLongerName := flag.kind == secondFactor && (endsInWord(before) || strings.HasSuffix(before, "_"))
		return !isLongerName && (isPHPTrue || text.HasPrefixFold(value, flag.value))
	}

	isConstant := s.kind == connection && s.words == strings.ToUpper(s.words)
	switch {
	case isConstant:
		return strings.HasPrefix(line[s.at:], s.words) && !endsInWord(before)
	case s.words == "<html": // a file that is itself a page has it in the margin
		return before != "" && before[0] != '<'
	case s.words == "text/html":
		return replyType().MatchString(before) && !strings.HasPrefix(after, ",")
	case s.words == "timeout":
		return isTimeoutReported(before, after)
	case s.words == "missingHeaders" && strings.HasPrefix(value, "[]"):
		return false
	}
	return !isSwitchedOff(before, value)
}

// isSwitchedOff reports words that name a setting or a count of nothing.
func isSwitchedOff(before, value string) bool {
	// As in rejectUnauthorized: true, axios's ERR_BAD_REQUEST for any 4xx, and "unauthorized": 0.
	isOtherName := strings.HasSuffix(before, "reject") || strings.HasSuffix(before, "ERR_")
	isOff := text.HasPrefixFold(value, "false") || text.HasPrefixFold(value, "null") || text.HasPrefixFold(value, "none")
	isZero := value == "0" || (strings.HasPrefix(value, "0") && strings.IndexByte(" ,}\n", value[1]) >= 0)
	return isOff || isZero || isOtherName
}

// MayHideInSuccess reports a sign that the body of a 2xx reply may hold.
func (s Sign) MayHideInSuccess(line string) bool {
	_, isFlag := flags[s.words]
	isCode := s.kind == errorStatus && lastWord(strings.TrimRight(line[:s.at], ` \"':=>`)) == "code"
	return isFlag || isCode || slices.Contains(pageMarks, s.words)
}

// isTimeoutReported tells a timeout that happened from one that is set.
func isTimeoutReported(before, after string) bool {
	for _, ending := range []string{"Error", "Exception", " of ", " after ", " exceeded", " was ", " expired", " while"} {
		if text.HasPrefixFold(after, ending) {
			return !strings.HasSuffix(before, "clarify") // a setting of axios
		}
	}

	isName := after != "" && (isLetter(after[0]) || after[0] == '_' || after[0] == '-')
	value := strings.TrimLeft(after, ` \"':=(>`)
	hasValue := value != "" && (isDigit(value[0]) || strings.ContainsAny(after[:len(after)-len(value)], `=(`))
	isKey := strings.HasPrefix(strings.TrimLeft(after, `\"'`), ":") && !strings.HasSuffix(before, ".Read") &&
		!strings.HasSuffix(before, ".Connect")
	isInDump := strings.HasSuffix(before, "Symbol(") || strings.Contains(before, "[Function") ||
		strings.HasPrefix(after, " {")
	return !isInDump && !isName && !hasValue && !isKey &&
		!strings.HasSuffix(before, "-") && !text.HasPrefixFold(value, "set")
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func endsInWord(s string) bool { return s != "" && (isLetter(s[len(s)-1]) || isDigit(s[len(s)-1])) }
