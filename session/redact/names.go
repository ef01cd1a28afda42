package redact

import (
	"bytes"
	"slices"
	"strings"
)

// role says how the value under a name is to be read.
type role uint8

const (
	noSecret      role = iota
	issued             // by a machine, so it has no spaces or brackets
	chosen             // by a person, so it may be a word and hold any character
	ambiguous          // the name has harmless uses too
	authorization      // a scheme and a credential
	cookies
)

// meaning is what a name says of its value.
type meaning struct {
	role role
	kind Kind
}

const maxNameLength = 64

// nameEndings are in lower case and without separators. The first that fits counts.
var nameEndings = []struct {
	ending string
	meaning
	wholeWord bool // it is too short to tell from the end of another word
}{
	{"token", meaning{issued, Other}, false},
	{"authorization", meaning{authorization, Other}, false},
	{"password", meaning{chosen, Password}, false},
	{"passwd", meaning{chosen, Password}, false},
	{"passphrase", meaning{chosen, Password}, false},
	{"pwd", meaning{chosen, Password}, false},
	{"pass", meaning{chosen, Password}, true},
	{"clientsecret", meaning{chosen, ClientSecret}, false},
	{"customersecret", meaning{chosen, ClientSecret}, false},
	{"tenantsecret", meaning{chosen, TenantSecret}, false},
	{"tokenkey", meaning{issued, Other}, false},
	{"tenantkey", meaning{issued, Other}, false},
	{"apikey", meaning{issued, Other}, false},
	{"accesskey", meaning{issued, Other}, false},
	{"authkey", meaning{issued, Other}, false},
	{"privatekey", meaning{issued, Other}, false},
	{"subscriptionkey", meaning{issued, Other}, false},
	{"signature", meaning{issued, Other}, false},
	{"assertion", meaning{issued, Other}, false},
	{"jsessionid", meaning{issued, Other}, false},
	{"phpsessid", meaning{issued, Other}, false},
	{"authenticationcode", meaning{issued, Other}, false},
	{"authorizationcode", meaning{issued, Other}, false},
	{"confirmationcode", meaning{issued, Other}, false},
	{"activationcode", meaning{issued, Other}, false},
	{"verificationcode", meaning{issued, Other}, false},
	{"recoverycode", meaning{issued, Other}, false},
	{"securitycode", meaning{issued, Other}, false},
	{"authcode", meaning{issued, Other}, false},
	{"passcode", meaning{issued, Other}, false},
	{"pincode", meaning{issued, Other}, false},
	{"otpcode", meaning{issued, Other}, false},
	{"mfacode", meaning{issued, Other}, false},
	{"smscode", meaning{issued, Other}, false},
	{"otp", meaning{issued, Other}, false},
	{"jwt", meaning{issued, Other}, false},
	{"cvv", meaning{issued, Other}, true},
	{"cvc", meaning{issued, Other}, true},
	{"pin", meaning{issued, Other}, true},
	{"sid", meaning{issued, Other}, true},
	{"sig", meaning{ambiguous, Other}, true},
	{"auth", meaning{ambiguous, Other}, false},
	{"answer", meaning{ambiguous, Other}, true},
	{"credential", meaning{ambiguous, Other}, false},
	{"credentials", meaning{ambiguous, Other}, false},
}

// aboutSecrets end the names of what only describes a secret, such as passwordPolicy.
var aboutSecrets = strings.Fields("name url uri path file type policy length expired required enabled attempts")

// IsSecretName reports a field, header or parameter whose value is a secret.
func IsSecretName(name string) bool { return meaningOf(name).role != noSecret }

func meaningOf(name string) meaning {
	if strings.HasPrefix(name, "isPassword") || strings.HasPrefix(name, "isOneTime") {
		return meaning{} // flags in FinHub's reply
	}

	var buffer [maxNameLength]byte
	folded := fold(buffer[:0], name[max(0, len(name)-maxNameLength):])
	if len(folded) < len("key") {
		return meaning{}
	}

	last := folded[len(folded)-1]
	for i := range nameEndings {
		row := &nameEndings[i]
		if row.ending[len(row.ending)-1] != last || !endsWith(folded, row.ending) {
			continue
		}
		if !row.wholeWord || startsWord(name, len(name)-len(row.ending)) {
			return row.meaning
		}
	}

	var m meaning
	switch {
	case string(folded) == "key":
		m.role = ambiguous
	case holds(folded, "cookie"):
		m.role = cookies
	case holds(folded, "secret"), holds(folded, "passw"), holds(folded, "passphrase"):
		m.role = chosen
	default:
		return m
	}
	if slices.ContainsFunc(aboutSecrets, func(ending string) bool { return endsWith(folded, ending) }) {
		return meaning{}
	}
	return m
}

// fold appends a name in lower case and without separators. Unlike text.FoldName, it allocates nothing.
func fold(to []byte, name string) []byte {
	for i := range len(name) {
		switch c := name[i]; {
		case isUpper(c):
			to = append(to, c+'a'-'A')
		case c != '-' && c != '_' && c != ' ':
			to = append(to, c)
		}
	}
	return to
}

func endsWith(folded []byte, ending string) bool {
	return len(folded) >= len(ending) && string(folded[len(folded)-len(ending):]) == ending
}

func holds(folded []byte, part string) bool { return bytes.Contains(folded, []byte(part)) }

func startsWord(name string, at int) bool {
	return at == 0 || !isLetter(name[at-1]) || (isUpper(name[at]) && !isUpper(name[at-1]))
}

// harmlessHeaderWords are in the names of headers that describe a request, its client or its way.
var harmlessHeaderWords = strings.Fields("accept content host origin referer agent connection cache pragma " +
	"encoding language locale date time range match modified priority upgrade expect via forwarded realip " +
	"tenant activity request correlation trace span baggage idempotency device platform version " +
	"secch secfetch environment channel")

// isHarmlessHeader reports a request header that is known to carry no credential.
func isHarmlessHeader(name string) bool {
	var buffer [maxNameLength]byte
	folded := fold(buffer[:0], name)
	switch {
	case strings.HasPrefix(name, ":"), string(folded) == "xsessionactive": // HTTP/2's request line, and FinHub's flag
		return true
	case holds(folded, "session"), holds(folded, "auth"):
		return false
	case endsWith(folded, "key"):
		return holds(folded, "idempotency")
	case endsWith(folded, "id"):
		return true
	}
	return slices.ContainsFunc(harmlessHeaderWords, func(word string) bool { return holds(folded, word) })
}
