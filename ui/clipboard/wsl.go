package clipboard

import (
	"context"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
)

// pipeTimeout is for a child of the helper that keeps a pipe open.
const pipeTimeout = time.Second

// printWindowsClipboard writes bytes, since PowerShell would print text by the code page, and add a line break.
const printWindowsClipboard = `$bytes = [Text.Encoding]::UTF8.GetBytes([string](Get-Clipboard -Raw)); ` +
	`[Console]::OpenStandardOutput().Write($bytes, 0, $bytes.Length)`

// isWSL reports whether this is a Linux that reaches the clipboard of Windows. There the library
// would prefer xclip, or else garble all but ASCII.
func isWSL() bool {
	if runtime.GOOS != "linux" {
		return false
	}
	_, err := exec.LookPath("clip.exe")
	return err == nil
}

func writeWSL(ctx context.Context, text string) error {
	if err := checkForWindows(text); err != nil {
		return err
	}
	// clip.exe reads anything else by the code page, and would copy a byte-order mark too.
	encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	if err != nil {
		return err
	}

	ctx, cancel := context.WithTimeout(ctx, windowsTimeout)
	defer cancel()

	clip := exec.CommandContext(ctx, "clip.exe")
	clip.Stdin = strings.NewReader(encoded)
	clip.WaitDelay = pipeTimeout
	return clip.Run()
}

func readWSL() (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), windowsTimeout)
	defer cancel()

	paste := exec.CommandContext(ctx, "powershell.exe", "-NoProfile", "-NonInteractive", "-Command", printWindowsClipboard)
	paste.WaitDelay = pipeTimeout
	text, err := paste.Output()
	return string(text), err
}
