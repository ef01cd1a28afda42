package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/session"
	"fhauth/session/text"
)

// verdict is what a refusal means. Each refusal has exactly one.
type verdict struct {
	id, meaning, fix string
	symptom          bool
}

func (s *subject) verdict() verdict {
	p := s.problem
	// With no request to go by, the words tell a sign-in from a later call.
	signIn := s.route != nil || !s.requested() && (p.AttemptsLeft != "" || strings.Contains(strings.ToLower(p.Words), "credential"))
	switch {
	case p.Locked && p.Status < 500 && (signIn || !s.requested() || p.Status == http.StatusUnauthorized):
		return verdict{
			id: "account-locked", meaning: "The account is locked",
			fix: "Do not try again yet: five failed sign-ins lock an account for 30 minutes. Wait, or ask FinHub support to unlock it.",
		}
	case p.Status == http.StatusUnauthorized && signIn, p.Status == http.StatusBadRequest && strings.Contains(p.Words, "invalid_grant"):
		return verdict{
			id: "bad-credentials", meaning: "The credentials were refused",
			fix: "Check the username, the password, and the client ID and secret held for this tenant. Five failures lock the account for 30 minutes.",
		}
	case p.Status == http.StatusUnauthorized:
		return verdict{
			id: "unauthorized", meaning: "The token was not accepted", symptom: true,
			fix: "Sign in again. The token that FinHub keeps on its side may have expired or been signed out, whatever the JWT's exp says.",
		}
	case p.Status == http.StatusForbidden:
		return verdict{
			id: "forbidden", meaning: "Permission was refused", symptom: true,
			fix: "Check the tenant ID, the account's permissions, and that this address is on the IP allow-list.",
		}
	case p.Status == http.StatusTooManyRequests:
		return verdict{
			id: "rate-limited", meaning: "There were too many requests",
			fix: "Wait before trying again, and sign in less often: keep a token until its refresh window.",
		}
	case p.Status >= 500:
		return verdict{
			id: "server-error", meaning: "The server failed",
			fix: "Try again later. If it goes on, send FinHub support the tenant ID, the time and this error.",
		}
	case slices.Contains([]int{http.StatusBadRequest, http.StatusUnprocessableEntity, http.StatusUnsupportedMediaType}, p.Status):
		return verdict{
			id: "bad-request", meaning: "The request was refused as malformed", symptom: true,
			fix: "Check the fields and headers against the server's words.",
		}
	case p.Status >= 300 && p.Status < 400:
		return verdict{
			id: "unexpected-response", meaning: "The server points elsewhere", symptom: true,
			fix: "Correct the base URL or the path. A redirect is not to be followed with a token or a password.",
		}
	case p.Status < 300 && !p.Ours:
		return verdict{
			id: "unexpected-response", meaning: "The body reports a failure", symptom: true,
			fix: "Go by the server's words, and check the values that were sent. Some services answer 200 when they fail.",
		}
	}
	return verdict{
		id: "unexpected-response", meaning: "The answer is not the one expected", symptom: true,
		fix: "Check the base URL, the path and the method. A gateway, a proxy or a login page may have answered in FinHub's place.",
	}
}

func responseRule(id string) rule {
	return rule{id, func(s *subject) {
		if !s.failed || s.connectionCause() != "" {
			return
		}
		v, p := s.verdict(), s.problem
		if v.id != id {
			return
		}
		var notes []string
		if p.Locked && p.Lockout != "" {
			notes = append(notes, " Lock-out "+p.Lockout+".")
		} else if !p.Locked && p.AttemptsLeft != "" {
			notes = append(notes, " Attempts left: "+p.AttemptsLeft+".")
		}
		if wait := s.Response.Headers.Get("Retry-After"); wait != "" {
			if strings.Trim(wait, "0123456789") == "" {
				wait += " s"
			}
			notes = append(notes, " Retry-After: "+wait+".")
		}
		s.raise(Error, "%s (HTTP %s): %s.%s", v.meaning, s.Response.StatusLine(), s.serverWords(), prose(strings.Join(notes, ""))).fix(v.fix).symptom = v.symptom
	}}
}

// serverWords quotes the server, or describes what it sent in place of words.
func (s *subject) serverWords() any {
	if s.problem.Ours {
		return prose(s.problem.Words)
	}
	return seen(s.problem.Words)
}

func passwordExpired(s *subject) {
	if !s.succeeded() || len(s.tokens) == 0 || !s.tokens[0].returned {
		return
	}
	for _, warning := range flows.PasswordWarnings(s.Response) {
		s.raise(Warning, "%s", warning).fix("Set a new password with FinHub.")
	}
}

func evidenceDamaged(s *subject) {
	if s.damage != "" {
		s.raise(Warning, "%s", s.damage).fix("Ask for the file again, as an attachment.")
	}
}

func clockSkew(s *subject) {
	if s.Response == nil || s.Received.IsZero() {
		return
	}
	// A slow answer may have been dated at any moment since it was asked for.
	date := s.Response.Date()
	offset := session.ClockOffset(date, s.Received)
	if offset == 0 || offset < 0 && date.After(s.Sent.Add(-session.Tolerance)) {
		return
	}
	misled := false
	for _, t := range s.tokens {
		end, _ := t.deadline()
		misled = misled || s.Sent.Before(end) && !s.at.Before(end)
	}
	s.raise(Error, "The server's clock is %s the client's.", text.Lead(offset)).guessIf(!misled || s.options.Live).
		fix("Set the client's clock (NTP). A client that goes by exp alone refreshes at the wrong moment; fhauth corrects for it.")
}
