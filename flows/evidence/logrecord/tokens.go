package logrecord

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/session/token"
)

const (
	tokenStart   = "eyJ"
	usualStart   = "eyJhbGci"
	maxLostStart = 2000 // how far back a token that lost its first letters may begin
	maxLabel     = 60   // how much before a token is looked at for its name
)

// AllTokens lists the tokens in every place.
func (r *Record) AllTokens() []string {
	tokens := r.Tokens
	for _, header := range []string{r.Authorization, r.SessionHeader} {
		raw := header[strings.LastIndexByte(header, ' ')+1:]
		if strings.Contains(raw, tokenStart) && !slices.Contains(tokens, raw) {
			tokens = append(slices.Clip(tokens), raw)
		}
	}
	return tokens
}

func (p *Parser) findTokens(line string) {
	for at := 0; ; {
		// The J is rarer than the e, and so quicker to look for.
		i := strings.IndexByte(line[at:], 'J')
		if i < 0 {
			break
		}
		previousEnd := at
		at += i + 1
		if !strings.HasSuffix(line[:at], tokenStart) {
			continue
		}

		start := at - len(tokenStart)
		at = start + token.RunLength(line[start:])
		if p.runEnd == 0 && strings.HasPrefix(line[start:], usualStart) {
			p.runStart = start
			p.runEnd = at
		}
		if start > previousEnd && line[start-1] == '.' {
			from := max(start-maxLostStart, 0)
			start = from + strings.LastIndexAny(line[from:start], " \t\"'=:") + 1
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

	run := line[start:end]
	if !strings.HasPrefix(run, usualStart) {
		offset, _ := token.Locate(run)
		if offset < 0 || !strings.Contains(run, ".") {
			return
		}
		start += offset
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
