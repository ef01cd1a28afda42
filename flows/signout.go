package flows

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/store"
)

// SignOut tells the server, and forgets the session whatever the server says.
func (c *Client) SignOut(ctx context.Context) (out Outcome, err error) {
	unlock, err := c.lock(ctx)
	if err != nil {
		return out, err
	}
	defer unlock()

	s, err := c.Session()
	switch {
	case err == nil:
		out.Exchange, err = c.tellServer(ctx, s)
	case errors.Is(err, store.ErrUnreadable):
		err = errors.New("the session could not be read, so the server was not told")
	case errors.Is(err, store.ErrNoSession):
		return out, cmp.Or(c.forget(&out), err) // an earlier sign-out may have left something
	default:
		return out, err
	}

	out.Summary = "Signed out of " + c.profile.Name + "."
	if err != nil {
		out.Summary = "Forgot the " + c.profile.Name + " session locally only."
		out.Warnings = []string{"The token may work until it expires: " + err.Error() + "."}
	}
	return out, c.forget(&out)
}

func (c *Client) forget(out *Outcome) error {
	remains, err := c.shared.Delete(c.profile.Name)
	if remains != "" {
		out.Warnings = append(out.Warnings, remains)
	}
	if memory := c.store.Load(); memory != c.shared {
		_, err = memory.Delete(c.profile.Name) // the file had only an older token
	}
	return err
}

func (c *Client) tellServer(ctx context.Context, s session.Session) (*transport.Exchange, error) {
	if route := c.profile.Env.IssuerOf(s); route != nil {
		return c.deleteSession(ctx, s, route)
	}
	return c.postSignOut(ctx, s)
}

// postSignOut ends a session of API v2.
func (c *Client) postSignOut(ctx context.Context, s session.Session) (*transport.Exchange, error) {
	body := jsonObject("userSessionToken", s.Token)
	request, err := c.Prepare(s, Draft{Method: "POST", Path: finhub.SignOutPath, Body: body})
	if err != nil {
		return nil, err
	}

	exchange, _, err := c.call(ctx, "sign-out", request, false)
	return exchange, err
}

// deleteSession ends a session of API v2.1. A success need have no body.
func (c *Client) deleteSession(ctx context.Context, s session.Session, route *finhub.Route) (*transport.Exchange, error) {
	path, err := sessionPath(route, s)
	if err != nil {
		return nil, err
	}
	request, err := c.Prepare(s, Draft{Method: "DELETE", Path: path})
	if err != nil {
		return nil, err
	}

	exchange, err := c.Send(ctx, request, transport.Receiver{Keep: finhub.MaxReply})
	if err != nil {
		return exchange, err
	}
	if problem, failed := finhub.ResponseProblem(exchange.Response); failed {
		return exchange, newRefusal("sign-out", exchange, problem)
	}
	return exchange, nil
}

// sessionPath is where the server keeps a session. Its IDs are those signed in with, not the reply's.
func sessionPath(r *finhub.Route, s session.Session) (string, error) {
	if !r.EndsByDelete {
		return "", fmt.Errorf("the %s sign-in has no known sign-out request", r.Name)
	}

	// Dots alone would turn the DELETE on the user, or on all of their sessions.
	id := s.Detail("sessionId")
	if strings.Trim(id, ". ") == "" || id == "null" {
		return "", errors.New("the sign-in's reply gave no sessionId, which sign-out needs")
	}

	signedInWith := Profile{Settings: s.Settings}
	return signedInWith.pathOf(*r) + "/" + url.PathEscape(id), nil
}
