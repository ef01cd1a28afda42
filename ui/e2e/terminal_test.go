//go:build unix

package e2e

import (
	"compress/gzip"
	"io"
	"net/http"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

func TestASignalLeavesTheTerminalAsItWas(t *testing.T) {
	t.Parallel()
	login := "login --env integration --base-url http://" + testkit.ClosedPort() + accountFlags
	places := []struct{ arguments, keys, shows string }{
		{login, "", `Password:`},
		{"", "", `Playground`},
		{"--env demo", Enter, `Lifetime`},
	}

	for _, place := range places {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
			u := NewUser(t)
			script := `before=$(stty -g); sh -c 'echo $$ > pid; exec fhauth ` + place.arguments + `'
				[ "$(stty -g)" = "$before" ] && echo restored || echo left-changed; read -r _`
			term := Start(t, u.Command("sh", "-c", script), 80, 24, true)
			if place.keys != "" {
				term.See(`Password`)
				term.Type(place.keys)
			}
			term.See(place.shows)
			if place.keys != "" {
				term.Type("p")
				term.See(`Plain view`)
			}

			pid, err := strconv.Atoi(u.Must("cat pid"))
			testkit.Must(t, err)
			testkit.Must(t, syscall.Kill(pid, signal))
			testkit.Equal(t, signal.String()+" at "+place.shows, term.See(`restored|left-changed`), "restored")
			testkit.Lacks(t, term.Screen(), "Playground", "Plain view")
		}
	}
}

func TestTheExplorerAndAPromptCanBeSuspended(t *testing.T) {
	t.Parallel()
	term := Start(t, NewUser(t).With("PS1=ready>").Command("bash", "--norc", "-i"), 80, 24, true)
	term.See(`ready>`)
	term.Type("fhauth", Enter)
	term.See(`› Demo`)
	term.Type("\x1a")
	term.See(`Stopped`)
	term.Type("fg", Enter)
	term.See(`› Demo`)
	term.Type("j")
	term.See(`› Playground`)
	term.Type("q")
	term.See(`Stopped`)

	url := testkit.Serve(t, demo.New(time.Hour, time.Now))
	term.Type("clear; fhauth login --env integration --base-url "+url+accountFlags, Enter)
	term.See(`Password:`)
	term.Type(demo.Password[:4], "\x1a")
	term.See(`Password:(.|\n)*Stopped`)
	term.Type("fg", Enter)
	term.See(`Password:(.|\n)*Password:`)
	term.Type(demo.Password[4:], Enter)
	term.See(`Signed in`)
}

func TestAnUnmarkedPasteIntoDiagnose(t *testing.T) {
	t.Parallel()
	term := startFhauth(t, NewUser(t), "")
	term.See(`› Demo`)
	term.Type("5")
	term.See(`Paste what the customer sent`)
	term.Type("curl https://integration.finhub.cloud/api/v2/x \\\r  -H 'X-Tenant-ID: q1' \\\r  -H 'X-Session-Active: yes'\r")
	term.See(`curl command(.|\n)*X-Session-Active: yes`)
}

func TestABodyIsDecodedForATerminal(t *testing.T) {
	t.Parallel()
	pdf := "%PDF-1.7\n" + strings.Repeat("\x00\xff", 100_000)
	routes := http.NewServeMux()
	routes.Handle("/", demo.New(time.Hour, time.Now))
	routes.HandleFunc("/pdf", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, pdf) })
	routes.HandleFunc("/name", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json; charset=iso-8859-1")
		w.Header().Set("Content-Encoding", "gzip")
		w.WriteHeader(http.StatusBadRequest)
		compressed := gzip.NewWriter(w)
		_, _ = io.WriteString(compressed, "{\"message\":\"No M\xfcller here\"}")
		_ = compressed.Close()
	})
	u := NewUser(t)
	u.Must("fhauth login --env demo --base-url " + testkit.Serve(t, routes))

	startFhauth(t, u, "request /name").See(`"message": "No Müller here"(.|\n)*bad-request(.|\n)*Müller`)
	startFhauth(t, u, "request /pdf").See(`^The body is 195.3 KiB of application/pdf. To save it, add -o FILE.\s*$`)
	testkit.Equal(t, "in a pipe", u.Run("fhauth request /pdf").Stdout, pdf)

	explorer := startFhauth(t, u, "--env demo")
	explorer.See(`\[3 Token\]`)
	explorer.Type("4", CtrlU, "/pdf", Enter)
	explorer.See(`195.3 KiB of application/pdf. To save it, press ctrl\+p`)
	explorer.Type(CtrlU, "/name", Enter)
	explorer.See(`No Müller here`)
}
