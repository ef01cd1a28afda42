package curl

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// forPowerShell writes one line of ASCII, which 5.1 and 7 read alike. They do not pass quotes to a
// program alike, and a pipe changes the encoding and adds a line break. So the body, and any header
// that is not plain, reach curl through temporary files.
func (c *invocation) forPowerShell() (string, error) {
	words := []string{"curl.exe"}
	var files, writes []string
	for _, option := range c.options {
		if err := checkForPowerShell(option); err != nil {
			return "", err
		}

		word := powerShellString(option.value)
		switch {
		case needsFile(option):
			file := fmt.Sprintf("$file%d", len(files)+1)
			files = append(files, file)
			writes = append(writes, "[IO.File]::WriteAllText("+file+", "+word+")")
			word = `"@` + file + `"`
			if option.kind == bodyValue {
				option.name = "--data-binary"
			}
		case option.name == "--noproxy":
			word = "','" // a list of no hosts; 5.1 drops an empty argument
		}
		words = append(words, option.with(word))
	}

	command := strings.Join(words, " ")
	if len(files) > 0 {
		command = withTemporaryFiles(files, strings.Join(append(writes, command), "; "))
	}
	return c.withPowerShellChecks(command), nil
}

func needsFile(option curlOption) bool {
	return option.kind == bodyValue || (option.kind == headerValue && !isPlainArgument(option.text()))
}

// isPlainArgument reports text that every PowerShell hands to a program unchanged.
func isPlainArgument(s string) bool {
	const stopParsing = "--%"
	hasQuoting := strings.Contains(s, `"`) || strings.HasSuffix(s, `\`)
	return isPrintableASCII(s) && !hasQuoting && s != stopParsing
}

func checkForPowerShell(option curlOption) error {
	switch text := option.text(); {
	case option.kind == derPathValue:
		return cannotExportDER(PowerShell)
	case !utf8.ValidString(text):
		return cannotExport(PowerShell, option.subject()+" is not UTF-8 text", "export it for sh instead")
	case needsFile(option):
		return nil
	case option.kind == pathValue && !strings.Contains(text, `"`):
		return nil // curl opens it by whatever code page it was given in
	case !isPlainArgument(text):
		reason := option.subject() + " has a quote, a final backslash or a character outside printable ASCII"
		return cannotExport(PowerShell, reason, "change it, or export it for sh instead")
	}
	return nil
}

// withTemporaryFiles keeps their names in a scope of their own, and removes them whatever happens.
func withTemporaryFiles(files []string, statements string) string {
	var out strings.Builder
	out.WriteString("& { ")
	for _, file := range files {
		out.WriteString(file + " = [IO.Path]::GetTempFileName(); ")
	}
	out.WriteString("try { " + statements + " } finally { ")
	for _, file := range files {
		out.WriteString("[IO.File]::Delete(" + file + "); ")
	}
	return strings.TrimSuffix(out.String(), "; ") + " } }"
}

func (c *invocation) withPowerShellChecks(command string) string {
	for _, variable := range slices.Backward(c.variables) {
		reference := "$env:" + variable.name
		advice := "Set " + reference + " to " + variable.holds + "."
		if variable.name == tokenVariable {
			advice = "Run " + reference + " = fhauth token"
		}
		command = fmt.Sprintf("if (-not %s) { throw '%s is empty. %s' } else { %s }",
			reference, variable.name, advice, command)
	}
	return command
}

// powerShellString spells out what is not ASCII: 5.1 reads a script by the code page, and every
// version takes typographic quotes for plain ones.
func powerShellString(value []piece) string {
	if len(value) == 1 && value[0].variable == "" && isPrintableASCII(value[0].text) {
		return "'" + strings.ReplaceAll(value[0].text, "'", "''") + "'"
	}

	var out strings.Builder
	for _, piece := range value {
		if piece.variable != "" {
			out.WriteString("${env:" + piece.variable + "}")
		}
		for _, unit := range utf16.Encode([]rune(piece.text)) {
			out.WriteString(powerShellEscape(rune(unit)))
		}
	}
	return `"` + out.String() + `"`
}

func powerShellEscape(r rune) string {
	switch {
	case r == '\n':
		return "`n"
	case r == '\r':
		return "`r"
	case r == '\t':
		return "`t"
	case r == '`', r == '"', r == '$':
		return "`" + string(r)
	case r < ' ' || r > '~':
		return fmt.Sprintf("$([char]0x%04X)", r)
	}
	return string(r)
}
