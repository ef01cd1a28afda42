package flows

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session"
)

// SignOut tells the server, and forgets the session whatever the server says.
func (c *Client) SignOut(ctx context.Context) (Outcome, error) {
	return c.withSession(ctx, func(s session.Session) (out Outcome, err error) {
		out.Summary = "Signed out of " + c.profile.Name + "."
		if route := c.profile.Env.IssuerOf(s); route != nil {
			out.Exchange, err = c.deleteSession(ctx, s, route)
		} else {
			out.Exchange, err = c.postSignOut(ctx, s)
		}
		if err != nil {
			out.Summary = "Forgot the " + c.profile.Name + " session locally only."
			out.Warnings = []string{"The token may work until it expires: " + err.Error() + "."}
		}

		if c.store.Load() != c.shared {
			_ = c.shared.Delete(c.profile.Name) // an older token, if there is one
		}
		return out, c.store.Load().Delete(c.profile.Name)
	})
}

// postSignOut ends a session of API v2.
func (c *Client) postSignOut(ctx context.Context, s session.Session) (*transport.Exchange, error) {
	body := jsonObject("userSessionToken", s.Token)
	request, err := c.Prepare(s, Draft{Method: "POST", Path: SignOutPath, Body: body})
	if err != nil {
		return nil, err
	}

	exchange, _, err := c.call(ctx, "sign-out", request, false)
	return exchange, err
}

// deleteSession ends a session of API v2.1. A success need have no body.
func (c *Client) deleteSession(ctx context.Context, s session.Session, route *Route) (*transport.Exchange, error) {
	path, err := route.sessionPath(s)
	if err != nil {
		return nil, err
	}
	request, err := c.Prepare(s, Draft{Method: "DELETE", Path: path})
	if err != nil {
		return nil, err
	}

	exchange, err := c.Send(ctx, request, transport.Receiver{Keep: maxReply})
	if err != nil {
		return exchange, err
	}
	if problem, failed := ResponseProblem(exchange.Response); failed {
		return exchange, newRefusal("sign-out", exchange, problem)
	}
	return exchange, nil
}

// sessionPath is where the server keeps a session. Its IDs are those signed in with, not the reply's.
func (r Route) sessionPath(s session.Session) (string, error) {
	if !r.EndsByDelete {
		return "", fmt.Errorf("the %s sign-in has no known sign-out request", r.Name)
	}

	// Dots alone would turn the DELETE on the user, or on all of their sessions.
	id := s.Detail("sessionId")
	if strings.Trim(id, ". ") == "" || id == "null" {
		return "", errors.New("the sign-in's reply gave no sessionId, which sign-out needs")
	}

	signedInWith := Profile{Settings: s.Settings}
	return r.pathFor(&signedInWith) + "/" + url.PathEscape(id), nil
}
