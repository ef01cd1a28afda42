package redact

import (
	"slices"
	"strings"
	"sync"

	"fhauth/session/text"
	"fhauth/session/token"
)

const (
	jwtStart = "eyJ"

	// maxOpened is how many of a text's JWTs are decoded for their secrets. A log may have one on each line.
	maxOpened = 8
	// maxEscapeDepth allows for a form in JSON in a string in a log's string.
	maxEscapeDepth = 4
)

// Sweep lists the secrets in a text of any form, or in any run of its lines. It
// needs no reader to understand the text. JWTs are known by their look, and are not listed.
func Sweep(content string) []Secret {
	var secrets []Secret
	places := map[string]int{}
	add := func(secret Secret) {
		if i, isListed := places[secret.Value]; !isListed {
			secret.Value = strings.Clone(secret.Value)
			places[secret.Value] = len(secrets)
			secrets = append(secrets, secret)
		} else if secret.Real && secret.Kind != Other {
			secrets[i].Kind = secret.Kind
			secrets[i].Real = true
		}
	}

	s := scanner{text: content, found: func(f find) { f.secrets(add) }}
	s.scan()
	for _, raw := range s.tokens {
		if t, err := token.Decode(token.Trim(raw)); err == nil {
			secretsOfToken(t, add)
		}
	}
	return secrets
}

// find is what stands in a secret's place.
type find struct {
	start, end int // what to mask there; empty for a value that was decoded or is only guessed at
	value      string
	kind       Kind
	doubtful   bool // it may be code or prose
}

// secrets gives the value, if it is a secret, as it stands and without each layer of escapes.
func (f find) secrets(add func(Secret)) {
	value := f.value
	for range maxEscapeDepth + 1 {
		secret, ok := weigh(value, f.kind)
		if !ok {
			return
		}
		secret.Real = secret.Real && !f.doubtful
		add(secret)

		if value = unescaped(value); value == secret.Value {
			return
		}
	}
}

// scanner goes through a text once, and looks closely only around an anchor.
type scanner struct {
	text   string
	found  func(find)
	tokens []string // the first few JWTs

	// How far these have been read, so that no text is read again for each anchor in it.
	groupsRead, commandsRead, tablesRead int
}

// anchorWords has a part of every secret's name, after the marks that start something else.
var anchorWords = []string{
	jwtStart, "://", "curl", "rejected value",
	"pass", "pwd", "secret", "token", "key", "auth", "cookie", "credential", "sig", "assertion", "code", "answer",
	"otp", "jwt", "cvv", "cvc", "pin", "sid", "jsession", "bearer", "basic", "verify/", "activat", "reset/",
}

var anchors = sync.OnceValue(func() *text.Keywords { return text.NewKeywords(anchorWords...) })

func (s *scanner) scan() {
	for from := 0; from < len(s.text); {
		from = s.readNextAnchor(from)
	}
}

// readNextAnchor says where to go on.
func (s *scanner) readNextAnchor(from int) int {
	for offset, word := range anchors().All(s.text[from:]) {
		at := from + offset
		switch anchorWords[word] {
		case jwtStart:
			return max(s.skipToken(at), at+1)
		case "://":
			s.readUserInfo(at + len("://"))
		case "curl":
			s.readCurl(at + len("curl"))
		case "rejected value":
			s.readRejected(at)
		default:
			return s.readName(nameStart(s.text, at), nameEnd(s.text, at))
		}
	}
	return len(s.text)
}

// skipToken gives the end of the JWT at text[at], or at if there is none.
func (s *scanner) skipToken(at int) int {
	if !strings.HasPrefix(s.text[at:], jwtStart) {
		return at
	}

	end := at + token.RunLength(s.text[at:])
	if raw := s.text[at:end]; len(s.tokens) < maxOpened && !slices.Contains(s.tokens, raw) {
		s.tokens = append(s.tokens, raw)
	}
	return end
}

// report hands on text[start:end].
func (s *scanner) report(start, end int, kind Kind, doubtful bool) {
	if start < end {
		s.found(find{start: start, end: end, value: s.text[start:end], kind: kind, doubtful: doubtful})
	}
}

// readName reads whatever value goes with text[start:end], if that names a secret, and says where to go on.
func (s *scanner) readName(start, end int) int {
	if end-start > maxNameLength {
		return end
	}

	name := s.text[start:end]
	before, after := byteAt(s.text, start-1), byteAt(s.text, end)
	m := meaningOf(name)
	switch {
	case before == '/' && after == '/':
		s.readPathSegment(name, m, end+1)
		return end
	case before == '/' && after != '=':
		return end // the end of a path, as in Post "/auth/token": x509: …
	case name == "code" && isOneOf(before, "?&#") && after == '=': // OAuth's
		m.role = ambiguous
	case m.role == noSecret:
		return s.readScheme(name, end)
	case name == "PWD" || name == "OLDPWD":
		if strings.HasPrefix(s.text[end:], "=/") {
			return end // the shell's folder
		}
	}

	if at := afterSeparator(s.text, end); at >= 0 {
		return s.readAssigned(start, end, at, m)
	}

	switch {
	case after == '>' && isOneOf(before, "<:"):
		s.readElement(end+1, m)
	case after == ' ' && before == '<':
		s.readElement(min(until(s.text, end, "<>\n")+1, len(s.text)), m)
	case after == '(':
		s.readGroup(name, end, m)
	case s.readPair(start, end, m):
	case after == ' ':
		return s.readAnnounced(name, end, m)
	case isOneOf(before, ",;\t\"\n"):
		s.readColumn(start, m)
	}
	return end
}

// minSignatureLength keeps the stub of a signature from masking ordinary text.
const minSignatureLength = 8

// secretsOfToken gives the parts of a JWT that may stand elsewhere alone: its signature and its secret claims.
func secretsOfToken(t token.Token, add func(Secret)) {
	if t.Kind == token.Opaque {
		find{value: t.Raw}.secrets(add)
		return
	}

	lastDot := strings.LastIndexByte(t.Raw, '.')
	if signature := t.Raw[lastDot+1:]; lastDot >= 0 && len(signature) >= minSignatureLength {
		add(Secret{Value: signature, Real: true})
	}
	if t.Inner != nil {
		secretsOfToken(*t.Inner, add) // which has the same claims
		return
	}

	for _, claim := range t.Claims {
		switch {
		case claim.Value.IsObject() || claim.Value.IsArray():
			inner := scanner{text: claim.Name + ":" + claim.Value.Raw, found: func(f find) { f.secrets(add) }}
			inner.scan()
		case IsSecretName(claim.Name):
			find{value: text.Scalar(claim.Value)}.secrets(add)
		}
	}
}
