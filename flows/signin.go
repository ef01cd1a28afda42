package flows

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
	"fhauth/session/text"
)

// Preview is the sign-in request as it stands, with its secrets masked.
func (p *Profile) Preview() transport.Request {
	masked := *p
	for _, f := range finhub.Fields {
		if f.Secret && f.Given(p) != "" {
			f.Set(&masked, redact.Mask)
		}
	}
	request := masked.signInRequest()
	request.Headers = request.Headers.Masked(&redact.Redactor{})
	return request
}

func (p *Profile) signInRequest() transport.Request {
	route := p.Route()
	path := p.pathOf(route)
	var body []string
	for _, param := range route.Body {
		if value := param.Field.Get(p); value != "" || p.Requires(param.Field) {
			body = append(body, param.WireName(), value)
		}
	}

	request := transport.Request{Method: "POST", URL: path, Body: jsonObject(body...)}
	if base, err := parseBaseURL(p.BaseURL); err == nil {
		request.URL = base.String() + path
	}

	pending := session.Session{Route: route.Name, Settings: p.Settings, DeviceID: p.DeviceID}
	request.Headers = EnabledHeaders(p.headerLines(pending, path, true, nil))
	return request
}

// jsonObject writes names and values, given in turn, in that order.
func jsonObject(pairs ...string) string {
	var members []string
	for i := 0; i+1 < len(pairs); i += 2 {
		members = append(members, text.QuoteJSON(pairs[i])+":"+text.QuoteJSON(pairs[i+1]))
	}
	return "{" + strings.Join(members, ",") + "}"
}

// SignIn sends the profile's credentials, once, and stores the session.
func (c *Client) SignIn(ctx context.Context) (Outcome, error) {
	if err := c.store.Load().CheckWritable(c.profile.Name); err != nil {
		return Outcome{}, err
	}

	out, err := c.signIn(ctx, c.profile)
	if err != nil {
		return out, err
	}

	unlock, err := c.lock(ctx)
	if err != nil {
		c.keepInMemory(&out, err)
		return out, ctx.Err()
	}
	defer unlock()

	c.create(ctx, &out, c.profile)
	return out, nil
}

func (c *Client) signIn(ctx context.Context, p Profile) (out Outcome, err error) {
	if err := p.CheckValues(); err != nil {
		return out, err
	}
	if len(p.Missing()) > 0 {
		return out, MissingError(&p)
	}

	p.DeviceID = cmp.Or(p.DeviceID, uuid.NewString())

	var r reply
	out.Exchange, r, err = c.call(ctx, "sign-in", p.signInRequest(), true)
	if err != nil {
		return out, err
	}

	out.Session = p.newSession(r)
	out.Warnings = r.warnings
	if out.Session.Lifetime.State(c.now()) == session.Expired {
		out.Warnings = append(out.Warnings,
			"The token had expired when it came. Check this machine's clock, then ask FinHub.")
	}
	return out, nil
}

// MissingError asks for the required fields that are empty.
func MissingError(p *Profile) error {
	missing := p.Missing()
	wanted := make([]string, len(missing))
	for i, f := range missing {
		label := p.Label(f)
		how := f.Source()
		if f == finhub.Cert {
			label = "a client certificate"
		} else if f == finhub.CustomerID && p.Uses(finhub.OrganizationID) {
			how += ", or " + finhub.OrganizationID.Source() + " for an admin"
		}
		wanted[i] = label + " (" + how + ")"
	}

	err := fmt.Errorf("%s requires %s to sign in; give what is missing", p.Env.Title, strings.Join(wanted, ", "))
	return &FieldError{Field: missing[0], Err: err}
}

func (p *Profile) newSession(r reply) session.Session {
	route := p.Route()
	renewable := p.Env.Refresh.Supported() && !route.IsV21() && r.token.RefreshKey() != ""
	s := session.Session{
		Environment:   p.Name,
		Kind:          p.Env.Kind,
		Route:         route.Name,
		Settings:      p.Settings,
		Configured:    p.Configured,
		Token:         r.token.Raw,
		Reply:         r.details,
		DeviceID:      p.DeviceID,
		Lifetime:      session.NewLifetime(r.grant, renewable),
		Events:        []session.Event{{Kind: session.SignedIn, At: r.grant.Sent.UTC()}},
		ActivityID:    uuid.NewString(),
		CorrelationID: uuid.NewString(),
	}

	base, _ := p.Base() // checked before sending
	s.Settings.BaseURL = base.String()
	s.Settings.Cert = ExpandPath(p.Cert)
	s.Settings.CertKey = ExpandPath(p.CertKey)
	s.Settings.CACert = ExpandPath(p.CACert)
	s.Settings.Tenant = cmp.Or(p.Tenant, sendable(s.Detail("tenantId")), sendable(r.token.Tenant()))
	s.SessionID = cmp.Or(sendable(s.Detail("sessionId")), uuid.NewString())
	return s
}

// sendable drops a value from a server that could not go back in a header.
func sendable(value string) string {
	header := transport.Header{Name: "X", Value: value}
	if header.Check() != nil {
		return ""
	}
	return value
}

// create stores a new session. The caller holds the lock.
func (c *Client) create(ctx context.Context, out *Outcome, p Profile) {
	var remember *session.Secrets
	if p.Remember {
		c.mu.Lock()
		p.CertPassword = c.passphrase
		c.mu.Unlock()
		remember = &p.Secrets
	}

	sessions := c.store.Load()
	var err error
	out.Summary, err = sessions.Create(&out.Session, remember)
	if err != nil {
		c.keepInMemory(out, err)
		return
	}

	if err := sessions.NoteSignIn(ctx, out.Session); err != nil {
		out.Warnings = append(out.Warnings, "Later commands will need the environment named (--env): "+err.Error()+".")
	}
}
