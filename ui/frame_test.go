package ui

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/testkit"
	"fhauth/session/text"
)

var update = flag.Bool("update", false, "write the golden screens anew")

// staged is an explorer in the middle of a fixed session, which needs no server.
func staged(tb testing.TB, body string) *driver {
	tb.Helper()
	d := newDriver(tb, Options{Env: "integration"})
	p := d.place
	p.form.BaseURL, p.form.Tenant, p.form.Username, p.form.Password = "https://bank.example", "acme", "ada@example.com", "hunter2"
	p.form.Headers = transport.Headers{{Name: "User-Agent", Value: "fhauth/1 (test)"}, {Name: "sec-ch-ua-platform", Value: "Linux"}}
	l := &link{client: flows.NewClient(p.form, d.Store, d.Now), private: true, session: session.Session{
		Kind: "integration", Settings: p.form.Settings, Token: testkit.SessionToken(testkit.Noon, time.Hour, "a1b2c3d4-0000-4000-8000-123456789abc"),
		Lifetime: session.NewLifetime(session.Grant{Sent: testkit.Noon, ExpiresIn: time.Hour}, true),
		Reply:    []session.Detail{{Name: "expires_in", Value: "3600"}, {Name: "customerId", Value: "c-42"}},
		DeviceID: p.form.DeviceID, ActivityID: "0b9e7a52-3c1d-4f6e-8a7b-5c4d3e2f1a0b", SessionID: "s-1", CorrelationID: "c-1",
	}}
	p.setLink(l)
	d.run(d.show(requestScreen))
	draft := d.request.draft()
	request, err := l.client.Prepare(l.session, draft)
	testkit.Must(tb, err)
	d.request.shown = newEntry(&transport.Exchange{
		Request: request, Sent: testkit.Noon, Timings: transport.Timings{Connect: 12 * time.Millisecond, Wait: 30 * time.Millisecond, Total: 44 * time.Millisecond},
		Response: &transport.Response{Status: 200, Headers: transport.Headers{{Name: "Content-Type", Value: "application/json"}}, Body: []byte(body)},
	}, &draft, l.session.Token, nil)
	p.history.add(d.request.shown, nil)
	d.request.pager.Show(document(d.request.shown.Response))
	d.clock.Advance(13 * time.Minute)
	return d
}

func TestGoldenScreens(t *testing.T) {
	for _, size := range []tea.WindowSizeMsg{{Width: 60, Height: 20}, {Width: 80, Height: 24}, {Width: 200, Height: 60}} {
		d := staged(t, `{"code":200,"data":[{"name":"Zoë 山田","balance":12840.50}]}`)
		d.send(size)
		var screens []string
		for _, keys := range []string{"esc 1", "2", "esc 3", "4", "esc 5", "paste", "?"} {
			if keys == "paste" {
				d.paste("GET /api/v2/x HTTP/1.1\nHost: api.finhub.cloud\nX-Tenant-ID: Acme\nAuthorization: Bearer " + d.link().session.Token)
			} else {
				d.press(keys)
			}
			checkFrame(t, d)
			screens = append(screens, regexp.MustCompile(` +(\n|$)`).ReplaceAllString(d.screen(), "$1"))
		}
		got, path := strings.Join(screens, "\n\n")+"\n", fmt.Sprintf("testdata/%dx%d.golden", size.Width, size.Height)
		if *update {
			testkit.Must(t, os.WriteFile(path, []byte(got), 0o600))
		}
		testkit.Equal(t, path+" (go test ./ui -update writes it anew)", got, testkit.Read(t, path))
	}
}

var styling = regexp.MustCompile("\x1b\\[[0-9;:]*m")

// checkFrame holds of every frame: it fills the window and no more, its borders
// are straight, and it holds no control but styles.
func checkFrame(t interface{ Fatalf(string, ...any) }, d *driver) {
	content := styling.ReplaceAllString(d.View().Content, "")
	lines := strings.Split(content, "\n")
	if len(lines) > d.height || !d.tooSmall() && len(lines) != d.height {
		t.Fatalf("%d lines in a height of %d:\n%s", len(lines), d.height, content)
	}
	for y, line := range lines {
		inBody := !d.tooSmall() && y >= 2 && y < d.height-1-max(len(d.noticeLines(d.width)), 1)
		if width := ansi.StringWidth(line); width > d.width || inBody && width != d.width {
			t.Fatalf("line %d is %d wide in a width of %d:\n%s", y, width, d.width, content)
		}
		if text.Visible(line) != line {
			t.Fatalf("line %d holds a control character: %q", y, line)
		}
	}
}

