// Package shell splits pasted commands of bash, cmd and PowerShell into words. It
// runs nothing, and expands only the variables that the text itself sets.
package shell

import (
	"strings"

	"fhauth/session/text"
)

var (
	assignment = text.Pattern(`^\s*(?:\$ |PS [^>\n]*> ?)?(?:(?i:(set) +("?))|export +)?` +
		`(?:([A-Za-z_]\w*)=|\$(?i:env:)?(\w+) *= *)`)
	cmdSigns      = text.Pattern(`^[^']*(?:\^"|\^\n|"\{\s*"")`)
	powerShellUse = text.Pattern("`\n\\s*[-'\"h]|`\"|\\$(?i:env):")
)

// maxExpansion bounds all that variables add, since each may be made of others.
const maxExpansion = 8 << 20

// Shell remembers variables from one command to the next.
type Shell struct {
	variables    map[string]*Variable
	expanded     int
	isPowerShell bool
}

// Variable is one that the text sets.
type Variable struct {
	Start, End int // of its assignment in the text

	value      string
	unexpanded []string
}

// Command is the words of one command.
type Command struct {
	Words      []string
	Unexpanded []string    // left as written, such as $TOKEN
	Used       []*Variable // those that were expanded
	End        int         // in the text
}

// Assign reads an assignment, if the line at start is one, and gives where it ends.
func (s *Shell) Assign(source string, start int) (end int) {
	line, _, _ := strings.Cut(source[start:], "\n")
	if !strings.Contains(line, "=") {
		return start
	}
	match := assignment().FindStringSubmatch(line)
	if match == nil {
		return start
	}

	name := match[3] + match[4]
	variable := &Variable{Start: start, End: start + len(line)}
	if s.variables == nil {
		s.variables = map[string]*Variable{}
	}
	if match[1] != "" { // cmd's set takes the rest of the line
		variable.value = strings.TrimSuffix(line[len(match[0]):], match[2])
		s.variables[name] = variable
		return variable.End
	}

	scan := &scanner{shell: s, rest: source[start+len(match[0]):]}
	if match[4] != "" {
		scan.syntax = powerShell
	}
	isLiteral := scan.syntax == posix || strings.HasPrefix(scan.rest, `"`) || strings.HasPrefix(scan.rest, "'")
	if !isLiteral || strings.HasPrefix(strings.TrimPrefix(scan.rest, `"`), "$(") || strings.HasPrefix(scan.rest, "`") {
		delete(s.variables, name) // it is a command's output
		return start
	}

	variable.value = scan.word()
	variable.unexpanded = scan.Unexpanded
	variable.End = len(source) - len(scan.rest)
	s.variables[name] = variable
	s.isPowerShell = scan.syntax == powerShell
	return variable.End
}

// Split reads the arguments of a command, which begin at start. They go on over the
// continuation mark of any shell, and over a break that a mail client put between two.
func (s *Shell) Split(source string, start int) Command {
	scan := &scanner{shell: s, rest: source[start:]}

	const signsWithin = 2000
	head := scan.rest[:min(len(scan.rest), signsWithin)]
	head, _, _ = strings.Cut(head, "\ncurl")
	switch {
	case cmdSigns().MatchString(head):
		scan.syntax = cmd
		scan.caretsInQuotes = strings.Contains(head, `^"`)
	case s.isPowerShell || powerShellUse().MatchString(head):
		scan.syntax = powerShell
	}

	for scan.skipToWord() {
		scan.Words = append(scan.Words, scan.word())
	}
	scan.End = len(source) - len(scan.rest)
	return scan.Command
}
