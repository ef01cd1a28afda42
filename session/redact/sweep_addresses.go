package redact

import (
	"slices"
	"strings"

	"fhauth/session/token"
)

// readUserInfo reads the password of the URL whose authority starts at text[at].
func (s *scanner) readUserInfo(at int) {
	colon := at
	for colon < len(s.text) && (isNameByte(s.text[colon]) || isOneOf(s.text[colon], ".%@+~")) {
		colon++
	}
	if byteAt(s.text, colon) != ':' {
		if user, _, ok := strings.Cut(s.text[at:colon], "@"); ok && len(user) >= minLongLength && hasDigit(user) {
			s.report(at, at+len(user), Other, false) // a token in the user's place
		}
		return
	}

	start := colon + 1
	if end := skip(s.text, start, "0123456789"); end > start && isOneOf(byteAt(s.text, end), "/?\"', \r\n") {
		return // a port
	}

	// Nobody escapes a password, so it may hold a slash or an @ too.
	rest := s.text[start:min(len(s.text), start+maxPairGap)]
	rest = rest[:until(rest, 0, " \t\r\n\"")]
	if first := strings.IndexByte(rest, '@'); first >= 0 {
		authority := rest[:until(rest, first, "/?,'")]
		s.report(start, start+strings.LastIndexByte(authority, '@'), Password, false)
	}
}

// beforeTokens are the segments of a path that a one-time token follows.
var beforeTokens = []string{"verify", "activate", "activation", "reset", "password-reset"}

// readPathSegment reads the segment at text[at], which follows the segment name.
func (s *scanner) readPathSegment(name string, m meaning, at int) {
	if m.role != issued && !slices.Contains(beforeTokens, name) {
		return
	}
	end := bareEnd(s.text[:until(s.text, at, "/?#: \n")], at)
	end = max(at, skipBack(s.text, end, "."))

	segment := s.text[at:end]
	isLongRun := len(segment) >= minLongLength && !strings.ContainsAny(segment, "-_")
	isToken := isLongRun || (len(segment) >= minCookieLength && hasDigit(segment))
	if isToken && !token.IsIn(segment) {
		s.report(at, end, Other, false)
	}
}

// readCurl reads the options that carry a password, in the command whose arguments start at text[at].
func (s *scanner) readCurl(at int) {
	if strings.HasPrefix(s.text[at:], ".exe") {
		at += len(".exe")
	}
	if byteAt(s.text, at) != ' ' || at < s.commandsRead {
		return
	}

	option := ""
	for {
		at = skip(s.text, at, " \t")
		if next := skip(s.text, skip(s.text, at, "\\^`"), " \r"); next > at && byteAt(s.text, next) == '\n' {
			at = min(next+1, len(s.text)) // the command goes on
			continue
		}
		if next := skip(s.text, at, " \t\r\n"); isOneOf(byteAt(s.text, at), "\r\n") {
			if byteAt(s.text, next) != '-' {
				s.commandsRead = at
				return
			}
			at = next // the mark that it goes on was lost
		}

		start, end, next := s.shellWord(at)
		word := s.text[start:end]
		switch name, _, hasValue := strings.Cut(word, "="); {
		case !strings.HasPrefix(word, "-"):
			s.readOption(option, start, end)
		case strings.HasPrefix(word, "--") && hasValue:
			s.readOption(name, start+len(name)+1, end)
		case strings.HasPrefix(word, "--"):
		case isWordLike(word):
			word = "-" + word[len(word)-1:] // the last of -sSu takes the value
		default:
			s.readOption(word[:2], start+2, end)
		}
		option = word
		at = next
	}
}

// shellWord gives the span of the word at text[at] without its quotes, and where the next may start.
func (s *scanner) shellWord(at int) (start, end, next int) {
	if strings.HasPrefix(s.text[at:], `^"`) { // as cmd has it
		end = closingQuote(s.text, at+2, `^"`)
		return at + 2, end, min(end+2, len(s.text))
	}

	start, end, isLiteral := literalAt(s.text, at)
	if !isLiteral {
		end = until(s.text, at, " \t\r\n")
		return at, max(at, skipBack(s.text, end, `"'`)), end
	}

	quote := strings.TrimLeft(s.text[at:start], "$")
	for isOneOf(byteAt(s.text, end), "\r\n") && end < min(len(s.text), at+maxValueLength) {
		end = closingQuote(s.text, end+1, quote) // a body may have many lines
	}
	return start, end, min(end+len(quote), len(s.text))
}

func (s *scanner) readOption(option string, start, end int) {
	start = skip(s.text[:end], start, `"'`)
	value := s.text[start:end]
	switch option {
	case "-u", "--user", "-U", "--proxy-user":
		if colon := strings.IndexByte(value, ':'); colon >= 0 {
			s.report(skip(s.text[:end], start+colon+1, `"'`), end, Password, false)
		}
	case "-E", "--cert", "--proxy-cert":
		drive := min(len(value), len("C:"))
		if colon := strings.IndexByte(value[drive:], ':'); colon >= 0 {
			s.report(start+drive+colon+1, end, Password, false)
		}
	case "-x", "--proxy", "--preproxy":
		if !strings.Contains(value, "://") {
			s.readUserInfo(start)
		}
	case "-b":
		s.readCookies("", start, end)
	}
}

// OriginAndPath gives an address without its user, its query and its fragment.
func OriginAndPath(address string) string {
	if scheme, rest, ok := strings.Cut(address, "://"); ok && !strings.ContainsAny(scheme, "/?#") {
		authority := rest[:until(rest, 0, "/?#")]
		address = scheme + "://" + rest[strings.LastIndexByte(authority, '@')+1:]
	}
	return address[:until(address, 0, "?#")]
}
