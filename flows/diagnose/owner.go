package diagnose

import (
	"fmt"
	"slices"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// maxGateways bounds the hosts that are remembered to lead to FinHub.
const maxGateways = 16

// owners tells FinHub's exchanges from the rest of the evidence.
type owners struct {
	gateways    []string // hosts at which an exchange was FinHub's
	mayBeMissed bool     // one was skipped that naming an environment would have judged
}

// isSomeoneElses reports an exchange that is not to be judged. One among other traffic must
// show that it is FinHub's; one that was sent in by itself need only not be another's.
func (o *owners) isSomeoneElses(s *subject) bool {
	if s.options.Live || s.options.watched || !s.hasRequest() {
		return s.Incidental
	}

	ownership := finhub.Owns(s.Request, s.Response)
	if ownership == finhub.Own {
		o.noteGateway(s.url.Host)
		return false
	}

	// At a host that leads to FinHub, the path may speak for itself.
	if slices.Contains(o.gateways, s.url.Host) {
		byPath := s.Request
		byPath.URL = s.path
		ownership = finhub.Owns(byPath, s.Response)
	}

	switch {
	case ownership == finhub.Own:
		return false
	case ownership == finhub.Unclear:
		return s.Incidental && s.route == nil
	case s.Incidental:
		return true
	case finhub.NamesResource(s.path):
		return false
	}

	// Whoever names an environment vouches for the host.
	o.mayBeMissed = true
	return s.options.Env == nil
}

func (o *owners) noteGateway(host string) {
	if host != "" && len(o.gateways) < maxGateways && !slices.Contains(o.gateways, host) {
		o.gateways = append(o.gateways, strings.Clone(host))
	}
}

// noCallError is for evidence whose requests were all skipped.
func (o *owners) noCallError(skipped int) error {
	advice := "record it again while the request fails"
	if o.mayBeMissed {
		advice = "if it went to FinHub through a gateway, name the environment (--env)"
	}
	return fmt.Errorf("the evidence has no call to FinHub's API among its %s; %s", text.Count(skipped, "request"), advice)
}

// isRecording reports a HAR file or a log, which is made to hold a call to FinHub.
func isRecording(form string) bool { return form == "log" || strings.HasPrefix(form, "HAR") }
