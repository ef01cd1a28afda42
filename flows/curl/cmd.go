package curl

import (
	"fmt"
	"strings"
)

const (
	// maxCmdLine is the most that cmd takes, before and after it fills in variables.
	maxCmdLine = 8191

	// With delayed expansion on, cmd would take what is between two ! for a variable.
	cmdDelayedExpansion = `"!ComSpec!"=="%ComSpec%"`

	tryPowerShell = "export it for PowerShell instead"
)

// forCmd writes the command on one line, so that no part of it can run without its checks.
func (c *invocation) forCmd() (string, error) {
	words := []string{"curl.exe"}
	for _, option := range c.options {
		if err := checkForCmd(option); err != nil {
			return "", err
		}
		words = append(words, option.with(cmdWord(option)))
	}
	command := strings.Join(words, " ")

	var checks []string
	for _, variable := range c.variables {
		advice := fmt.Sprintf("%[1]s is empty. Type set %[1]s= and then %[2]s.", variable.name, variable.holds)
		checks = append(checks, cmdStopIf("not defined "+variable.name, advice))
	}
	if strings.Contains(command, "!") {
		const advice = "Delayed expansion would change this request. Run it in cmd /v:off."
		checks = append(checks, cmdStopIf(cmdDelayedExpansion, advice))
	}
	command = strings.Join(checks, "") + command

	withToken := strings.ReplaceAll(command, "%"+tokenVariable+"%", c.token)
	if max(len(command), len(withToken)) > maxCmdLine {
		return "", cannotExport(Cmd, "the command is over its limit of 8,191 characters", tryPowerShell)
	}
	return command, nil
}

// cmdStopIf fails in a cmd of its own, since exit would close the user's window.
func cmdStopIf(condition, message string) string {
	return "if " + condition + " (echo " + message + " 1>&2 & cmd /c exit 1) else "
}

func checkForCmd(option curlOption) error {
	switch text := option.text(); {
	case option.kind == derPathValue:
		return cannotExportDER(Cmd)
	case strings.ContainsAny(text, "\r\n"):
		return cannotExport(Cmd, option.subject()+" has a line break, which would end the command", tryPowerShell)
	case strings.Contains(text, "%"): // its escape differs between the prompt and a batch file
		return cannotExport(Cmd, option.subject()+" has a %, which cmd may take for a variable", tryPowerShell)
	case !isPrintableASCII(text):
		reason := option.subject() + " has a character outside printable ASCII, which may change on the way to curl"
		return cannotExport(Cmd, reason, tryPowerShell)
	}
	return nil
}

// cmdWord quotes for two readers. curl takes \" for a quote inside the argument, but cmd would take it
// for the end of the quoting. So in such a word cmd is shown no quotes, and its signs get a caret.
func cmdWord(option curlOption) string {
	word := windowsArgument(option.value)
	if !strings.Contains(option.text(), `"`) {
		return word
	}

	var out strings.Builder
	for _, r := range word {
		if strings.ContainsRune(`"^&|<>()`, r) {
			out.WriteByte('^')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// windowsArgument quotes as a Windows program splits its command line: backslashes are doubled before a quote.
func windowsArgument(value []piece) string {
	var plain strings.Builder
	for _, piece := range value {
		plain.WriteString(piece.text)
		if piece.variable != "" {
			plain.WriteString("%" + piece.variable + "%")
		}
	}

	parts := strings.Split(plain.String(), `"`)
	for i, part := range parts {
		finalBackslashes := part[len(strings.TrimRight(part, `\`)):]
		parts[i] = part + finalBackslashes
	}
	return `"` + strings.Join(parts, `\"`) + `"`
}
