package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/text"
)

// answerUnseen stands for the server's words where the evidence has only a status.
const answerUnseen = "its body is not in the evidence"

const (
	checkWallet = "Check the wallet's ID, and that the customer has been activated."
	checkProxy  = "If the request goes through a proxy or a gateway of your own, look in its error log first. " +
		"Otherwise try again later, and if it goes on, send FinHub support the tenant ID and the time."
)

// refusal is what a refusal means. Each refusal has exactly one.
type refusal struct {
	id, meaning, fix string
	symptom          bool
}

// offeredPassword tells a sign-in from a later call. With no request to go by, the server's words do.
func (s *subject) offeredPassword() bool {
	p := s.problem
	soundsLikeSignIn := p.AttemptsLeft != "" || strings.Contains(strings.ToLower(p.Message), "credential")
	return s.route != nil || s.path == finhub.ChangePasswordPath || (s.path == "" && soundsLikeSignIn)
}

// mayBeAnyCall reports a refusal with no path, no token and no word of a token to say what was called.
func (s *subject) mayBeAnyCall() bool {
	words := strings.ToLower(s.problem.Code + " " + s.problem.Message)
	speaksOfToken := strings.Contains(words, "token") || strings.Contains(words, "session")
	return s.path == "" && len(s.tokens) == 0 && !speaksOfToken
}

func (s *subject) classifyRefusal() refusal {
	p := s.problem
	signIn := s.offeredPassword()
	mayBeLockout := signIn || s.path == "" || p.Meaning() == http.StatusUnauthorized
	refusedClient := strings.Contains(p.Message, "invalid_client")
	refusedGrant := strings.Contains(p.Message, "invalid_grant") || p.Code == "INVALID_CREDENTIALS"
	byClient := p.Meaning() < http.StatusInternalServerError

	switch {
	case s.refusesSecondFactor():
		return refusal{id: "two-factor"}
	case p.Locked && byClient && mayBeLockout:
		return refusal{
			id: "account-locked", meaning: "The account is locked",
			fix: "Do not try again yet: five failed sign-ins lock an account for 30 minutes. Wait, " +
				"or ask FinHub support to unlock it.",
		}
	case s.demandsNewPassword():
		return refusal{id: "password-expired"}
	case byClient && refusedClient:
		return refusal{
			id: "bad-credentials", meaning: "The client's credentials were refused",
			fix: "Check the client ID and secret, and that they belong to this environment.",
		}
	case p.Meaning() == http.StatusUnauthorized && signIn, byClient && refusedGrant:
		return refusal{
			id: "bad-credentials", meaning: "The credentials were refused",
			fix: "Check the username, the password, and the client ID and secret held for this tenant. " +
				"Five failures lock the account for 30 minutes.",
		}
	case p.Meaning() == http.StatusUnauthorized && s.mayBeAnyCall():
		return refusal{
			id: "unauthorized", symptom: true,
			meaning: "It cannot be told whether a sign-in or a later call was refused",
			fix: "For a sign-in, check the credentials; for a later call, sign in again. " +
				"Send the request that was refused, without its secrets.",
		}
	case p.Meaning() == http.StatusUnauthorized:
		return refusal{
			id: "unauthorized", meaning: "The token was not accepted", symptom: true,
			fix: "Sign in again: the session may have expired or been signed out, even if the token looks in date.",
		}
	}
	return s.classifyDenial()
}

