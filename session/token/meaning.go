package token

// Meaning says in a few words what a header parameter or a claim is for, or
// gives "" for a name that has no known meaning.
func Meaning(name string) string {
	for _, m := range meanings {
		if m.name == name {
			return m.meaning
		}
	}
	return ""
}

var meanings = []struct{ name, meaning string }{
	{"alg", "how it is signed"},
	{"typ", "the type of token"},
	{"cty", "the type of payload"},
	{"zip", "how it is compressed"},
	{"crit", "what a verifier must understand"},
	{"enc", "how it is encrypted"},
	{"kid", "which key signed it"},
	{"x5t", "which certificate signed it"},
	{"jku", "key URL, never fetched"},
	{"x5u", "key URL, never fetched"},
	{"iss", "who issued it"},
	{"sub", "who the token is for"},
	{"aud", "who may accept it"},
	{"iat", "issued"},
	{"nbf", "valid from"},
	{"exp", "expires"},
	{"auth_time", "signed in"},
	{"jti", "the token's own ID"},
	{"azp", "the client that asked for it"},
	{"scope", "what it may do"},
	{"roles", "what the user may do"},
	{"internalTokenKey", "sent on refresh"},
	{"tenantId", "must match X-Tenant-ID"},
	{"customerId", "the customer in API paths"},
	{"organizationId", "the organisation in API paths"},
	{"orgId", "the organisation in API paths"},
	{"userId", "the user in API paths"},
	{"username", "the name used to sign in"},
	{"userType", "the kind of user"},
	{"accountType", "business or consumer"},
	{"sessionId", "sent as X-Session-ID"},
	{"expires_in", "life of FinHub's hidden token"},
	{"expiresIn", "life of FinHub's hidden token"},
	{"expiresAt", "has no zone, and may be late"},
	{"token_type", "how the token is sent"},
	{"tokenType", "how the token is sent"},
}
