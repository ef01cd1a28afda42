package diagnose

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

func plainHTTP(s *subject) {
	switch {
	case s.url.Scheme != "http" || finhub.IsLoopback(s.url.Hostname()):
	case s.env.AllowsInsecureTLS && !s.guessed:
		s.raise(Info, "The request used plain HTTP, which %s allows. Its password and token travel unencrypted.",
			s.env.Title).
			fix("Use a password there that is used nowhere else.")
	default:
		s.raise(Error, "The request went to %s over plain HTTP, so its credentials travelled unencrypted.",
			quotedText(s.url.Host)).
			guessIf(s.guessed).
			corrects(Correction{Place: InURL, Action: Change, Should: "https://" + s.url.Host + s.path}).
			explains(301, 302, 307, 308).
			fix("Use https://, and change any password that was sent this way.")
	}
}

func tokenMismatch(s *subject) {
	if len(s.tokens) < 2 {
		return
	}
	whole := slices.DeleteFunc(slices.Clone(s.tokens), foundToken.masked)
	if len(whole) < 2 {
		return
	}

	older := whole[0]
	newer := whole[1]
	d := s.raise(Error, "%s and %s hold different tokens (%s and %s).",
		older.place, newer.place, token.Fingerprint(older.Raw), token.Fingerprint(newer.Raw))
	if older.Claims.Time("exp").After(newer.Claims.Time("exp")) {
		older, newer = newer, older
	}
	d.corrects(s.replaceToken(older, "<the same token as in "+newer.place+">")...).
		fix("Send the same token everywhere. After a refresh or a new sign-in, " +
			"replace it in both headers and in the body.")
}

func tenantMismatch(s *subject) {
	type source struct{ name, tenant string }
	var sources []source
	if header := cmp.Or(s.Request.Headers.Get(finhub.TenantHeader), s.Tenant); header != "" && !s.isUnknown(header) {
		sources = append(sources, source{finhub.TenantHeader + " is", strings.Trim(header, `"'`)})
	}

	if s.route != nil && !s.isUnknown(s.body.Get("tenantId").String()) {
		sources = append(sources, source{"The body's tenantId is", text.Scalar(s.body.Get("tenantId"))})
	}

	sources = append(sources, source{"The expected tenant is", s.options.Tenant})
	for _, t := range s.tokens {
		sources = append(sources, source{"the token says", t.Tenant()})
		if t.returned && t.Tenant() == "" {
			tenant := gjson.Get(s.Response.Text(), "[tenantId,data.tenantId].0")
			sources = append(sources, source{"the reply says", text.Scalar(tenant)})
		}
	}

	sources = slices.DeleteFunc(sources, func(s source) bool { return s.tenant == "" })
	i := slices.IndexFunc(sources, func(other source) bool { return other.tenant != sources[0].tenant })
	if i < 0 {
		return
	}

	a := sources[0]
	b := sources[i]
	fix := "Send the tenant that the token was issued for, or sign in to the other tenant."
	if strings.EqualFold(a.tenant, b.tenant) {
		fix = "Match the letter case: tenant IDs are case-sensitive."
	} else if strings.TrimLeft(a.tenant, "0") == strings.TrimLeft(b.tenant, "0") {
		fix = "Keep the leading zeros: a tenant ID is a string, not a number."
	}

	other := strings.ToLower(b.name[:1]) + b.name[1:]
	d := s.raise(Error, "%s %s, %s %s.", a.name, quotedText(a.tenant), other, quotedText(b.tenant))
	if strings.HasPrefix(a.name, finhub.TenantHeader) {
		d.corrects(Correction{InHeader, finhub.TenantHeader, Change, b.tenant})
	}

	// The server may know one tenant by two names, but not as the one that the user expects.
	d.harmful = s.options.Tenant != ""
	d.reads(legibilityOf(a.tenant, b.tenant)).explains(400, 401, 403, 404).fix(fix)
}

func refreshUnsupported(s *subject) {
	const fix = "Sign in again when the token expires."
	switch {
	case s.env.Refresh == finhub.Unsupported:
		s.raise(Error, "%s does not support refresh.", s.env.Title).explains(400, 401, 403, 404, 405).fix(fix)
	case s.failed && strings.Contains(s.problem.Message, "not supported"):
		s.raise(Error, "The server does not support refresh for this session.").explains(s.problem.Meaning()).fix(fix)
	case !s.env.Refresh.Supported():
		s.raise(Warning, "%s has no documented refresh request.", s.env.Title).
			explains(400, 401, 404).
			fix(fix)
	}
}

func refreshKeyMismatch(s *subject) {
	const fix = "Read internalTokenKey from the claims of the token that is being refreshed. " +
		"It changes with each new token."
	if s.serverRejects("internalTokenKey") {
		s.raise(Error, "The server says that internalTokenKey is wrong.").confirmedIf(true).fix(fix)
	}

	sent := s.body.Get("internalTokenKey").Str
	if sent == "" || s.isUnknown(sent) || len(s.tokens) == 0 {
		return
	}

	// The token to refresh is the one in the body, which comes last.
	key := s.tokens[len(s.tokens)-1].RefreshKey()
	if key != "" && key != sent {
		s.raise(Error, "internalTokenKey in the body is not the one in the token's claims.").
			corrects(Correction{InBody, "internalTokenKey", Change, "<the token's internalTokenKey claim>"}).
			guessIf(s.refreshAssumed()).
			reads(legibilityOf(sent)).
			explains(400, 401, 403).
			fix(fix)
	}
}

func refreshTooEarly(s *subject) {
	failedOtherwise := s.Failure != nil || (s.failed && s.problem.Meaning() != http.StatusBadRequest)
	if len(s.tokens) == 0 || !s.env.Refresh.Supported() || failedOtherwise {
		return
	}

	t := s.tokens[0]
	life := session.Lifetime{Start: t.Claims.Time("iat"), Renewable: true}
	life.Deadline, _ = t.deadline()
	if t.issuance != nil {
		life.Start = t.issuance.Start.Add(t.issuance.Offset)
	} else if life.Start.IsZero() {
		life.Start = life.Deadline.Add(-slices.Max(s.env.Lifetimes))
	}

	if !life.Deadline.IsZero() && life.State(s.at) == session.Valid {
		s.raise(Warning, "The refresh came %s before the window, with %s of the token's life left. "+
			"The server renews nothing then.",
			text.Span(life.RefreshAt().Sub(s.at)), text.Span(life.Deadline.Sub(s.at))).
			explains(400).
			fix("Refresh in the last 10% of the lifetime. Until then the reply only reports the time that remains.")
	}
}
