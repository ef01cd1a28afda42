package shell

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"fhauth/session/text"
)

var takesValue = text.Pattern(`^(?:-[HdXubF]|--(?:header|data[a-z-]*|request|url|json|form))$`)

type syntax int

const (
	posix syntax = iota
	cmd
	powerShell
)

// scanner reads the words of one command.
type scanner struct {
	Command
	shell  *Shell
	rest   string
	out    []byte // the word so far
	hasURL bool

	syntax         syntax
	caretsInQuotes bool // cmd sees no quotes, as browsers intend, so every caret counts
}

func (s *scanner) skip(prefix string) bool {
	rest, ok := strings.CutPrefix(s.rest, prefix)
	s.rest = rest
	return ok
}

func (s *scanner) copyByte() {
	if s.rest != "" {
		s.out = append(s.out, s.rest[0])
		s.rest = s.rest[1:]
	}
}

// skipToWord reports false at the end of the command.
func (s *scanner) skipToWord() bool {
	for {
		s.rest = strings.TrimLeft(s.rest, " \t")
		switch {
		case s.atContinuation():
			s.rest = strings.TrimLeft(s.rest[1:], " \t\n")
		case strings.HasPrefix(s.rest, "\n"):
			next := strings.TrimLeft(s.rest, " \t\n")
			if !s.wasWrappedBefore(next) {
				return false
			}
			s.rest = next
		default:
			return s.rest != "" && strings.IndexByte("`|;&<>)#", s.rest[0]) < 0
		}
	}
}

func (s *scanner) atContinuation() bool {
	switch s.rest[:min(len(s.rest), 2)] {
	case "\\\n", "`\n", "^\n", "\\ ": // the last has lost its line break
		return true
	}
	return strings.HasPrefix(s.rest, "^ ") || strings.HasPrefix(s.rest, "` -")
}

// wasWrappedBefore reports that the next line goes on with the command, though no mark says so.
func (s *scanner) wasWrappedBefore(next string) bool {
	name := strings.TrimPrefix(strings.TrimPrefix(next, "-"), "-")
	isOption := len(name) < len(next) && name != "" && name[0]|0x20 >= 'a' && name[0]|0x20 <= 'z'
	isMark := len(next) > 1 && strings.IndexByte("\\^`", next[0]) >= 0 && next[1] == '\n'
	lacksValue := len(s.Words) > 0 && takesValue().MatchString(s.Words[len(s.Words)-1])
	isURL := !s.hasURL && strings.HasPrefix(strings.TrimLeft(next, `^'"`), "http")
	return isOption || isMark || lacksValue || isURL
}

func (s *scanner) word() string {
	s.out = nil

	// In a URL with no quotes, <id> and & are not meant for the shell.
	enders := " \t\n`|;&>)"
	if strings.HasPrefix(s.rest, "http") {
		enders = " \t\n`|;)"
	}

	for s.rest != "" && strings.IndexByte(enders, s.rest[0]) < 0 && !s.atContinuation() {
		s.unquoted()
	}
	word := string(s.out)
	s.hasURL = s.hasURL || strings.Contains(word, "://")
	return word
}

// unquoted reads a character or a quoted string.
func (s *scanner) unquoted() {
	switch {
	case s.skip(`"`), s.syntax == cmd && s.skip(`^"`):
		s.doubleQuoted()
	case s.syntax == cmd && s.skip("^"):
		s.copyByte()
	case s.syntax != cmd && s.skip("'"):
		s.singleQuoted()
	case s.syntax == posix && s.skip("$'"):
		s.ansiQuoted()
	case s.skip(`\"`):
		s.out = append(s.out, '"')
	case s.syntax == posix && s.skip(`\`):
		s.copyByte()
	case strings.HasPrefix(s.rest, "<("):
		s.leave(s.substitution())
	case !s.expand():
		s.copyByte()
	}
}

// cutOff reads a string that never closes, as far as its paragraph goes.
func (s *scanner) cutOff(quote string) bool {
	if strings.Contains(s.rest, quote) {
		return false
	}
	paragraph, _, _ := strings.Cut(s.rest, "\n\n")
	paragraph = strings.TrimRight(paragraph, "\n")
	s.out = append(s.out, paragraph...)
	s.rest = s.rest[len(paragraph):]
	return true
}

func (s *scanner) singleQuoted() {
	if s.cutOff("'") {
		return
	}
	for s.rest != "" {
		switch {
		case s.syntax == powerShell && s.skip("''"):
			s.out = append(s.out, '\'')
		case s.syntax == powerShell && s.skip(`\"`): // which Windows takes off on the way to the program
			s.out = append(s.out, '"')
		case s.skip("'"):
			return
		default:
			s.copyByte()
		}
	}
}

// ansiQuoted reads the inside of $'…', whose escapes are nearly Go's.
func (s *scanner) ansiQuoted() {
	for s.rest != "" && !s.skip("'") {
		r, isWide, rest, err := strconv.UnquoteChar(s.rest, '\'')
		switch {
		case err != nil:
			s.copyByte()
			continue
		case isWide:
			s.out = utf8.AppendRune(s.out, r)
		default:
			s.out = append(s.out, byte(r&0xff))
		}
		s.rest = rest
	}
}

func (s *scanner) doubleQuoted() {
	if s.cutOff(`"`) {
		return
	}
	for s.rest != "" {
		if s.caretsInQuotes && s.skip("^\n") {
			s.rest = strings.TrimLeft(s.rest, "\n")
			continue
		}

		isProtected := s.caretsInQuotes && s.skip("^")
		switch {
		case s.syntax != posix && s.skip(`""`):
			s.out = append(s.out, '"')
		case s.skip(`"`):
			return
		case s.syntax == powerShell && (s.skip("\\`") || s.skip("`")):
			s.copyByte()
		case s.skip(`\`):
			s.escaped()
		case isProtected || !s.expand():
			s.copyByte()
		}
	}
}

// escaped reads what follows a backslash in double quotes.
func (s *scanner) escaped() {
	escapable := `"\`
	if s.syntax == posix {
		escapable += "$`"
		if s.skip("\n") {
			return
		}
	}

	next := s.rest
	if s.caretsInQuotes {
		next = strings.TrimPrefix(next, "^")
	}
	if next == "" || strings.IndexByte(escapable, next[0]) < 0 {
		s.out = append(s.out, '\\')
		return
	}
	s.rest = next
	s.copyByte()
}
