//go:build e2e

package e2e

import (
	"encoding/json"
	"os"
	"strings"
	"sync"
	"testing"

	"fhauth/flows/drill"
	"fhauth/session/testkit"
)

func drilledUser(t *testing.T) *User {
	t.Helper()
	u := NewUser(t)
	testkit.Must(t, os.CopyFS(u.Home, os.DirFS("testdata/drilled")))
	return u
}

// checkDrills runs every drill. Those that are not named must pass.
func checkDrills(t *testing.T, u *User, command, failed, notExercised string) {
	t.Helper()
	result := u.Run("fhauth drill --json -- " + command)
	var summary drill.Summary
	if err := json.Unmarshal([]byte(result.Stdout), &summary); err != nil {
		t.Errorf("%s: %v: %s", command, err, result.Stderr)
		return
	}

	names := func(result drill.Result) string {
		var list []string
		for _, outcome := range summary.With(result) {
			list = append(list, outcome.Name)
		}
		return strings.Join(list, " ")
	}
	isRight := len(summary.Drills) == 11 && names(drill.Failed) == failed && names(drill.NotExercised) == notExercised
	if !isRight || (result.Code == 1) != (failed != "") {
		t.Errorf("%s: want %q failed and %q not exercised; exited with %d:\n%s",
			command, failed, notExercised, result.Code, result.Stdout)
	}
}

func TestDrillsCatchEachMistakeAndNoOther(t *testing.T) {
	t.Parallel()
	u := drilledUser(t)
	drills, err := drill.Select(nil)
	testkit.Must(t, err)

	var runs sync.WaitGroup // they mostly wait, so more run at once than t.Parallel would allow
	slots := make(chan struct{}, 4)
	for _, d := range drills {
		variables, notExercised := "MISTAKE="+d.Name, "renewal"
		switch d.Name {
		case "healthy":
			notExercised = "renewal lost-reply maintenance refusal-in-200"
		case "renewal":
			variables, notExercised = variables+" READ_SECONDS=2.6", ""
		}
		runs.Go(func() {
			slots <- struct{}{}
			defer func() { <-slots }()
			checkDrills(t, u, "env "+variables+" /usr/bin/python3 client.py", d.Name, notExercised)
		})
	}
	runs.Wait()
}

func TestDrillsPassSoundClients(t *testing.T) {
	t.Parallel()
	u := drilledUser(t)

	var runs sync.WaitGroup
	for command, notExercised := range map[string]string{
		"env THREADS=3 READ_SECONDS=2.6 /usr/bin/python3 client.py": "",
		"bash client.sh":  "renewal",
		"node client.mjs": "renewal lost-reply",
	} {
		runs.Go(func() { checkDrills(t, u, command, "", notExercised) })
	}
	runs.Wait()
}

func TestDrillsEndAHangWithItsChildren(t *testing.T) {
	t.Parallel()
	u := NewUser(t)
	const hangs = `echo "it was $FHAUTH_PASSWORD"; trap "" TERM; sleep 600 & echo $! > child; wait`

	result := u.Run("fhauth drill --only healthy --limit 2s -- bash -c '" + hangs + "'")
	testkit.Equal(t, "the exit code", result.Code, 1)
	testkit.Contains(t, result.Stdout, "still running after 2s")
	testkit.Contains(t, result.Stderr, "it was ")
	testkit.Equal(t, "whether the password is shown", strings.Contains(result.Stderr, "open-sesame"), false)

	state := u.Must(`test -s child; ps -o stat= -p "$(cat child)" || true`)
	testkit.Equal(t, "whether the child lives", state != "" && !strings.HasPrefix(state, "Z"), false)
}