// confined reports that every form still points at loopback. Random keys can
// type any address, and then no command may run.
func confined(d *driver) bool {
	return !slices.ContainsFunc(d.places, func(p *place) bool {
		base, err := p.form.Base()
		return err == nil && !flows.IsLoopback(base.Hostname()) || p.form.Proxy != ""
	})
}

func TestRandomInputNeverBreaksTheFrame(t *testing.T) {
	keys := strings.Fields("enter enter enter esc esc tab tab shift+tab up down left right pgup pgdown home end backspace space f1 " +
		"ctrl+p ctrl+o ctrl+u ctrl+s ctrl+w 1 2 3 3 4 4 5 ? / a c d e h i j k l m n o r s t v w x y A E G H K N R T 山")
	pastes := []string{
		"Zoë 山田 👩‍💻 ❤️", "\x1b]0;x\a\u202e\r\n\t\xff", strings.Repeat("q", 8192) + "\n", "{\n\"a\": [1, 2]\n}", "X-A: b", "/api/v2/demo/echo",
		testkit.Token(`{"名前\n":"","exp":1,"exp":"x"}`), testkit.Token(`{"a":"` + strings.Repeat("山", 300) + `"}`)[:400],
		"curl -X 山 http://x/api/v2/y -H 'A: \x1b' -d '\u202e'\nHTTP/1.1 500\n\n{\"message\":\"\\u001b[2J\"}",
	}
	rapid.Check(t, func(rt *rapid.T) {
		d, _ := connected(t, rapid.SampledFrom([]string{"demo", "playground", "production", "sandbox"}).Draw(rt, "environment"))
		d.press(rapid.SampledFrom([]string{"", "enter", "enter enter enter"}).Draw(rt, "start"))
		for range 25 {
			d.hold = true
			switch rapid.IntRange(0, 11).Draw(rt, "kind") {
			case 11:
				d.send(tea.WindowSizeMsg{Width: rapid.IntRange(1, 200).Draw(rt, "width"), Height: rapid.IntRange(1, 60).Draw(rt, "height")})
			case 10:
				d.send(tea.WindowSizeMsg{Width: 60 + rapid.IntRange(0, 140).Draw(rt, "width"), Height: 20 + rapid.IntRange(0, 40).Draw(rt, "height")})
			case 9:
				d.paste(rapid.SampledFrom(pastes).Draw(rt, "paste"))
			case 8:
				at := tea.Mouse{X: rapid.IntRange(0, d.width).Draw(rt, "x"), Y: rapid.IntRange(0, d.height).Draw(rt, "y"), Button: tea.MouseLeft}
				d.send(tea.MouseClickMsg(at))
				at.Button = tea.MouseWheelDown
				d.send(tea.MouseWheelMsg(at))
			case 7:
				d.wait(time.Duration(rapid.IntRange(0, 3600).Draw(rt, "seconds")) * time.Second)
			default:
				d.press(keys[rapid.Uint().Draw(rt, "key")*7919%uint(len(keys))])
			}
			checkFrame(rt, d)
			if !confined(d) {
				d.held = nil
			}
			d.release()
			checkFrame(rt, d)
		}
	})
}

func BenchmarkKeyPress(b *testing.B) {
	cost := map[int]time.Duration{}
	for _, size := range []int{10_000, 10_000_000} {
		const wallet = `{"id":"wal-001","currency":"EUR","balance":12840.50,"active":true},`
		d := staged(b, "["+strings.Repeat(wallet, size/len(wallet))+"0]")
		d.send(tea.WindowSizeMsg{Width: 200, Height: 60})
		d.press("esc h G pgup pgup")
		b.Run(text.Size(int64(size)), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				d.press([]string{"j", "k"}[i%2]) // Update and View
			}
			cost[size] = b.Elapsed() / time.Duration(b.N)
			if len(cost) == 2 {
				b.ReportMetric(float64(cost[size])/float64(cost[10_000]), "x-small")
			}
		})
	}
}
