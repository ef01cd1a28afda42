//go:build e2e

package cli_test

import (
	"context"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/tidwall/gjson"
	"github.com/zalando/go-keyring"

	"fhauth/ui/clipboard"
)

// TestWindowsScripts uses the real Credential Manager and clipboard.
func TestWindowsScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/windows", Setup: setUp,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "calls": calls, "credential": credential, "copy": copyFile, "copied": copied,
		},
	})
}

// credential PREFIX FILE checks that Credential Manager has an entry for a session's file.
func credential(ts *testscript.TestScript, negated bool, args []string) {
	keyID := gjson.Get(ts.ReadFile(args[1]), "key_id").String()
	if keyID == "" {
		ts.Fatalf("%s names no key", args[1])
	}
	if _, err := keyring.Get("fhauth", args[0]+keyID); (err != nil) != negated {
		ts.Fatalf("looking up %s gave the error %v", args[0]+keyID, err)
	}
}

// copyFile is "copy FILE [PADDING]", which puts a file on the clipboard after so many blank lines.
func copyFile(ts *testscript.TestScript, _ bool, args []string) {
	padding, _ := strconv.Atoi(args[len(args)-1])
	_, err := clipboard.Copy(context.Background(), strings.Repeat("\n", padding)+ts.ReadFile(args[0]))
	ts.Check(err)
}

// copied FILE checks that the clipboard has the line in a file.
func copied(ts *testscript.TestScript, _ bool, args []string) {
	text, err := clipboard.Read()
	ts.Check(err)
	if text+"\n" != ts.ReadFile(args[0]) {
		ts.Fatalf("the clipboard has %q", text)
	}
}
