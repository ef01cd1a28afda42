//go:build unix

// Package e2e drives the real binary, for tests and benchmarks. The tests behind
// the e2e build tag also need real servers and tools; see docs/architecture.md.
package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"fhauth/session/testkit"
)

var (
	buildDir string
	builds   sync.Map // from a package to its build
)

// Main runs the tests of a package that calls Build.
func Main(m *testing.M) {
	var err error
	if buildDir, err = os.MkdirTemp("", "fhauth-build-"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(buildDir)
	os.Exit(code)
}

// Build compiles a main package as a release is compiled, once for all tests.
func Build(tb testing.TB, pkg string) string {
	tb.Helper()
	path := filepath.Join(buildDir, filepath.Base(pkg))
	build, _ := builds.LoadOrStore(pkg, sync.OnceValues(func() ([]byte, error) {
		cmd := exec.CommandContext(tb.Context(), "go", "build", "-ldflags=-s -w", "-o", path, pkg)
		cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
		return cmd.CombinedOutput()
	}))
	if out, err := build.(func() ([]byte, error))(); err != nil { //nolint:forcetypeassert // stored just above
		tb.Fatalf("%v: %s", err, out)
	}
	return path
}

// User is someone with a home folder and variables of their own.
type User struct {
	tb   testing.TB
	Home string
	Env  []string
}

// NewUser starts from an empty home, with no display, keyring or proxy, and with
// fhauth on the path.
func NewUser(tb testing.TB) *User {
	tb.Helper()
	Build(tb, "fhauth")
	home := tb.TempDir()
	return &User{tb: tb, Home: home, Env: []string{
		"PATH=" + buildDir + ":" + os.Getenv("PATH") + ":/usr/sbin",
		"HOME=" + home,
		"FHAUTH_HOME=" + home,
		"FHAUTH_STORE=file",
		"TERM=xterm-256color",
		"LANG=C.UTF-8",
	}}
}

// With returns the same user with more variables.
func (u *User) With(variables ...string) *User {
	return &User{tb: u.tb, Home: u.Home, Env: slices.Concat(u.Env, variables)}
}

// Command prepares a program. It is killed when the test ends.
func (u *User) Command(name string, args ...string) *exec.Cmd {
	if name == "fhauth" {
		name = Build(u.tb, name)
	}
	cmd := exec.CommandContext(u.tb.Context(), name, args...)
	cmd.Env = u.Env
	cmd.Dir = u.Home
	return cmd
}

// Result is what a program left.
type Result struct {
	Stdout string
	Stderr string
	Code   int
}

// Run runs a line of bash, whatever comes of it.
func (u *User) Run(line string) Result {
	var stdout, stderr bytes.Buffer
	cmd := u.Command("bash", "-c", "set -e -o pipefail\n"+line)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		return Result{Stderr: err.Error(), Code: -1}
	}
	return Result{Stdout: stdout.String(), Stderr: stderr.String(), Code: cmd.ProcessState.ExitCode()}
}

// Must runs a line of bash that has to succeed, and returns its trimmed output.
func (u *User) Must(line string) string {
	u.tb.Helper()
	result := u.Run(line)
	if result.Code != 0 {
		u.tb.Fatalf("%s\nexited with %d: %s", line, result.Code, result.Stdout+result.Stderr)
	}
	return strings.TrimSpace(result.Stdout)
}

// Fails runs a line of bash that has to exit with code and say each of parts.
func (u *User) Fails(line string, code int, parts ...string) {
	u.tb.Helper()
	result := u.Run(line)
	testkit.Equal(u.tb, "the exit code of "+line, result.Code, code)
	testkit.Contains(u.tb, result.Stdout+result.Stderr, parts...)
}
