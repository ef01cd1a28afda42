//go:build e2e

package clipboard_test

import (
	"strings"
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/clipboard"
)

func copyAndRead(t *testing.T, text string) string {
	t.Helper()
	result, err := clipboard.Copy(t.Context(), text)
	testkit.Must(t, err)
	testkit.Equal(t, "the system took it", result.Sequence == "", true)

	read, err := clipboard.Read()
	testkit.Must(t, err)
	return read
}

func TestTextComesBackTheSame(t *testing.T) {
	for _, text := range []string{"Žilina 山 😀\r\nnext\n", "x", ""} {
		testkit.Equal(t, "text", copyAndRead(t, text), text)
	}
}

func TestLongTextComesBackWholeOrNotAtAll(t *testing.T) {
	longest := strings.Repeat("x", 1<<20-2) + "Ž"
	testkit.Equal(t, "the same", copyAndRead(t, longest) == longest, true)

	for _, text := range []string{longest + "x", longest + "😀", strings.Repeat(longest, 5)} {
		result, err := clipboard.Copy(t.Context(), text)
		testkit.Must(t, err)
		testkit.Equal(t, "the system took it", result.Sequence == "", true)

		read, err := clipboard.Read()
		testkit.Fails(t, err, "too long to read", "save it to a file")
		testkit.Equal(t, "bytes read", len(read), 0)
	}
}

func TestWhatIsNotTextIsRefusedAndTheClipboardKept(t *testing.T) {
	copyAndRead(t, "before")
	for _, notText := range []string{"a\x00b", "\x00", "a\xffb"} {
		_, err := clipboard.Copy(t.Context(), notText)
		testkit.Fails(t, err, "NUL byte or is not UTF-8", "save it to a file")
	}

	kept, err := clipboard.Read()
	testkit.Must(t, err)
	testkit.Equal(t, "the clipboard", kept, "before")
}
