package flows

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
)

// Draft is a request as the user wrote it. The session supplies the rest.
type Draft struct {
	Method string
	Path   string // or a full URL at the environment's origin
	Body   string
	Edits  []HeaderEdit
}

func (d Draft) method() string {
	return strings.ToUpper(strings.TrimSpace(d.Method))
}

// DraftOf makes a draft of someone else's request. It leaves out the origin, the
// headers that a session supplies, and every credential.
func DraftOf(request transport.Request) Draft {
	var secrets redact.Redactor
	d := Draft{Method: request.Method, Path: finhub.APIPath(request.URL), Body: secrets.Redact(request.Body)}
	if _, query, ok := strings.Cut(request.URL, "?"); ok {
		holdsSecret := func(pair string) bool { return secrets.Redact(pair) != pair }
		kept := slices.DeleteFunc(strings.Split(query, "&"), holdsSecret)
		d.Path = strings.TrimSuffix(d.Path+"?"+strings.Join(kept, "&"), "?")
	}

	for _, header := range request.Headers {
		if isCustomHeader(header.Name) && header.Check() == nil && secrets.Header(header.Name, header.Value) == header.Value {
			d.Edits = append(d.Edits, HeaderEdit{Name: header.Name, Value: &header.Value})
		}
	}
	return d
}

// isCustomHeader reports a header that says something about the request itself, as
// against the session, the browser or the connection.
func isCustomHeader(name string) bool {
	if strings.HasPrefix(strings.ToLower(name), "sec-") {
		return false
	}

	ofConnection := []string{
		"host", "content-length", "transfer-encoding", "connection", "accept-encoding", "origin", "referer", "date",
	}
	return !slices.Contains(ofConnection, strings.ToLower(name)) && !finhub.IsProtocolHeader(name)
}

// HeaderLines lists the headers that a draft would carry, with those switched off.
func (c *Client) HeaderLines(s session.Session, d Draft) []HeaderLine {
	s.Settings.ForwardedFor = cmp.Or(c.profile.ForwardedFor, s.Settings.ForwardedFor)
	return c.profile.headerLines(s, finhub.APIPath(strings.TrimSpace(d.Path)), false, d.Edits)
}

// Prepare completes a draft. It refuses one that would take the token anywhere
// but to the origin that issued it, or whose path still has a {parameter}. The body
// goes as it is, unless it is a form that is to be sent as multipart.
func (c *Client) Prepare(s session.Session, d Draft) (transport.Request, error) {
	path := FillPath(s, d.Path)
	if names := Unfilled(Draft{Path: path}); len(names) > 0 {
		return transport.Request{}, &UnfilledError{Names: names}
	}

	address, err := resolve(s.Settings.BaseURL, path)
	if err != nil {
		return transport.Request{}, err
	}

	request := transport.Request{
		Method:  d.method(),
		URL:     address,
		Headers: EnabledHeaders(c.HeaderLines(s, d)),
		Body:    d.Body,
	}
	request = withMultipart(request)
	return request, request.Check()
}

// NewActivity starts a new activity, whose IDs the following requests share.
func (c *Client) NewActivity(ctx context.Context) (Outcome, error) {
	return c.withSession(ctx, func(s session.Session) (Outcome, error) {
		s.ActivityID = uuid.NewString()
		s.CorrelationID = uuid.NewString()
		out := Outcome{Session: s, Summary: "Started activity " + s.ActivityID + "."}
		c.save(&out)
		return out, nil
	})
}
