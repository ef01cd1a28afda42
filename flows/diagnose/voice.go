package diagnose

import (
	"strings"

	"fhauth/session/text"
)

// supportsWords turn a text for whoever runs fhauth into one that FinHub's support sends.
// Where two start at the same place, the first counts.
var supportsWords = strings.NewReplacer(
	"ask FinHub support to unlock it", "tell us, and we can unlock it",
	"ask FinHub to reset it", "tell us, and we can reset it",
	"FinHub support", "us",
	"sk FinHub ", "sk us ",
	"FinHub holds", "we hold",
	"Whether FinHub still holds this session cannot be told from the evidence", "We have not looked up the session",
	"FinHub asks for that in every request, though its", "We ask for that in every request, though our",
	"of FinHub's is", "of ours is",
	"FinHub's guides", "our guides",
	"FinHub's pages", "our pages",
	"FinHub's IP", "our IP",
	"FinHub's host", "our host",
	"in FinHub's place", "in our place",
	"The signature was not checked: that needs the issuer's key", "We have not checked the token's signature",
	"it is not recognised as evidence", "we found no request, answer or token in it",
	"send FinHub support the tenant ID, the time and this error", "tell us the tenant ID and when it happens",
	"on the server's side", "on our side",
	"to FinHub through a gateway, name the environment", "to us through a gateway, tell us for which environment",
	"Next, get ", "Please send us ",
	"fails, get ", "fails, please send us ",
	"The evidence held", "What you sent us held",
	"the evidence's own time", "the time in what you sent",
	"the evidence", "what you sent",
	"The evidence", "What you sent",
)

// asSupport rewords our own sentences, without fhauth's flags, and leaves what they quote as it is.
func asSupport(s string) string {
	parts := strings.Split(s, "`")
	for i := 0; i < len(parts); i += 2 {
		parts[i] = supportsWords.Replace(text.WithoutFlagHints(parts[i]))
	}
	return strings.Join(parts, "`")
}

// wasSent reports evidence that came from a customer, so that its report is support's reply.
// The report of a check or a watch goes the other way.
func (o Options) wasSent() bool { return !o.Live && !o.watched }
