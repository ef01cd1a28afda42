package flows

import (
	"context"
	"errors"

	"fhauth/session"
)

// SignOut tells the server, and forgets the session whatever the server says.
func (c *Client) SignOut(ctx context.Context) (Outcome, error) {
	return c.withSession(ctx, func(s session.Session) (out Outcome, err error) {
		out.Summary = "Signed out of " + c.profile.Name + "."
		if c.profile.Env.SignOut {
			err = c.sendSignOut(ctx, s, &out)
		} else {
			err = errors.New(c.profile.Env.Title + " has no known sign-out request")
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

func (c *Client) sendSignOut(ctx context.Context, s session.Session, out *Outcome) error {
	body := jsonObject("userSessionToken", s.Token)
	request, err := c.Prepare(s, Draft{Method: "POST", Path: SignOutPath, Body: body})
	if err != nil {
		return err
	}

	out.Exchange, _, err = c.call(ctx, "sign-out", request, false)
	return err
}
