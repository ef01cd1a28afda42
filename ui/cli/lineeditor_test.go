package cli

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/charmbracelet/x/vt"

	"fhauth/session/testkit"
)

// typeKeys gives an editor its keys a byte at a time, as a slow line would.
func typeKeys(keys string, secret bool) (answer, written string, err error) {
	var out strings.Builder
	in := bufio.NewReader(iotest.OneByteReader(strings.NewReader(keys)))
	editor := lineEditor{in: in, out: &out, width: 10, prompt: "Name: ", secret: secret}
	answer, err = editor.readLine()
	return answer, out.String(), err
}

func TestEditingAnAnswer(t *testing.T) {
	for _, test := range []struct{ name, keys, want string }{
		{"backspace", keyBackspace + "Zoë" + keyBackspace + "ex" + ctrlH, "Zoe"},
		{"ctrl+u", "wrong" + ctrlU + "right", "right"},
		{"ctrl+w", "one two " + ctrlW, "one "},
		{"ctrl+k", "one two" + keyWordLeft + ctrlK, "one "},
		{"arrows", "ad" + keyRight + keyLeft + "b" + ctrlB + ctrlF + "c", "abcd"},
		{"home and end", "b" + keyHome + keyLeft + "a" + keyEnd + "c", "abc"},
		{"delete", "a bcd" + ctrlA + keyWordRight + keyDelete + ctrlD + ctrlE + ctrlD, "a d"},
		{"a bracketed paste", "\x1b[200~p@ss[~ 語\x1b[201~", "p@ss[~ 語"},
		{"other keys", "a\t\x1b[A\x1bOP\x1b[15;2~b\x1b", "ab"},
	} {
		for _, secret := range []bool{false, true} {
			answer, written, err := typeKeys(test.keys+"\r", secret)
			testkit.Must(t, err)
			testkit.Equal(t, test.name, answer, test.want)
			if secret {
				testkit.Equal(t, "shown of a secret", written, "Name: \r\n")
			}
		}
	}
}

func TestCancellingAnAnswer(t *testing.T) {
	for _, keys := range []string{"half" + ctrlC, ctrlD, "\x1b" + ctrlC} {
		answer, _, err := typeKeys(keys+"more\r", false)
		testkit.Equal(t, "cancelled", errors.Is(err, io.EOF), true)
		testkit.Equal(t, "answer", answer, "")
	}
}

func TestAnAnswerThatWrapsIsDrawnOnce(t *testing.T) {
	_, written, err := typeKeys("bcdefghijklmnopq"+ctrlA+"a"+ctrlE+strings.Repeat(keyBackspace, 5)+"\r", false)
	testkit.Must(t, err)

	screen := vt.NewEmulator(10, 6)
	_, err = screen.WriteString("above\r\n" + written + "below")
	testkit.Must(t, err)
	testkit.Equal(t, "screen", strings.Join(strings.Fields(screen.String()), " "), "above Name: abcd efghijkl below")
}
