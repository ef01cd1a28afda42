//go:build unix

package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

func TestMain(m *testing.M) { Main(m) }

const accountFlags = " --tenant " + demo.Tenant + " --username " + demo.Username

func startFhauth(t *testing.T, u *User, args string) *Terminal {
	t.Helper()
	return Start(t, u.Command("fhauth", strings.Fields(args)...), 80, 24, true)
}

// runCommand takes the first action that the palette finds for some words.
func runCommand(term *Terminal, words string) {
	term.Type(ctrlP)
	term.Paste(words)
	term.Type(Enter)
}

func TestAWholeLifeCycleInTheDemo(t *testing.T) {
	t.Parallel()
	term := Start(t, NewUser(t).Command("fhauth"), 80, 24, false)
	term.See(`› Demo`)
	term.Type(Enter)
	term.See(`POST http://127\.0\.0\.1:\d{5}`)
	term.Type(Enter)
	term.See(`internalTokenKey .* sent on refresh`)
	shown := term.See(`refresh in 01:\d\d`)
	term.Until("the countdown to move", func() bool { return !strings.Contains(term.Screen(), shown) })

	first := term.Copied("c")
	term.See(`Sent the token by OSC 52`)
	decoded, _ := token.Decode(first)
	testkit.Equal(t, "the tenant of the copied token", decoded.Tenant(), demo.Tenant)
	testkit.Lacks(t, term.Written(), first, demo.Password)
	term.Type("p")
	term.Until("the plain view", func() bool {
		unwrapped := strings.ReplaceAll(term.Screen(), "\n", "")
		return strings.Contains(unwrapped, first)
	})
	term.Type(" ")
	term.See(`Lifetime`)

	term.Type(Enter, Enter)
	term.See(`200 OK(.|\n)*"balance": 12840.50`)
	term.Resize(20, 3)
	term.See(`too small`)
	term.Resize(1, 1)
	term.Resize(80, 24)
	term.See(`200 OK(.|\n)*"balance": 12840.50`)

	term.Type(Esc, "3", "r")
	term.See(`Refresh the token\?`)
	term.Type(Enter)
	term.See(`Declined: more than 10%`)
	runCommand(term, "skip")
	term.See(`refresh window open`)
	term.See(`Renewed`) // by itself, a quarter of the way into the window
	if term.Copied("c") == first {
		t.Error("the token is the same after a renewal")
	}

	runCommand(term, "auto-refresh")
	runCommand(term, "skip")
	runCommand(term, "skip")
	term.See(`expired(.|\n)*Press enter to sign in again`)
	term.Type(Enter)
	term.See(`refresh window in`)
	runCommand(term, "sign out")
	term.See(`Sign out of Demo\?`)
	term.Type(leftArrow, Enter)
	term.See(`Signed out of demo`)
	term.Type("q")
	testkit.Equal(t, "exit code", term.Exit(), 0)
	testkit.Lacks(t, term.Screen(), "Environment")
}

func TestTheExplorerAndTheCommandsShareASession(t *testing.T) {
	t.Parallel()
	server := demo.New(time.Hour, time.Now)
	u := NewUser(t)
	flags := "--env integration --base-url " + testkit.Serve(t, server) + accountFlags
	term := startFhauth(t, u, flags)
	term.See(`› Password`)
	term.Paste(strings.Repeat("q", 8192) + "\n")
	term.Type(CtrlU, "wrong", Enter)
	term.See(`Attempts left: 4 of 5`)
	term.Type(CtrlU, demo.Password, Enter)
	term.See(`not\s+(│\s+│ )?encrypted`)
	testkit.Equal(t, "the command's token", u.Must("fhauth token"), term.Copied("c"))

	second := startFhauth(t, u, flags)
	second.See(`\[3 Token\]`)
	server.AdvanceClock(55 * time.Minute)
	u.Must("sleep 6; fhauth refresh | grep Renewed") // a renewal must gain more than 5 s
	second.See(`clock is 55 min ahead`)
	testkit.Equal(t, "the renewed token", second.Copied("c"), u.Must("fhauth token"))
	u.Must("fhauth logout")
	term.See(`not signed in`)

	third := startFhauth(t, u, "--env integration --base-url http://"+testkit.ClosedPort())
	third.See(`Tenant ID +` + demo.Tenant + `(.|\n)*› Password`)
}

func TestPrompts(t *testing.T) {
	t.Parallel()
	config, files, err := demo.WriteCertificates(t.TempDir(), true)
	testkit.Must(t, err)
	url, err := demo.New(time.Hour, time.Now).Listen(t.Context(), "127.0.0.1:0", config)
	testkit.Must(t, err)
	u := NewUser(t)

	term := startFhauth(t, u, "login --env production --base-url "+url+" --cacert "+files.CA+" --cert "+files.PKCS12)
	for _, step := range []struct{ prompt, answer string }{
		{"Tenant ID:", demo.Tenant},
		{"Username:", demo.Username},
		{"Password:", demo.Password},
		{"Passphrase for", demo.Passphrase},
	} {
		term.See(step.prompt)
		term.Type(step.answer, Enter)
	}

	testkit.Equal(t, "exit code", term.Exit(), 0)
	testkit.Lacks(t, term.Written(), demo.Password, demo.Passphrase)

	write := startFhauth(t, u, "request POST /api/v2/demo/echo")
	write.See(`to PRODUCTION\?`)
	write.Type(CtrlC)
	testkit.Equal(t, "exit code after ctrl+c", write.Exit(), 130)

	copying := startFhauth(t, u, "token --copy")
	testkit.Equal(t, "the copied token", copying.Copied(), u.Must("fhauth token"))

	explorer := startFhauth(t, u, "--env production")
	explorer.See(`!! PRODUCTION !!(.|\n)*\[3 Token\]`)
	explorer.Type("r")
	explorer.See(`Refresh the token\?`)
	explorer.Type(Enter)
	explorer.See(`certificate is encrypted\.`)
	explorer.Type(demo.Passphrase, Enter)
	explorer.See(`passphrase is set`)
	explorer.Type("r")
	explorer.See(`Refresh the token\?`)
	explorer.Type(Enter)
	explorer.See(`Declined`)
}

func TestABodyOnATerminalStaysText(t *testing.T) {
	t.Parallel()
	routes := http.NewServeMux()
	routes.Handle("/", demo.New(time.Hour, time.Now))
	routes.HandleFunc("/hostile", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write([]byte("a\x1b]0;title\a\u202eb"))
	})
	u := NewUser(t)
	u.Must("fhauth login --env demo --base-url " + testkit.Serve(t, routes))
	startFhauth(t, u, "request /hostile").See(`a\\x1b\]0;title\\x07\\u202eb`)
	testkit.Equal(t, "in a pipe", u.Must("fhauth request /hostile"), "a\x1b]0;title\a\u202eb")
}

func TestTheDemoCommand(t *testing.T) {
	t.Parallel()
	u := NewUser(t)
	cmd := u.Command("fhauth", "demo", "--mtls", "--port", "0", "--cert-dir", "certs")
	server := Start(t, cmd, 200, 24, true)
	suggested := strings.TrimPrefix(server.See(`Try: .*demo-client\.key`), "Try: ")
	u.Must(suggested + "; fhauth request /api/v2/demo/whoami")
	server.Type(CtrlC)
	testkit.Equal(t, "exit code", server.Exit(), 0)
}
