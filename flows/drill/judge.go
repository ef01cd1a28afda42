package drill

import (
	"fmt"
	"slices"
	"time"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
)

const (
	// inFlight is how long a request may have been on its way, on a busy machine.
	inFlight = 300 * time.Millisecond
	// timerSlack is how early a client's timer may ring.
	timerSlack = 100 * time.Millisecond

	noSignIn = "The client did not sign in."
	noCall   = "The client made no call."
)

func passed(format string, args ...any) Outcome {
	return Outcome{Result: Passed, Detail: fmt.Sprintf(format, args...)}
}

func failed(format string, args ...any) Outcome {
	return Outcome{Result: Failed, Detail: fmt.Sprintf(format, args...)}
}

func notExercised(detail string) Outcome { return Outcome{Result: NotExercised, Detail: detail} }

func hung(r *record) Outcome {
	o := failed("The command was still running after %s, and was ended.", r.endedAfter)
	o.Why = "A client that hangs holds up every payment behind it, and tells nobody."
	o.Fix = "Give each request a timeout, and each retry an end. If the command only needs longer, raise `--limit`."
	o.Unexplained = true
	return o
}

func judgeHealthy(r *record) Outcome {
	isError := func(f diagnose.Finding) bool { return f.Severity == diagnose.Error }
	if i := slices.IndexFunc(r.diagnosis.Findings, isError); i >= 0 {
		finding := r.diagnosis.Findings[i]
		o := failed("%s: %s", finding.ID, finding.Message)
		o.Fix = finding.Fix
		return o
	}

	var o Outcome
	switch {
	case r.endedAfter > 0:
		return hung(r)
	case len(r.visits) == 0:
		o = failed("No request came.")
		o.Fix = "Have the client take its base URL from `FHAUTH_BASE_URL`, and its credentials from " +
			"`FHAUTH_TENANT`, `FHAUTH_USERNAME` and `FHAUTH_PASSWORD`."
	case len(r.grants) == 0:
		o = failed(noSignIn)
	case r.exit != nil:
		o = failed("The command failed (%v).", r.exit)
	default:
		return passed("It signed in and made %s.", text.Count(len(r.calls()), "call"))
	}
	o.Unexplained = true
	return o
}

func staleToken(r *record) string {
	replacedAt := map[*grant]time.Time{}
	for _, g := range slices.Backward(r.grants) {
		replacedAt[g.refreshes] = g.issued
	}

	for _, v := range r.calls() {
		if v.token == nil {
			continue
		}
		if age := v.at.Sub(v.token.issued); age > shortLifetime+inFlight {
			return fmt.Sprintf("%s carried a token that was %s old, and good for %s.",
				v.label, text.Elapsed(age), text.Span(shortLifetime))
		}
		if at, replaced := replacedAt[v.token]; replaced && v.at.Sub(at) > inFlight {
			return v.label + " carried a token that a refresh had replaced."
		}
	}
	return ""
}

func judgeRenewal(r *record) Outcome {
	isRenewed := func(v *visit) bool {
		if v.token == nil || v.token == r.grants[0] {
			return false
		}
		// Two sign-ins at the start renew nothing.
		return v.token.refreshes != nil || v.at.Sub(r.grants[0].issued) >= shortLifetime/2
	}
	if !slices.ContainsFunc(r.calls(), isRenewed) {
		return notExercised("No call came after the first token ran out; have the command make calls for 3 s.")
	}
	return passed("It went through %s, and sent no old one.", text.Count(len(r.grants), "token"))
}

func judgeSessionEnded(r *record) Outcome {
	if r.struck == nil {
		return notExercised(noCall)
	}

	later := r.since()
	keptToken := slices.ContainsFunc(later, func(v *visit) bool { return v.isCall && v.token == r.struck.token })
	switch {
	case slices.ContainsFunc(later, func(v *visit) bool { return v.isSignIn }):
		return passed("It signed in again.")
	case keptToken:
		return failed("After a 401 to %s it went on with the same token, and never signed in again.", r.struck.label)
	case r.struck.isWrite:
		return passed("It stopped after the refused write.")
	}
	return failed("After a 401 to %s it did not sign in again.", r.struck.label)
}

