package testkit

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Equal fails the test unless got is want.
func Equal[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		tb.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// Contains fails the test unless got holds each of the parts.
func Contains(tb testing.TB, got string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			tb.Errorf("%q is missing from:\n%s", part, got)
		}
	}
}

// Lacks fails the test if got holds any of the parts.
func Lacks(tb testing.TB, got string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if strings.Contains(got, part) {
			tb.Errorf("%q should not be in:\n%s", part, got)
		}
	}
}

// Fails ends the test unless err is an error, and checks that it says each part.
func Fails(tb testing.TB, err error, parts ...string) {
	tb.Helper()
	if err == nil {
		tb.Fatalf("no error; want one that says %q", parts)
	}
	Contains(tb, err.Error(), parts...)
}
