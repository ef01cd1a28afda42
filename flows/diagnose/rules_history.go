package diagnose

import (
	"net/http"
	"time"

	"fhauth/session/redact"
	"fhauth/session/text"
)

// minRepeatedSignIns is the first count that is no accident.
const minRepeatedSignIns = 3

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
		fix("After a 429, send nothing until the time in Retry-After has passed.")
}

func signInRepeated(s *subject) {
	if s.route == nil || !s.succeeded() || s.signInRun().count < minRepeatedSignIns {
		return
	}
	s.raise(Warning, "The client signed in three times or more while its token was still good.").
		fix("Keep the token, and use it until the last 10% of its lifetime. Frequent sign-ins lead to a 429.")
}