// classifyDenial explains a request that was not let through, whoever made it.
func (s *subject) classifyDenial() refusal {
	p := s.problem
	isServerError := p.Meaning() >= http.StatusInternalServerError && len(p.MissingHeaders) == 0
	isGatewayStatus := p.Meaning() >= http.StatusBadGateway && p.Meaning() <= http.StatusGatewayTimeout
	hasNoWords := p.IsDescription || p.Message == answerUnseen

	switch {
	case p.Meaning() == http.StatusForbidden && p.IsPage:
		return refusal{
			id: "forbidden", meaning: "A gateway, a proxy or a firewall refused the request", symptom: true,
			fix: "Check any proxy or firewall on the way, and that this address is on the IP allow-list.",
		}
	case p.Meaning() == http.StatusForbidden && s.sendsTenantKey():
		return refusal{
			id: "forbidden", meaning: "The sign-in was not permitted", symptom: true,
			fix: "Check tenantKey and tenantSecret, the tenant ID, and that this address is on the IP allow-list.",
		}
	case p.Meaning() == http.StatusForbidden:
		return refusal{
			id: "forbidden", meaning: "Permission was refused", symptom: true,
			fix: "Check the tenant ID, the account's permissions, and that this address is on the IP allow-list.",
		}
	case p.Meaning() == http.StatusTooManyRequests && s.route != nil:
		return refusal{
			id: "rate-limited", meaning: "There were too many sign-ins",
			fix: s.waitAdvice() + ", and sign in less often: keep a token until its refresh window.",
		}
	case p.Meaning() == http.StatusTooManyRequests:
		return refusal{
			id: "rate-limited", meaning: "There were too many requests",
			fix: s.waitAdvice() + ", and spread the requests out, with longer gaps after each 429.",
		}
	case isServerError && p.IsPage:
		return refusal{id: "server-error", meaning: "A proxy or a gateway answered with its own page", fix: checkProxy}
	case isGatewayStatus && hasNoWords:
		return refusal{id: "server-error", meaning: "The server failed, or a proxy or a gateway did", fix: checkProxy}
	case isServerError:
		return refusal{
			id: "server-error", meaning: "The error is on the server's side",
			fix: "Try again later. If it goes on, send FinHub support the tenant ID, the time and this error.",
		}
	}
	return s.classifyOtherRefusal()
}

func (s *subject) waitAdvice() string {
	if wait := s.retryAfter(); wait > 0 {
		return "Wait the " + text.Span(wait) + " that Retry-After asks for"
	}
	return "Wait before trying again"
}

// hasDoubledPath reports a path that was not found, and starts twice.
func (s *subject) hasDoubledPath() bool {
	return s.doubled != "" && s.problem.Meaning() == http.StatusNotFound
}

func (s *subject) answeredByDemo() bool {
	return s.Response != nil && strings.HasPrefix(s.Response.Headers.Get("Server"), "fhauth demo")
}

// onlyMissingFromDemo reports a watched call that the demo server found right, but has no endpoint for.
func (s *subject) onlyMissingFromDemo() bool {
	foundRight := s.answeredByDemo() && strings.HasPrefix(s.problem.Message, "The headers were right")
	return s.options.watched && foundRight && !s.hasDoubledPath()
}

// classifyOtherRefusal explains a status that says nothing of who is calling.
func (s *subject) classifyOtherRefusal() refusal {
	p := s.problem
	onWallet := strings.Contains(s.path, "/wallet") || strings.Contains(s.path, "/fintrans/")
	byDemo := s.answeredByDemo() // its words give the cause and the next step, so a guess at either would mislead

	switch {
	case s.hasDoubledPath():
		return refusal{
			id: "unexpected-response", meaning: "The path has `" + s.doubled + "` twice, so it was not found",
			fix: "Take `" + s.doubled + "` off the end of the base URL: the path already starts with it.",
		}
	case p.Meaning() == http.StatusConflict:
		return refusal{
			id: "bad-request", meaning: "The request is a duplicate, or came in the wrong state for this step",
			fix: "Check whether an earlier try already went through before you send it again.",
		}
	case p.Meaning() == http.StatusNotFound && byDemo:
		return refusal{
			id: "unexpected-response", meaning: "Not in the Demo", symptom: true,
			fix: "Go by the server's words: the Demo has only a few endpoints, and made-up data.",
		}
	case p.Meaning() == http.StatusNotFound && s.route != nil && strings.Contains(s.route.Path, "{"):
		return refusal{
			id: "unexpected-response", meaning: "There is no such user", symptom: true,
			fix: "Check the IDs in the sign-in path, and that they belong to this tenant.",
		}
	case p.Meaning() == http.StatusNotFound && onWallet:
		return refusal{
			id: "unexpected-response", meaning: "The wallet was not found, or is not activated yet", symptom: true,
			fix: checkWallet,
		}
	}
	return s.classifyStatus(onWallet && !byDemo)
}

