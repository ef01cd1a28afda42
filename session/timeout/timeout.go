// Package timeout limits the wait for a call that takes no context.
package timeout

import (
	"errors"
	"time"
)

// ErrExceeded means that the call had not returned in time.
var ErrExceeded = errors.New("no answer in time")

type result[T any] struct {
	value T
	err   error
}

func start[T any](action func() (T, error)) <-chan result[T] {
	done := make(chan result[T], 1)
	go func() {
		value, err := action()
		done <- result[T]{value, err}
	}()
	return done
}

// Call returns what action returns, or ErrExceeded after limit. The action
// cannot be stopped, so a late one runs on and its result is dropped.
func Call[T any](limit time.Duration, action func() (T, error)) (T, error) {
	select {
	case r := <-start(action):
		return r.value, r.err
	case <-time.After(limit):
		var zero T
		return zero, ErrExceeded
	}
}
