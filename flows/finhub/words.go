package finhub

import (
	"slices"
	"strings"
	"sync"

	"fhauth/session/text"
)

const (
	name   = "finhub"
	domain = name + ".cloud"
)

// ownHeaders are those of FinHub's headers that other APIs do not share.
var ownHeaders = []string{TokenHeader, TenantHeader, ActivityHeader, "X-Session-Active", "X-Forwarded-From"}

// ownFields are those members of FinHub's bodies that other APIs do not share.
var ownFields = []string{
	"userSessionToken", "internalTokenKey", "customerSecret", "tenantSecret", "missingHeaders", "twoFaInfo",
}

// ErrorCodes are the names that FinHub's pages give its errors. Each refuses a credential or a session.
var ErrorCodes = []string{
	"INVALID_CREDENTIALS", "ACCOUNT_LOCKED", "SESSION_EXPIRED",
	"INVALID_2FA_CODE", "2FA_CODE_EXPIRED", "TOO_MANY_2FA_ATTEMPTS",
}

// Words are what a text about the protocol is likely to hold, in any letter case. They say where
// to look; whose an exchange is, Owns says.
var Words = slices.Concat(
	[]string{name, "/api/v2", cardsPath, "/oauth/token", "/oauth2/token"}, ownHeaders, ownFields, ErrorCodes)

// IsOwnHeader reports a header that other APIs do not share, in any letter case.
func IsOwnHeader(header string) bool {
	return slices.ContainsFunc(ownHeaders, func(own string) bool {
		return len(own) == len(header) && strings.EqualFold(own, header)
	})
}

// ErrorCodeIn finds one of ErrorCodes in a text, or gives "".
func ErrorCodeIn(s string) string {
	if !strings.Contains(s, "_") {
		return ""
	}
	for _, code := range ErrorCodes {
		if strings.Contains(s, code) {
			return code
		}
	}
	return ""
}

var keywords = sync.OnceValue(func() *text.Keywords { return text.NewKeywords(Words...) })

// Mentions reports a text that holds one of Words.
func Mentions(s string) bool { return keywords().In(s) }
