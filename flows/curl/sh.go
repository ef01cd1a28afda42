package curl

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"fhauth/session/text"
)

// maxShArgument is below Linux's limit of 128 KiB for one argument.
const maxShArgument = 100 << 10

// shWriter quotes for any POSIX shell. It checks each variable where that is first used.
type shWriter struct{ unchecked []curlVariable }

func (c *invocation) forSh() string {
	w := shWriter{unchecked: slices.Clone(c.variables)}
	options := slices.Clone(c.options)

	var command strings.Builder
	if slices.ContainsFunc(options, needsPrintf) {
		command.WriteString(w.checkAll())
	}
	if last := &options[len(options)-1]; last.kind == bodyValue && needsPrintf(*last) {
		command.WriteString(w.printf(last.value) + " | ")
		*last = curlOption{name: "--data-binary @-"}
	}

	command.WriteString("curl")
	separator := " "
	for _, option := range options {
		command.WriteString(separator + option.with(w.value(option)))
		if option.kind == urlValue {
			separator = " \\\n  "
		}
	}
	return command.String()
}

// needsPrintf reports a value that is too long for an argument, or whose bytes would act as keys when pasted.
func needsPrintf(option curlOption) bool {
	s := option.text()
	return len(s) > maxShArgument || text.VisibleLines(s) != s || strings.Contains(s, "\t")
}

// checkAll is for a command with a subshell, where a failed check would stop only that.
func (w *shWriter) checkAll() string {
	if len(w.unchecked) == 0 {
		return ""
	}
	words := []string{":"}
	for len(w.unchecked) > 0 {
		words = append(words, `"`+w.variable(w.unchecked[0].name)+`"`)
	}
	return strings.Join(words, " ") + " &&\n"
}

func (w *shWriter) variable(name string) string {
	i := slices.IndexFunc(w.unchecked, func(v curlVariable) bool { return v.name == name })
	if i < 0 {
		return "$" + name
	}

	advice := "export it as " + w.unchecked[i].holds
	if name == tokenVariable {
		advice = "run export " + name + `=\$(fhauth token)`
	}
	w.unchecked = slices.Delete(w.unchecked, i, i+1)
	return "${" + name + ":?" + advice + "}"
}

func (w *shWriter) value(option curlOption) string {
	switch {
	case option.kind == derPathValue:
		return "<(openssl x509 -inform der -in " + w.word(option.value) + ")"
	case needsPrintf(option):
		return `"$(` + w.printf(option.value) + `)"`
	}
	return w.word(option.value)
}

// word puts text in single quotes, since an interactive shell expands "!" inside double ones.
func (w *shWriter) word(value []piece) string {
	const plain = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	switch {
	case len(value) == 0:
		return "''"
	case len(value) == 1 && value[0].variable == "" && strings.Trim(value[0].text, plain) == "":
		return value[0].text
	}

	endsInVariable := len(value) == 2 && value[0].variable == ""
	if endsInVariable && !strings.ContainsAny(value[0].text, "\"$`\\!") {
		return `"` + value[0].text + w.variable(value[1].variable) + `"`
	}

	var out strings.Builder
	for _, piece := range value {
		if piece.variable != "" {
			out.WriteString(`"` + w.variable(piece.variable) + `"`)
		} else {
			out.WriteString("'" + strings.ReplaceAll(piece.text, "'", `'\''`) + "'")
		}
	}
	return out.String()
}

func (w *shWriter) printf(value []piece) string {
	escaped := slices.Clone(value)
	for i := range escaped {
		escaped[i].text = printfEscape(escaped[i].text)
	}
	return "printf %b " + w.word(escaped)
}

// printfEscape spells unsafe bytes as printf's %b reads them.
func printfEscape(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		for _, c := range []byte(s[:size]) {
			if r == '\\' || r == utf8.RuneError || text.Unsafe(r) {
				fmt.Fprintf(&out, `\0%03o`, c)
			} else {
				out.WriteByte(c)
			}
		}
		s = s[size:]
	}
	return out.String()
}
