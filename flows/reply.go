package flows

import (
	"context"
	"slices"

	"github.com/tidwall/gjson"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

const (
	maxDetails       = 100
	maxDetailLength  = 500
	maxRefusalLength = 300
)

// reply is a good answer to a sign-in or a refresh, in any of FinHub's shapes.
type reply struct {
	token    token.Token // empty if a refresh returned none
	grant    session.Grant
	details  []session.Detail
	warnings []string
}

// Refusal is an answer that is not what the flow asked for.
type Refusal struct {
	action  string
	Problem finhub.Problem
	words   string // the problem's, with secrets taken out
}

func (r *Refusal) Error() string { return r.action + " failed: " + r.words }

func newRefusal(action string, exchange *transport.Exchange, problem finhub.Problem) *Refusal {
	words := exchange.Secrets().ForTicket(problem.Message, maxRefusalLength)
	return &Refusal{
		action:  action,
		Problem: problem,
		words:   "HTTP " + exchange.Response.StatusLine() + ", " + words,
	}
}

// call sends one of the authentication requests and reads its reply.
func (c *Client) call(
	ctx context.Context, action string, request transport.Request, needToken bool,
) (*transport.Exchange, reply, error) {
	exchange, err := c.Send(ctx, request, transport.Receiver{Keep: finhub.MaxReply})
	if err != nil {
		return exchange, reply{}, err
	}
	if problem, failed := finhub.ReplyProblem(exchange.Response, needToken); failed {
		return exchange, reply{}, newRefusal(action, exchange, problem)
	}
	return exchange, readReply(exchange), nil
}

func readReply(exchange *transport.Exchange) (r reply) {
	r.grant, r.token = finhub.GrantIn(exchange)
	body := gjson.Parse(exchange.Response.Text())
	r.details = replyDetails(body, exchange.Secrets(), r.token.Raw)
	for _, warning := range finhub.PasswordWarnings(exchange.Response) {
		r.warnings = append(r.warnings, warning+" "+finhub.NewPasswordAdvice)
	}
	return r
}

// replyDetails lists the reply's fields, but for the token and the envelope.
func replyDetails(body gjson.Result, secrets *redact.Redactor, sessionToken string) (list []session.Detail) {
	if data := body.Get("data"); data.IsObject() {
		list = replyDetails(data, secrets, sessionToken)
	}

	body.ForEach(func(key, value gjson.Result) bool {
		detail := session.Detail{Name: key.Str, Value: token.Member{Value: value}.Text()}
		isEnvelope := detail.Name == "code" || (detail.Name == "data" && value.IsObject())
		switch {
		case isEnvelope, detail.Value == sessionToken:
			return true
		case redact.IsSecretName(detail.Name):
			detail.Value = redact.Mask
		case !slices.Contains(finhub.SessionIDs, detail.Name):
			detail.Value = text.Shorten(secrets.Redact(detail.Value), maxDetailLength)
		}
		list = append(list, detail)
		return len(list) < maxDetails
	})
	return list
}
