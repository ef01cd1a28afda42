package ui_test

import (
	"flag"
	"fmt"
	"image/color"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/session/testkit"
	"fhauth/session/text"
	"fhauth/ui"
	"fhauth/ui/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

var update = flag.Bool("update", false, "write the golden screens anew")

func TestGoldenScreens(t *testing.T) {
	trailingSpace := regexp.MustCompile(` +(\n|$)`)

	for _, size := range []struct{ width, height int }{{60, 20}, {80, 24}, {200, 60}} {
		d := uitest.Staged(t, http.StatusOK, `{"code":200,"data":[{"name":"Zoë 山田","balance":12840.50}]}`)
		d.Resize(size.width, size.height)
		evidence := "GET /api/v2/x HTTP/1.1\nHost: api.finhub.cloud\nX-Tenant-ID: Acme\nAuthorization: Bearer " + d.Token()

		var screens []string
		for _, keys := range []string{"esc 1", "2", "esc 3", "4", "esc 5", "paste", "?"} {
			if keys == "paste" {
				d.Paste(evidence)
			} else {
				d.Press(keys)
			}
			d.CheckFrame(t)
			screens = append(screens, trailingSpace.ReplaceAllString(d.Screen(), "$1"))
		}

		got := strings.Join(screens, "\n\n") + "\n"
		path := fmt.Sprintf("testdata/%dx%d.golden", size.width, size.height)
		if *update {
			testkit.Must(t, os.WriteFile(path, []byte(got), 0o600))
		}
		testkit.Equal(t, path+" (go test ./ui -update writes it anew)", got, testkit.Read(t, path))
	}
}

func TestPaletteHelpMouseAndTheme(t *testing.T) {
	d := uitest.New(t, uitest.Options{Mouse: true})
	d.Click("2 Sign in")
	d.Press("enter ?")
	d.Shows("copy the token")
	d.Press("G")
	d.Shows("In the palette", "skip the demo's clock")

	d.Press("esc ctrl+p r a w enter")
	d.Shows("Raw JSON")

	d.Press("v")
	d.Send(tea.MouseWheelMsg{X: 5, Y: 10, Button: tea.MouseWheelDown})
	d.Shows("› exp")
	d.Command("mouse off")
	testkit.Equal(t, "mouse", d.Model.View().MouseMode, tea.MouseModeNone)

	fixed := uitest.New(t, uitest.Options{Theme: "dark"})
	d.Send(tea.BackgroundColorMsg{Color: color.White})
	fixed.Send(tea.BackgroundColorMsg{Color: color.White})
	testkit.Equal(t, "light, when following", ui.IsLight(d.Model), true)
	testkit.Equal(t, "light, when fixed", ui.IsLight(fixed.Model), false)
}

func TestTheCatalogueOpensFromAnyScreenWithNoSession(t *testing.T) {
	for _, tab := range []string{"1", "2", "3", "4", "5"} {
		d := uitest.New(t, uitest.Options{})
		d.Press(tab + " ctrl+o")
		d.Type("send money")
		d.Shows("[4 Request]", "Endpoints", "Prepare a transfer")

		d.Press("enter")
		d.Shows("A request needs a session")
	}
}

func TestAKeyTypedAheadReachesTheNewScreen(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter")

	d.Hold = true
	d.Press("enter ctrl+u / x")
	d.Shows("[4 Request]", "GET      /x")
}

func BenchmarkKeyPress(b *testing.B) {
	const wallet = `{"id":"wal-001","currency":"EUR","balance":12840.50,"active":true},`
	const small, large = 10_000, 10_000_000

	cost := map[int]time.Duration{}
	for _, size := range []int{small, large} {
		d := uitest.Staged(b, http.StatusOK, "["+strings.Repeat(wallet, size/len(wallet))+"0]")
		d.Resize(200, 60)
		d.Press("esc v G pgup pgup")

		b.Run(text.Size(int64(size)), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				d.Press([]string{"j", "k"}[i%2]) // Update and View
			}
			cost[size] = b.Elapsed() / time.Duration(b.N)
			if size == large {
				b.ReportMetric(float64(cost[large])/float64(cost[small]), "x-small")
			}
		})
	}
}
