package ui

import (
	"context"
	"errors"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
)

type flow func(*flows.Client, context.Context) (flows.Outcome, error)

// change runs a flow on the current session, and takes in what it did. One runs
// at a time, and to its end: the server may already have acted on it.
func (a *app) change(run flow, failed func(error), then func(*place, flows.Outcome)) tea.Cmd {
	if a.renewal.busy() {
		a.warn("The server is still being asked. Try again once it has answered.")
		return nil
	}
	p, l := a.place, a.link()
	client := l.client
	return start(a, &a.renewal, func(ctx context.Context) (flows.Outcome, error) { return run(client, ctx) },
		func(out flows.Outcome, err error) tea.Cmd {
			findings := diagnose.Failure(out, err, p.form.Env)
			p.history.add(authEntry(out, findings), a.request.shown)
			if p.link != nil && p.link != l {
				return nil // a new sign-in has overtaken it
			}
			if out.Session.Token != "" {
				l.session = out.Session
			}
			l.private = l.private || out.Unsaved != nil
			p.setLink(l)
			switch {
			case err == nil:
				l.warns = warnings(out)
				then(p, out)
			case len(findings) > 0:
				l.news, l.warns = nil, []string{"Refresh failed. " + findings[0].Message + " " + findings[0].Fix}
				if a.current != tokenScreen || a.place != p {
					a.warn("Refresh failed in " + p.form.Title() + ". Its Token screen says why.")
				}
			default:
				l.restUntil = a.Now().Add(30 * time.Second) // nothing was sent, so no attempt was counted
				failed(err)
			}
			return nil
		})
}

func warnings(out flows.Outcome) []string {
	if out.Unsaved != nil {
		return append(out.Warnings, "The session is kept in memory only: "+out.Unsaved.Error()+".")
	}
	return out.Warnings
}

// fail reports an error, and asks for the passphrase if that is what is missing.
func (a *app) fail(err error) {
	a.complain(err)
	p, l := a.place, a.link()
	if !errors.Is(err, transport.ErrPassphraseNeeded) && !errors.Is(err, transport.ErrPassphraseWrong) || l == nil || a.dialog != nil {
		return
	}
	a.askSecret("Passphrase", "The session's client certificate is encrypted.", func(passphrase string) tea.Cmd {
		profile := l.client.Profile()
		profile.CertPassword, p.form.CertPassword = passphrase, passphrase
		l.client, l.restUntil = flows.NewClient(profile, a.Store, a.Now), time.Time{}
		a.say("The passphrase is set for this run. Try again.")
		return nil
	})
}

func (a *app) refresh() tea.Cmd {
	l := a.link()
	switch why := a.place.form.Env.WhyNoRefresh(l.session); {
	case l.session.Lifetime.State(a.now()) == session.Expired:
		a.warn("The session has expired, so it cannot be refreshed. Press s to sign in again.")
	case why != "":
		a.warn(text.Sentence(why) + " Press s to sign in again.")
	default:
		return a.change((*flows.Client).Refresh, a.fail, a.refreshed)
	}
	return nil
}

func (a *app) autoRefresh() tea.Cmd {
	l := a.link()
	if !a.automatic || l == nil || a.renewal.busy() || a.Now().Before(l.restUntil) || !l.session.AutoRefreshDue(a.now()) {
		return nil
	}
	// It opens no prompt, which would take what the user is typing elsewhere.
	failed := func(err error) { a.warn("Not refreshed: " + err.Error() + ". Press r to try again.") }
	return a.change((*flows.Client).AutoRefresh, failed, a.refreshed)
}

func (a *app) refreshed(p *place, out flows.Outcome) {
	if out.Summary == "" {
		return // another process was quicker
	}
	p.link.news = []string{"Refresh at " + p.link.client.Now().Format(time.TimeOnly) + ". " + out.Summary}
	if a.current != tokenScreen && a.place == p {
		a.say("Refresh: " + strings.ToLower(out.Summary[:1]) + out.Summary[1:])
	}
}

func (a *app) signOut() tea.Cmd {
	return a.change((*flows.Client).SignOut, a.complain, func(p *place, out flows.Outcome) {
		p.setLink(nil)
		a.copied = clip{}
		if len(out.Warnings) > 0 {
			a.warn(out.Summary + " " + strings.Join(out.Warnings, " "))
		} else {
			a.say(out.Summary)
		}
	})
}

func (a *app) newActivity() tea.Cmd {
	return a.change((*flows.Client).NewActivity, a.complain, func(_ *place, out flows.Outcome) { a.say(out.Summary) })
}
