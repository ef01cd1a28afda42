package text

import (
	"regexp"
	"sync/atomic"
)

// Pattern compiles a regular expression on first use, which keeps start-up quick. There are
// some 200 of them, and sync.OnceValue would take more than twice the memory.
func Pattern(expression string) func() *regexp.Regexp {
	var compiled atomic.Pointer[regexp.Regexp]
	return func() *regexp.Regexp {
		if compiled.Load() == nil {
			compiled.Store(regexp.MustCompile(expression)) // a race only repeats the work
		}
		return compiled.Load()
	}
}
