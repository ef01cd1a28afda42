//go:build !windows

package clipboard

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
)

// printWindowsClipboard writes bytes, since PowerShell would print text by the code page, and add a line break.
const printWindowsClipboard = `$bytes = [Text.Encoding]::UTF8.GetBytes([string](Get-Clipboard -Raw)); ` +
	`[Console]::OpenStandardOutput().Write($bytes, 0, $bytes.Length)`

var errNoHelper = errors.New("no program here reaches the clipboard")

// helper is a pair of commands that reach a clipboard.
type helper struct {
	applies     bool
	write, read []string
	isWindows   bool
}

// helpers lists the best first.
func helpers() []helper {
	return []helper{{
		applies: runtime.GOOS == "darwin",
		write:   []string{"pbcopy"},
		read:    []string{"pbpaste"},
	}, {
		applies:   anySet("WSL_DISTRO_NAME"),
		write:     []string{"clip.exe"},
		read:      []string{"powershell.exe", "-NoProfile", "-NonInteractive", "-Command", printWindowsClipboard},
		isWindows: true,
	}, {
		applies: anySet("WAYLAND_DISPLAY"),
		write:   []string{"wl-copy"},
		read:    []string{"wl-paste", "--no-newline"},
	}, {
		applies: anySet("DISPLAY"),
		write:   []string{"xclip", "-in", "-selection", "clipboard"},
		read:    []string{"xclip", "-out", "-selection", "clipboard"},
	}, {
		applies: anySet("DISPLAY"),
		write:   []string{"xsel", "--input", "--clipboard"},
		read:    []string{"xsel", "--output", "--clipboard"},
	}, {
		applies: anySet("TERMUX_VERSION"),
		write:   []string{"termux-clipboard-set"},
		read:    []string{"termux-clipboard-get"},
	}}
}

func findHelper() (helper, error) {
	for _, h := range helpers() {
		if !h.applies {
			continue
		}
		if _, err := exec.LookPath(h.write[0]); err == nil {
			return h, nil
		}
	}
	return helper{}, errNoHelper
}

func (h helper) command(ctx context.Context, words []string) (*exec.Cmd, context.CancelFunc) {
	limit := helperTimeout
	if h.isWindows {
		limit = windowsTimeout
	}
	ctx, cancel := context.WithTimeout(ctx, limit)

	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.WaitDelay = time.Second // for a child of its own that keeps a pipe open
	if runtime.GOOS == "darwin" {
		command.Env = append(os.Environ(), "LC_ALL=en_US.UTF-8") // pbcopy's encoding follows the locale
	}
	return command, cancel
}

func writeSystem(ctx context.Context, text string) error {
	h, err := findHelper()
	if err != nil {
		return err
	}

	if h.isWindows {
		if err := checkForWindows(text); err != nil {
			return err
		}
		// clip.exe reads anything else by the code page, and would copy a byte-order mark too.
		text, err = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
		if err != nil {
			return err
		}
	}

	command, cancel := h.command(ctx, h.write)
	defer cancel()
	command.Stdin = strings.NewReader(text)
	return command.Run()
}

func readSystem() (string, error) {
	h, err := findHelper()
	if err != nil {
		return "", err
	}

	command, cancel := h.command(context.Background(), h.read)
	defer cancel()
	text, err := command.Output()
	return string(text), err
}
