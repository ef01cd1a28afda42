package ui_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fhauth/flows/finhub"
	"fhauth/ui"
	"fhauth/ui/screen"
	"fhauth/ui/uitest"
)

// slipKeys favours the keys that send and that answer a question.
var slipKeys = slices.Concat(randomKeys, strings.Fields(strings.Repeat("enter enter ctrl+s left esc ", 6)))

var paidIn = []string{"demo", "integration"}

// bank carries out every write, and keeps those that have not been judged yet.
type bank struct {
	signIns http.Handler
	writes  []string
}

func (b *bank) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	isSignIn := strings.HasSuffix(r.URL.Path, "/sessions") // whatever IDs were typed into its path
	if isSignIn || !finhub.IsWrite(r.Method, r.URL.Path) {
		b.signIns.ServeHTTP(w, r)
		return
	}

	body, _ := io.ReadAll(r.Body)
	b.writes = append(b.writes, fmt.Sprintf("%s %s %s", r.Method, r.RequestURI, body))
	_, _ = io.WriteString(w, "{}")
}

// slipper is a user whose every step is judged.
type slipper struct {
	*uitest.Driver
	rt   *rapid.T
	bank *bank
	paid map[string]bool // by environment and write
}

// prepare signs in to an environment, and types a payment that names it.
func (s *slipper) prepare(env string) {
	s.Workspace.Choose(s.Workspace.Named(env))
	s.Press("esc 2 enter enter")
	s.Press("shift+tab right tab ctrl+u")
	s.Paste("/api/v2/pay/" + env + "/1")
	s.Shows("[4 Request]", "POST")
}

func (s *slipper) press(key string) {
	front, actions := ui.Front(s.Model)
	isOnYes := slices.ContainsFunc(actions, func(a screen.Action) bool { return a.About == "choose yes" })
	isConfirmed := isOnYes && key == "enter"
	isAskedFor := front == screen.Request && (key == "enter" || key == "ctrl+s")

	s.step(func() { s.Press(key) }, isAskedFor, isConfirmed)
}

func (s *slipper) step(do func(), isAskedFor, isConfirmed bool) {
	env := s.Workspace.Chosen()
	hadSession := s.Workspace.Active() != nil

	s.Hold = true
	do()
	if !staysOnLoopback(s.Driver) {
		s.Held = nil
	}
	s.Release()

	hasEnded := hadSession && s.Workspace.Chosen() == env && s.Workspace.Active() == nil
	if hasEnded && !isConfirmed {
		s.rt.Fatalf("the session ended unasked:\n%s", s.Screen())
	}
	for _, write := range s.bank.writes {
		s.judge(env.Configured.Name, write, isAskedFor, isConfirmed)
	}
	s.bank.writes = nil
}

func (s *slipper) judge(env, write string, isAskedFor, isConfirmed bool) {
	isAnothers := slices.ContainsFunc(paidIn, func(other string) bool {
		return other != env && strings.Contains(write, "/pay/"+other)
	})

	switch {
	case !isAskedFor:
		s.rt.Fatalf("%s left unasked:\n%s", write, s.Screen())
	case isAnothers:
		s.rt.Fatalf("%s went to %s", write, env)
	case s.paid[env+write] && !isConfirmed:
		s.rt.Fatalf("%s left twice with no question:\n%s", write, s.Screen())
	}
	s.paid[env+write] = true
}

func TestNoSlipMovesMoneyOrEndsASession(t *testing.T) {
	t.Chdir(t.TempDir()) // for what is saved
	payments := 0

	rapid.Check(t, func(rt *rapid.T) {
		d, server := uitest.Connected(t, paidIn[0])
		user := &slipper{Driver: d, rt: rt, bank: &bank{signIns: server.Handler}, paid: map[string]bool{}}
		server.Handler = user.bank
		for _, env := range paidIn {
			user.prepare(env)
		}

		for range 40 {
			switch rapid.IntRange(0, 11).Draw(rt, "kind") {
			case 11:
				env := d.Workspace.Named(anyOf(rt, "environment", paidIn))
				user.step(func() { d.Workspace.Choose(env); d.Wait(0) }, false, false)
			case 10:
				front, _ := ui.Front(d.Model)
				user.step(func() { runAnyCommand(rt, d) }, front == screen.Request, false)
			default:
				user.press(anyOf(rt, "key", slipKeys))
			}
		}
		payments += len(user.paid)
	})

	if payments == 0 {
		t.Error("no walk sent a payment, so none was judged")
	}
}
