// Package stack makes every command start sooner. It imports nothing, and so is set up first.
//
// The main goroutine's stack starts small, and Go doubles it as the libraries are set up. Each
// time, it looks up every function under way in tables that are spread over the binary, at the
// cost of a page fault for most. Here the stack grows once, while almost nothing is on it.
package stack

// size is enough for start-up and for the short commands.
const size = 24 << 10

func init() { grow(false) }

//go:noinline
func grow(use bool) byte {
	if !use {
		return 0 // the frame has been reserved by now, and none of its pages touched
	}
	var frame [size]byte
	return first(&frame)
}

//go:noinline
func first(frame *[size]byte) byte { return frame[0] }
