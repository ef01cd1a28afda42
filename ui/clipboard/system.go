package clipboard

import (
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/atotto/clipboard"

	"fhauth/session/timeout"
)

// maxWindowsRead is how many units of UTF-16 the library reads on Windows. It drops the rest without a word.
const maxWindowsRead = 1 << 20

var (
	errNoDisplay = errors.New("there is no display")
	errNotText   = errors.New("the Windows clipboard takes only text, and this has a NUL byte or is not UTF-8; " +
		"save it to a file instead")
	errCutShort = errors.New("the text on the clipboard is too long to read; save it to a file, and open that")
)

func writeSystem(ctx context.Context, text string) error {
	if isWSL() {
		return writeWSL(ctx, text)
	}
	if runtime.GOOS == "windows" {
		if err := checkForWindows(text); err != nil {
			return err
		}
	}

	_, err := callLibrary(func() (string, error) { return "", clipboard.WriteAll(text) })
	return err
}

func readSystem() (string, error) {
	if isWSL() {
		return readWSL()
	}

	text, err := callLibrary(clipboard.ReadAll)
	if runtime.GOOS == "windows" && mayBeCutShort(text) {
		return "", errCutShort
	}
	return text, err
}

// callLibrary gives up on a call that hangs. The library has no way to stop its helper, which runs on.
func callLibrary(call func() (string, error)) (string, error) {
	switch runtime.GOOS {
	case "windows":
		return timeout.Call(windowsTimeout, call)
	case "darwin":
		return inUTF8Locale(func() (string, error) { return timeout.Call(helperTimeout, call) })
	}

	// The library takes any helper that is installed, even one with nothing to reach.
	if !anySet("DISPLAY", "WAYLAND_DISPLAY", "TERMUX_VERSION") {
		return "", errNoDisplay
	}
	return timeout.Call(helperTimeout, call)
}

// checkForWindows refuses what its clipboard would cut short or alter. On a NUL byte the library would
// empty the clipboard, and then panic.
func checkForWindows(text string) error {
	if strings.Contains(text, "\x00") || !utf8.ValidString(text) {
		return errNotText
	}
	return nil
}

func mayBeCutShort(text string) bool { return len(utf16.Encode([]rune(text))) >= maxWindowsRead }

var localeLock sync.Mutex

// inUTF8Locale is for pbcopy and pbpaste, whose encoding follows the locale. The library starts them with
// this process's variables.
func inUTF8Locale(call func() (string, error)) (string, error) {
	const variable = "LC_ALL"
	localeLock.Lock()
	defer localeLock.Unlock()

	if before, wasSet := os.LookupEnv(variable); wasSet {
		defer func() { _ = os.Setenv(variable, before) }()
	} else {
		defer func() { _ = os.Unsetenv(variable) }()
	}
	if err := os.Setenv(variable, "en_US.UTF-8"); err != nil {
		return "", err
	}
	return call()
}
