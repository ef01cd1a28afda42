//go:build e2e

package curl_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"fhauth/flows/curl"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

// TestMain puts a curl.exe first on the PATH, which only writes down its arguments.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"curl": func() {
		arguments, _ := json.Marshal(os.Args[1:])
		_ = os.WriteFile("arguments.json", arguments, 0o600)
	}})
}

type cmdRun struct {
	arguments []string // nil if curl did not run
	output    string
	failed    bool
}

// runInCmd runs a command from a batch file, or else as if it were typed.
func runInCmd(t *testing.T, command string, asFile bool, env ...string) (run cmdRun) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "cmd", "/d", "/q")
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), env...)
	path := filepath.Join(cmd.Dir, "export.cmd")
	testkit.Must(t, os.WriteFile(path, []byte("@echo off\r\n"+command+"\r\n"), 0o600))
	if asFile {
		cmd.Args = append(cmd.Args, "/c", "export.cmd")
	} else {
		typed, err := os.Open(path) // from a pipe, Wine's cmd reads only one line
		testkit.Must(t, err)
		defer typed.Close()
		cmd.Stdin = typed
	}

	output, err := cmd.CombinedOutput()
	run.output = string(output)
	run.failed = err != nil
	if recorded, err := os.ReadFile(filepath.Join(cmd.Dir, "arguments.json")); err == nil {
		testkit.Must(t, json.Unmarshal(recorded, &run.arguments))
	}
	return run
}

func TestCmdHandsCurlTheSameText(t *testing.T) {
	p := integration()
	for _, text := range []string{
		`{"n":"O'Neil & Sons | <b> (x) ^ ^^"}`,
		`!OS! "!" ^! !`,
		`no quotes & | <a> ^ (b) \`,
		`one " & echo quote`,
		`\ \\" \" C:\dir\`,
		`"" """ $HOME ` + "`id`" + ` ; , = @file`,
		`) else (echo x) "(" ")"`,
		`"` + sessionToken + `\` + sessionToken,
	} {
		request := smallRequest(text, transport.Header{Name: "X", Value: text})
		request.URL += "?a=1&b=(2)"
		want := []string{
			"-X", "POST", request.URL, "-H", "Authorization: Bearer " + sessionToken,
			"-H", "Accept: a", "-H", "User-Agent: u", "-H", "Content-Type: c", "-H", "X: " + text, "--data-raw", text,
		}
		for _, asFile := range []bool{true, false} {
			run := runInCmd(t, export(t, p, curl.Cmd, request), asFile, "FHAUTH_TOKEN="+sessionToken)
			testkit.Equal(t, text+"\n"+run.output, run.arguments, want)
		}
	}
}

func TestCmdStopsBeforeCurl(t *testing.T) {
	p := integration()
	p.Proxy = "http://ada:proxy-secret@127.0.0.1:1"
	command := export(t, p, curl.Cmd, smallRequest(`{"a":"b & !c!"}`))
	const setBoth = "set FHAUTH_TOKEN=t\r\nset FHAUTH_PROXY=p\r\n"

	for before, advice := range map[string]string{
		"":                                "what fhauth token prints",
		setBoth + "set FHAUTH_TOKEN=\r\n": "what fhauth token prints",
		setBoth + "set FHAUTH_PROXY=\r\n": "FHAUTH_PROXY is empty",
		setBoth + "setlocal EnableDelayedExpansion\r\n": "cmd /v:off",
	} {
		run := runInCmd(t, before+command, true)
		testkit.Equal(t, "curl's arguments after "+before, run.arguments, nil)
		testkit.Equal(t, "failed after "+before, run.failed, true)
		testkit.Contains(t, run.output, advice)
	}
}
