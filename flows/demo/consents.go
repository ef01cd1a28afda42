package demo

import (
	"crypto/rand"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const (
	consentLifetime = time.Hour
	codeLength      = 8
)

// consent permits a wallet's payments, any number of them, to whoever knows its code.
type consent struct {
	id      string
	code    string
	expires time.Time
}

// consentBody names few fields, as FinHub's pages differ on the rest. The Demo enforces
// none of a consent's limits.
type consentBody struct {
	PaymentType string `json:"paymentType"`
	Title       string `json:"title"`
	Description string `json:"description"`
}

type magicLinkClaims struct {
	jwt.RegisteredClaims
	Answer string `json:"answer"`
}

type consentReply struct {
	ConsentID      string `json:"consentId"`
	ID             string `json:"id"`
	Status         string `json:"status"`
	WalletID       string `json:"walletId"`
	AccountID      string `json:"accountId"`
	MagicLinkToken string `json:"magicLinkToken"`
	warned
}

func (s *Server) createConsent(c *call, w *wallet) (any, *refusal) {
	onlyForConsents := []string{"EXTERNAL", "INTERNAL", "EXCHANGE", "PAYMENT"}
	isOnlyForConsents := slices.Contains(onlyForConsents, strings.ToUpper(c.PathValue("operation")))
	if _, refused := c.operation(); refused != nil && !isOnlyForConsents {
		return nil, refused
	}
	if refused := c.readBody(&consentBody{}); refused != nil {
		return nil, refused
	}

	given := consent{id: s.newID("con"), code: rand.Text()[:codeLength], expires: c.now.Add(consentLifetime)}
	w.consents = remember(w.consents, given)

	magicLink := s.sign(magicLinkClaims{
		Answer: given.code,
		RegisteredClaims: jwt.RegisteredClaims{
			Subject:   given.id,
			IssuedAt:  jwt.NewNumericDate(c.now),
			ExpiresAt: jwt.NewNumericDate(given.expires),
		},
	})
	return success(consentReply{
		ConsentID:      given.id,
		ID:             given.id,
		Status:         "APPROVED",
		WalletID:       w.id,
		AccountID:      w.id,
		MagicLinkToken: magicLink,
		warned:         consentWarnings(c.body, c.PathValue("operation")),
	}), nil
}

// checkConsent refuses a code that is not that of a live consent: the one with this ID,
// if there is an ID.
func (w *wallet) checkConsent(id, code string, op operation, now time.Time) *refusal {
	create := "POST " + w.route("payment-consents/types/"+string(op))
	advice := "; send the claim answer of the magicLinkToken that you get from " + create

	named := slices.IndexFunc(w.consents, func(c consent) bool { return c.id == id })
	answered := slices.IndexFunc(w.consents, func(c consent) bool { return c.code == code })

	switch {
	case id != "" && named < 0:
		return refuse(http.StatusNotFound, "This wallet has no such consent; take a consentId from "+create)
	case code == "":
		return brokenRule("There is no authenticationCode" + advice)
	case answered < 0:
		return brokenRule("The authenticationCode is wrong" + advice)
	case id != "" && named != answered:
		return brokenRule("The authenticationCode is another consent's; send the code and consentId of the same one")
	case !now.Before(w.consents[answered].expires):
		return brokenRule("The consent has run out; make another with " + create)
	}
	return nil
}