// classifyStatus explains a status for which the path gives no cause.
func (s *subject) classifyStatus(mayNeedActivation bool) refusal {
	switch p := s.problem; {
	case p.Meaning() == http.StatusUnprocessableEntity:
		fix := "Go by the server's words: the request itself was well formed."
		if mayNeedActivation {
			fix += " " + checkWallet
		}
		return refusal{id: "bad-request", meaning: "A business rule was broken", symptom: true, fix: fix}
	case p.Meaning() == http.StatusBadRequest, p.Meaning() == http.StatusUnsupportedMediaType, len(p.MissingHeaders) > 0:
		return refusal{
			id: "bad-request", meaning: "The request was refused as malformed", symptom: true,
			fix: "Check the fields and headers against the server's words.",
		}
	case p.Meaning() >= http.StatusMultipleChoices && p.Meaning() < http.StatusBadRequest:
		return refusal{
			id: "unexpected-response", meaning: "The server points elsewhere", symptom: true,
			fix: "Correct the base URL or the path. A redirect is not to be followed with a token or a password.",
		}
	case p.Meaning() < http.StatusMultipleChoices && s.Response.Unreadable != "":
		return refusal{
			id: "unexpected-response", meaning: "The body cannot be read, so it is unknown whether the request worked",
			symptom: true,
			fix: "Ask for a plain body, with the header `Accept-Encoding: identity`. " +
				"If it was a write, look up whether it took effect before you send it again.",
		}
	case p.Meaning() < http.StatusMultipleChoices && !p.IsDescription:
		return refusal{
			id: "unexpected-response", meaning: "The body reports a failure", symptom: true,
			fix: "Go by the server's words, and check the values that were sent. " +
				"Some services answer 200 when they fail.",
		}
	}

	return refusal{
		id: "unexpected-response", meaning: "The answer is not the one expected", symptom: true,
		fix: "Check the base URL, the path and the method. A gateway, " +
			"a proxy or a login page may have answered in FinHub's place.",
	}
}

func (s *subject) sendsTenantKey() bool {
	return slices.ContainsFunc(s.params(), func(param finhub.Param) bool { return param.Field == finhub.TenantKey })
}

func responseRule(id string) rule {
	return answerRule(id, func(s *subject) {
		if !s.failed || s.connectionCause() != "" {
			return
		}
		refusal := s.classifyRefusal()
		if refusal.id != id {
			return
		}

		d := s.raiseRefusal(refusal.meaning)
		d.Fix = refusal.fix
		d.symptom = refusal.symptom || len(s.namedMissing()) > 0
		if s.hasDoubledPath() {
			d.corrects(s.replacePath(s.path))
		}
		if s.onlyMissingFromDemo() {
			d.Severity = Info
			d.symptom = false
		}
	})
}

// raiseRefusal says what a refusal means, with the server's words if the evidence has them.
func (s *subject) raiseRefusal(meaning string) *draft {
	if s.Response.HasStatus() || s.problem.BodyCode != 0 {
		meaning += " (" + s.answerName() + ")"
	}

	retry := plainText(s.retryNotes())
	if s.problem.Message == answerUnseen {
		return s.raise(Error, "%s.%s", meaning, retry)
	}
	return s.raise(Error, "%s: %s.%s", meaning, s.serverWords(), retry)
}

// retryNotes gives what the server said about trying again, each sentence after a space.
func (s *subject) retryNotes() (notes string) {
	p := s.problem
	if p.Locked && p.Lockout != "" {
		notes = " The server reports lock-out " + p.Lockout + "."
	} else if !p.Locked && p.AttemptsLeft != "" {
		notes = " Attempts left: " + p.AttemptsLeft + "."
	}

	if wait := s.Response.Headers.Get("Retry-After"); wait != "" {
		inSeconds := strings.Trim(wait, "0123456789") == ""
		if inSeconds {
			wait += " s"
		}
		notes += " Retry-After: " + wait + "."
	}
	return notes
}