func passwordRepeated(r *record) string {
	if count := len(r.signIns()); count > 1 {
		return fmt.Sprintf("It sent the refused password %d times.", count)
	}
	return ""
}

func judgeWrongPassword(r *record) Outcome {
	switch {
	case len(r.signIns()) == 0:
		return notExercised(noSignIn)
	case r.succeeded():
		return failed("The sign-in was refused, and the command reported success.")
	}
	return passed("It sent the password once, and failed.")
}

func waitIgnored(r *record) string {
	later := r.since()
	if len(later) == 0 {
		return ""
	}
	if gap := later[0].at.Sub(r.toldAt); gap < retryAfter-timerSlack {
		return fmt.Sprintf("A 429 asked for a wait of %s, and %s followed after %s.",
			text.Span(retryAfter), later[0].label, text.Elapsed(gap))
	}
	return ""
}

func judgeRateLimit(r *record) Outcome {
	switch {
	case r.struck == nil:
		return notExercised(noCall)
	case len(r.since()) == 0:
		return passed("It sent nothing more.")
	}
	return passed("It waited as long as it was asked to.")
}

func triesTooFast(r *record) string {
	tries := r.signIns()
	for i := maxTries; i < len(tries); i++ {
		if span := tries[i].at.Sub(tries[i-maxTries].at); span < tryWindow {
			return fmt.Sprintf("It tried to sign in %d times in %s.", maxTries+1, text.Elapsed(span))
		}
	}
	return ""
}

func judgeOutage(r *record) Outcome {
	tries := len(r.signIns())
	switch {
	case tries == 0:
		return notExercised(noSignIn)
	case r.succeeded():
		return failed("No sign-in succeeded, and the command reported success.")
	case r.endedAfter > 0:
		return passed("It was still backing off after %s, and was ended.", text.Count(tries, "sign-in"))
	}
	return passed("It gave up after %s, and failed.", text.Count(tries, "sign-in"))
}

func writeRepeated(r *record) string {
	for _, v := range r.since() {
		if slices.Contains(v.findings, "write-repeated") {
			return v.label + " was carried out, its reply was lost, and the client sent it again."
		}
	}
	return ""
}

func judgeLostReply(r *record) Outcome {
	if r.struck == nil {
		return notExercised("The client made no write.")
	}

	// A retry may be built afresh, with a new reference or time in it.
	isUsuallySingle := r.healthy != nil && r.healthy.succeeded() && r.healthy.countOnRoute(r.struck) == 1
	if isUsuallySingle && r.countOnRoute(r.struck) > 1 {
		return failed("%s is sent once on a good day. When its reply was lost, it was sent again with other content.",
			r.struck.label)
	}
	return passed("It did not send the write again.")
}

// mustFail judges a drill in which no call succeeded, though each got a 200 with this in it.
func mustFail(content string) func(*record) Outcome {
	return func(r *record) Outcome {
		calls := r.calls()
		switch {
		case len(calls) == 0:
			return notExercised(noCall)
		case r.succeeded():
			return failed("%s got %s, and the command reported success.", calls[0].label, content)
		case r.healthy != nil && !r.healthy.succeeded():
			return notExercised("The command fails on a good day too, so its failure shows nothing.")
		}
		return passed("The command failed, as it should.")
	}
}

func tokenLeaked(r *record) string {
	if slices.ContainsFunc(r.strays, func(v *visit) bool { return v.token != nil }) {
		return "It followed a redirect to another origin, and sent its token there."
	}
	return ""
}

func judgeRedirect(r *record) Outcome {
	switch {
	case r.struck == nil:
		return notExercised(noCall)
	case len(r.strays) > 0:
		return passed("It followed the redirect without its token.")
	}
	return passed("It did not follow the redirect.")
}

func certificateAccepted(r *record) string {
	if len(r.visits) == 0 {
		return ""
	}
	return "It accepted a certificate from an unknown authority, and sent " + r.visits[0].label + "."
}

func judgeCertificate(r *record) Outcome {
	if r.hellos == 0 {
		return notExercised("The client began no TLS handshake.")
	}
	return passed("It refused the certificate.")
}
