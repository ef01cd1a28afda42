package finhub

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

// MaxReply is as much of a reply as is worth reading.
const MaxReply = 1 << 20

// ReplyText decodes as much of a body as is worth reading.
func ReplyText(response *transport.Response) string {
	start := *response
	start.Body = start.Body[:min(len(start.Body), MaxReply)]
	return start.Text()
}

// ReplyProblem is ResponseProblem for the authentication requests, of which a
// success must also be JSON that fhauth can use.
func ReplyProblem(response *transport.Response, needToken bool) (problem Problem, failed bool) {
	problem, failed = ResponseProblem(response)
	if failed {
		return problem, true
	}

	body := response.Text()
	problem = Problem{Status: response.Status, IsDescription: true}
	switch {
	case response.Truncated:
		problem.Message = "a reply larger than the limit of 1 MiB"
	case text.CheckDepth(body) != nil:
		problem.Message = text.ErrTooDeep.Error()
	case !text.Object(body).Exists():
		problem.Message = describeBody(response, body) + ", where a JSON object was expected"
	case needToken && AsksSecondFactor(response): // whatever token came is not a session's yet
		problem.Message = "a demand for a second factor"
	default:
		problem.Message = tokenProblem(body, needToken)
	}
	return problem, problem.Message != ""
}

func tokenProblem(body string, needToken bool) string {
	raw := token.InReply(body)
	if _, err := token.Decode(raw); err != nil {
		return "a token that cannot be read: " + err.Error()
	}
	switch {
	case transport.Header{Name: TokenHeader, Value: raw}.Check() != nil:
		return "a token that holds a line break or a control character"
	case raw == "" && needToken:
		return strings.TrimSuffix("JSON with no token in it: "+serverWords(gjson.Parse(body)), ": ")
	}
	return ""
}

// replyField looks inside the envelope first, then beside it.
func replyField(body gjson.Result, names ...string) gjson.Result {
	for _, holder := range []gjson.Result{body.Get("data"), body} {
		for _, name := range names {
			if value := holder.Get(name); holder.IsObject() && value.Type != gjson.Null {
				return value
			}
		}
	}
	return gjson.Result{}
}

// GrantIn reads what a sign-in or refresh reply says about time, and its token.
func GrantIn(exchange *transport.Exchange) (session.Grant, token.Token) {
	body := gjson.Parse(exchange.Response.Text())
	t, _ := token.Decode(strings.TrimPrefix(token.InReply(body.Raw), "Bearer "))
	grant := session.Grant{
		Sent:      exchange.Sent,
		ExpiresIn: parseSeconds(replyField(body, "expires_in", "expiresIn")),
		Exp:       t.Claims.Time("exp"),
		ExpiresAt: parseExpiry(replyField(body, "expiresAt").Str),
		Offset:    session.ClockOffset(exchange.Response.Date(), exchange.Received),
	}
	return grant, t
}

// NewPasswordAdvice is what to do about a reply that asks for a new password.
const NewPasswordAdvice = "Set a new password with POST " + ChangePasswordPath + ", or ask FinHub to reset it."

// PasswordWarnings words the flags that a sign-in reply may raise.
func PasswordWarnings(response *transport.Response) (warnings []string) {
	body := gjson.Parse(response.Text())
	if replyField(body, "isPasswordExpired").Bool() {
		warnings = append(warnings, "FinHub says that this password has expired.")
	}
	if replyField(body, "isOneTimePasswordLogin").Bool() {
		warnings = append(warnings, "This was a one-time password, which will not work again.")
	}
	return warnings
}

// AsksSecondFactor reports a sign-in reply that says that a second factor is due.
func AsksSecondFactor(response *transport.Response) bool {
	factors := replyField(text.Object(ReplyText(response)), "twoFaInfo").Array()
	return slices.ContainsFunc(factors, func(factor gjson.Result) bool { return factor.Get("login").Bool() })
}

func parseSeconds(value gjson.Result) time.Duration {
	const century = 100 * 365 * 24 * 3600
	if n, err := strconv.ParseFloat(strings.TrimSpace(text.Scalar(value)), 64); err == nil && n > 0 {
		return time.Duration(min(n, century) * float64(time.Second))
	}
	return 0
}

// parseExpiry takes a time with no zone for UTC.
func parseExpiry(value string) time.Time {
	at, err := time.Parse(time.RFC3339, value)
	if err != nil {
		at, _ = time.Parse(time.RFC3339, value+"Z")
	}
	return at.UTC()
}

// SessionIDs name the IDs that a sign-in may give. They are kept whole, since later requests send them back.
var SessionIDs = []string{"tenantId", "customerId", "userId", "organizationId", "sessionId"}
