package shell

import (
	"slices"
	"strings"

	"fhauth/session/text"
)

var (
	dollarVariable  = text.Pattern(`^\$(?:(?i:env:)?([A-Za-z_]\w*)|\{(?i:env:)?([^{}\n]*)\})`)
	percentVariable = text.Pattern(`^%([A-Za-z_]{2}\w+)%`)
)

// expand reads a variable or a command's substitution, if one comes next.
func (s *scanner) expand() bool {
	var match []string
	switch {
	case s.syntax == posix && strings.HasPrefix(s.rest, "`") && strings.Contains(s.window()[1:], "`"):
		command, _, _ := strings.Cut(s.rest[1:], "`")
		s.leave("`" + command + "`")
		return true
	case s.syntax != cmd && strings.HasPrefix(s.rest, "$("):
		s.leave(s.substitution())
		return true
	case s.syntax != cmd && strings.HasPrefix(s.rest, "$"):
		match = dollarVariable().FindStringSubmatch(s.window())
	case strings.HasPrefix(s.rest, "%"):
		match = percentVariable().FindStringSubmatch(s.window())
	}
	if match == nil {
		return false
	}

	variable := s.shell.variables[strings.Join(match[1:], "")]
	if variable == nil || s.shell.expanded > maxExpansion {
		s.leave(match[0])
		return true
	}

	s.rest = s.rest[len(match[0]):]
	s.out = append(s.out, variable.value...)
	s.shell.expanded += len(variable.value)
	s.Used = append(s.Used, variable)
	for _, written := range variable.unexpanded {
		s.noteUnexpanded(written)
	}
	return true
}

// window is as far ahead as a variable or a substitution may reach.
func (s *scanner) window() string {
	const size = 512
	return s.rest[:min(len(s.rest), size)]
}

// substitution gives the $(…) or <(…) that comes next.
func (s *scanner) substitution() string {
	window := s.window()
	depth := 0
	for i, c := range window {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
			if depth == 0 {
				return window[:i+1]
			}
		}
	}
	line, _, _ := strings.Cut(window, "\n")
	return line
}

// leave keeps something as it was written.
func (s *scanner) leave(written string) {
	s.rest = s.rest[len(written):]
	s.out = append(s.out, written...)
	s.noteUnexpanded(written)
}

func (s *scanner) noteUnexpanded(written string) {
	const most = 100
	if len(s.Unexpanded) < most && !slices.Contains(s.Unexpanded, written) {
		s.Unexpanded = append(s.Unexpanded, written)
	}
}
