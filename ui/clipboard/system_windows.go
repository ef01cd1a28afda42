package clipboard

import (
	"context"
	"runtime"
	"time"
	"unicode/utf16"
	"unsafe"

	"golang.org/x/sys/windows"

	"fhauth/session/timeout"
)

const (
	unicodeText    = 13 // CF_UNICODETEXT
	moveableMemory = 2  // GMEM_MOVEABLE
	unitSize       = 2  // of UTF-16, in bytes

	// Only one program at a time can have the clipboard open.
	openAttempts = 100
	openDelay    = 10 * time.Millisecond
)

func user32(name string) *windows.LazyProc {
	return windows.NewLazySystemDLL("user32.dll").NewProc(name)
}

func kernel32(name string) *windows.LazyProc {
	return windows.NewLazySystemDLL("kernel32.dll").NewProc(name)
}

// call is for the functions that fail by returning zero.
func call(function *windows.LazyProc, arguments ...uintptr) (uintptr, error) {
	result, _, err := function.Call(arguments...)
	if result == 0 {
		return 0, err
	}
	return result, nil
}

func writeSystem(_ context.Context, text string) error {
	if err := checkForWindows(text); err != nil {
		return err
	}
	units := utf16.Encode([]rune(text + "\x00"))
	_, err := whileOpen(func() (string, error) { return "", setText(units) })
	return err
}

func readSystem() (string, error) { return whileOpen(getText) }

func whileOpen(action func() (string, error)) (string, error) {
	return timeout.Call(windowsTimeout, func() (string, error) {
		runtime.LockOSThread() // the thread that opens the clipboard must close it
		defer runtime.UnlockOSThread()

		if err := open(); err != nil {
			return "", err
		}
		defer func() { _, _ = call(user32("CloseClipboard")) }()
		return action()
	})
}

func open() (err error) {
	for range openAttempts {
		if _, err = call(user32("OpenClipboard"), 0); err == nil {
			break
		}
		time.Sleep(openDelay)
	}
	return err
}

func setText(units []uint16) (err error) {
	size := uintptr(len(units) * unitSize)
	memory, err := call(kernel32("GlobalAlloc"), moveableMemory, size)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil { // or else the clipboard owns it
			_, _ = call(kernel32("GlobalFree"), memory)
		}
	}()

	address, err := call(kernel32("GlobalLock"), memory)
	if err != nil {
		return err
	}
	move := kernel32("RtlMoveMemory")
	_, _, _ = move.Call(address, uintptr(unsafe.Pointer(&units[0])), size) //nolint:gosec // sized above
	_, _ = call(kernel32("GlobalUnlock"), memory)

	if _, err := call(user32("EmptyClipboard")); err != nil {
		return err
	}
	_, err = call(user32("SetClipboardData"), unicodeText, memory)
	return err
}

func getText() (string, error) {
	memory, err := call(user32("GetClipboardData"), unicodeText)
	if err != nil {
		return "", err
	}
	size, err := call(kernel32("GlobalSize"), memory)
	if err != nil {
		return "", err
	}
	address, err := call(kernel32("GlobalLock"), memory)
	if err != nil {
		return "", err
	}
	defer func() { _, _ = call(kernel32("GlobalUnlock"), memory) }()

	units := make([]uint16, size/unitSize+1)
	move := kernel32("RtlMoveMemory")
	_, _, _ = move.Call(uintptr(unsafe.Pointer(&units[0])), address, size) //nolint:gosec // sized above
	return windows.UTF16ToString(units), nil
}
