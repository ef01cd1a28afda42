package logrecord

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/session/token"
)

// maxLabel is how much before a token is looked at for its name.
const maxLabel = 60

// AllTokens lists the tokens in every place.
func (r *Record) AllTokens() []string {
	tokens := r.Tokens
	for _, header := range []string{r.Authorization, r.SessionHeader} {
		raw := header[strings.LastIndexByte(header, ' ')+1:]
		if start, _ := token.Locate(raw); start >= 0 && !slices.Contains(tokens, raw) {
			tokens = append(slices.Clip(tokens), raw)
		}
	}
	return tokens
}

func (p *Parser) findTokens(line string) {
	for at := 0; ; {
		start, end := token.Locate(line[at:])
		if start < 0 {
			return
		}

		start, at = at+start, at+end
		if p.runEnd == 0 {
			p.runStart = start
			p.runEnd = at
		}
		p.addToken(line, start, at)
	}
}

// findEmptyBearer looks beside a refusal for a variable that held no token.
func (p *Parser) findEmptyBearer(line string) {
	if p.Status >= http.StatusBadRequest && p.Authorization == "" {
		for _, empty := range []string{"Bearer null", "Bearer undefined", "Bearer None"} {
			if strings.Contains(line, empty) {
				p.Authorization = empty
			}
		}
	}
}

// addToken files the run from start to end under the header that is named before it.
func (p *Parser) addToken(line string, start, end int) {
	if end-start > token.MaxSize {
		p.Oversize = true
		return
	}

	if !strings.Contains(line[start:end], ".") && !strings.HasPrefix(line[start:], "eyJhbGci") {
		return // other JSON in base64, such as a cursor
	}
	raw := token.Trim(line[start:end])

	before := line[max(start-maxLabel, 0):start]
	label := before
	for hasSuffixFold(label, "Bearer ") {
		label = label[:len(label)-len("Bearer ")]
	}
	value := raw
	if scheme := len(before) - len(label); scheme > 0 && strings.HasPrefix(line[start:], raw) {
		value = line[start-scheme : start+len(raw)]
	}

	const maxCompared = 8 // keeps a line of many tokens linear
	label = strings.TrimRight(label, `"'\:=[ `)
	isSessionHeader := hasSuffixFold(label, "x-user-session-token") || hasSuffixFold(label, "x_user_session_token")
	switch {
	case isSessionHeader && p.SessionHeader == "":
		p.SessionHeader = value
	case value != raw && p.Authorization == "":
		p.Authorization = value
	case strings.HasSuffix(p.Authorization, raw), strings.HasSuffix(p.SessionHeader, raw):
	case !slices.Contains(p.Tokens[:min(len(p.Tokens), maxCompared)], raw):
		p.Tokens = append(p.Tokens, raw)
	}
}

func hasSuffixFold(s, suffix string) bool {
	return len(s) >= len(suffix) && strings.EqualFold(s[len(s)-len(suffix):], suffix)
}

// TokensIn lists the tokens in any text.
func TokensIn(text string) []string {
	var p Parser
	p.findTokens(text)
	return p.AllTokens()
}
