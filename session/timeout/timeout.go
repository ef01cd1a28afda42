// Package timeout limits the wait for a call that takes no context.
package timeout

import (
	"errors"
	"time"
)

// ErrExceeded means that the call had not returned in time.
var ErrExceeded = errors.New("no answer in time")

// Call returns what action returns, or ErrExceeded after limit. The action
// cannot be stopped, so a late one runs on and its result is dropped.
func Call[T any](limit time.Duration, action func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := action()
		done <- result{value, err}
	}()

	select {
	case r := <-done:
		return r.value, r.err
	case <-time.After(limit):
		var zero T
		return zero, ErrExceeded
	}
}