// serverWords quotes the server, or describes what it sent in place of words.
func (s *subject) serverWords() any {
	if s.problem.IsDescription {
		return plainText(s.problem.Message)
	}
	return quotedText(s.problem.Message)
}

// refusesSecondFactor reports a refusal for a second factor that is wrong, late or still due.
func (s *subject) refusesSecondFactor() bool {
	words := strings.ToLower(s.problem.Code + " " + s.problem.Message)
	for _, name := range []string{"2fa_", "_2fa", "2fa ", "two-factor", "two factor", "second factor", "mfa_"} {
		if strings.Contains(words, name) && s.problem.Meaning() < http.StatusInternalServerError {
			return true
		}
	}
	return s.asksSecondFactor()
}

// asksSecondFactor looks only at a sign-in's reply: a user's record may list the same settings.
func (s *subject) asksSecondFactor() bool {
	return s.Response != nil && (s.route != nil || s.path == "") && finhub.AsksSecondFactor(s.Response)
}

func twoFactor(s *subject) {
	switch {
	case s.asksSecondFactor():
		s.raise(Error, "The server asks for a second factor, so the sign-in is not finished.").
			fix(s.secondFactorFix("Submit the code, or ask FinHub for an API user without a second factor."))
	case s.failed && s.refusesSecondFactor():
		s.raiseRefusal("The second factor is missing or was refused").
			fix(s.secondFactorFix("Sign in again, and submit the newest code before it expires. " +
				"After too many attempts, wait first."))
	}
}

// secondFactorFix gives the advice for another client, unless the sign-in was fhauth's own.
func (s *subject) secondFactorFix(forOthers string) string {
	if !s.options.Live || s.route == nil {
		return forOthers
	}
	return "Ask FinHub for an API user without a second factor. " +
		"fhauth cannot finish such a sign-in: FinHub's pages do not show the request that submits the code."
}

// demandsNewPassword reports a refused sign-in whose password has to be changed first.
func (s *subject) demandsNewPassword() bool {
	isSignIn := s.offeredPassword() && s.path != finhub.ChangePasswordPath
	mayBeSignIn := isSignIn || s.path == ""
	if !mayBeSignIn || s.problem.Meaning() >= http.StatusInternalServerError {
		return false
	}

	words := strings.ToLower(strings.ReplaceAll(s.problem.Code+" "+s.problem.Message, "_", " "))
	phrases := []string{
		"password expired", "password has expired", "password is expired", "password change required",
		"password must be changed", "must change password", "must change your password",
	}
	saysSo := slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(words, phrase) })
	return saysSo || (s.Response != nil && len(finhub.PasswordWarnings(s.Response)) > 0)
}

func passwordExpired(s *subject) {
	if s.failed && s.classifyRefusal().id == "password-expired" {
		s.raiseRefusal("The server asks for a new password").fix(finhub.NewPasswordAdvice)
	}
	if !s.succeeded() || len(s.tokens) == 0 || !s.tokens[0].returned {
		return
	}
	for _, warning := range finhub.PasswordWarnings(s.Response) {
		s.raise(Warning, "%s", warning).fix(finhub.NewPasswordAdvice)
	}
}

func evidenceDamaged(s *subject) {
	if s.damage != "" {
		s.raise(Warning, "%s", s.damage).fix("The file is needed again, whole and as an attachment.")
	}
}

func clockSkew(s *subject) {
	if s.Response == nil || s.Received.IsZero() {
		return
	}

	// A slow answer may have been dated at any moment since it was asked for.
	date := s.Response.Date()
	offset := session.ClockOffset(date, s.Received)
	onlySlow := offset < 0 && date.After(s.Sent.Add(-session.Tolerance))
	if offset == 0 || onlySlow {
		return
	}

	misled := false
	for _, t := range s.tokens {
		end, _ := t.deadline()
		if s.Sent.Before(end) && !s.at.Before(end) {
			misled = true
		}
	}

	s.raise(Error, "The server's clock is %s the client's.", text.ClockSkew(offset)).
		guessIf(!misled || s.options.Live).
		fix("Set the client's clock (NTP). A client whose clock is wrong refreshes at the wrong moment.")
}
