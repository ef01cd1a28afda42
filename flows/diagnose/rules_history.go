package diagnose

import (
	"net/http"
	"slices"
	"time"

	"fhauth/session/redact"
	"fhauth/session/text"
)

// The first counts of sign-ins that are no accident.
const (
	minRepeatedSignIns = 3
	minUnnamedSignIns  = 4 // where the evidence does not show whose they are
)

// usesReplacedToken reports a refusal of a token for which the client had been given a newer one.
func (s *subject) usesReplacedToken() bool {
	if s.past.replacedBy == nil {
		return false
	}

	// The older token may still be good, so the refusal must be of the token.
	status := s.problem.Meaning()
	namesToken := slices.Contains(faultStatuses, status) &&
		slices.ContainsFunc([]string{"token", "session", "userSessionToken"}, s.serverMentions)
	return s.blame()&ofSession != 0 && (status == http.StatusUnauthorized || namesToken)
}

func tokenReplaced(s *subject) {
	if !s.usesReplacedToken() {
		return
	}

	t := s.tokens[0]
	replacer := s.past.replacedBy
	by := "a refresh"
	if replacer.route != nil {
		by = "a later sign-in"
	}
	if replacer.dated {
		by += " at " + text.UTC(replacer.at)
	}

	s.raise(Error, "%s is an old one: %s had already replaced it.", t.name(), by).
		corrects(s.replaceToken(t, "<the newest token>")...).
		explains(s.problem.Meaning()).
		after(append(t.origin(), replacer)...).
		fix("Store the token that each refresh or sign-in returns, and send that one from then on. " +
			"Look for a copy of the old one, such as in default headers or another worker.")
}

// origin is the exchange that gave a token out, if the evidence has it.
func (t foundToken) origin() []*subject {
	if t.issuance == nil || t.issuance.by == nil {
		return nil
	}
	return []*subject{t.issuance.by}
}

func passwordRetried(s *subject) {
	earlier := s.past.refusal
	isRetry := earlier.count != 0 || (s.Repeats != 0 && s.credentialsRefused())
	if s.succeeded() || !isRetry {
		return
	}

	// A log or a mail thread may tell of one attempt twice.
	sameCount := s.problem.AttemptsLeft != "" && s.problem.AttemptsLeft == earlier.attemptsLeft
	toldTwice := s.moment().Equal(earlier.last) && (sameCount || s.moment().Nanosecond() != 0)
	waited := !earlier.last.IsZero() && s.moment().Sub(earlier.last) >= lockoutTime
	if toldTwice || waited {
		return
	}

	// Two passwords that were blacked out look alike.
	s.raise(Error, "A sign-in that had been refused was sent again unchanged. Five failures lock the account.").
		guessIf(redact.IsBlackedOut(s.body.Get("password").Str)).
		explains(http.StatusLocked).
		after(earlier.trail...).
		fix("Never retry a sign-in after a 401: stop, and correct the credentials first.")
}

func retryAfterIgnored(s *subject) {
	wait := s.past.pause
	if wait.length == 0 || s.moment().IsZero() {
		return
	}

	// A request from before the 429 could not know, and a time in whole seconds may be one short.
	gap := s.moment().Sub(wait.from)
	slack := time.Second
	if s.moment().Nanosecond() != 0 {
		slack /= 10
	}
	if gap <= 0 || gap >= wait.length-slack {
		return
	}

	s.raise(Error, "A 429 asked for a wait of %s, and a request followed after %s.",
		text.Span(wait.length), text.Span(gap)).
		explains(http.StatusTooManyRequests).
		after(wait.askedBy).
		fix("After a 429, send nothing until the time in Retry-After has passed.")
}

func signInRepeated(s *subject) {
	if s.route == nil {
		return
	}

	const fix = "Keep the token, and use it until the last 10% of its lifetime."
	before := s.past.signIns
	isLimited := s.failed && s.problem.Meaning() == http.StatusTooManyRequests
	switch {
	case isLimited && before.count >= minRepeatedSignIns && s.at.Before(before.goodUntil):
		s.raise(Error, "The limit was reached after %d successful sign-ins in %s, though each token was still good.",
			before.count, text.Span(max(s.at.Sub(before.first), time.Second))).
			explains(http.StatusTooManyRequests).
			after(before.trail...).
			fix(fix)
	case !s.succeeded():
	case s.account() != "" && s.signInRun().count >= minRepeatedSignIns:
		s.raise(Warning, "The client signed in three times or more while its token was still good.").
			after(before.trail...).
			fix(fix + " Frequent sign-ins lead to a 429.")
	case s.account() == "" && s.signInRun().count >= minUnnamedSignIns:
		s.raise(Warning, "Four or more sign-ins succeeded, each within a token's lifetime of the one before. "+
			"The evidence does not show whether they were one account's.").
			after(before.trail...).
			fix(fix + " Frequent sign-ins lead to a 429.")
	}
}
