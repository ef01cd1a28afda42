package diagnosis_test

import (
	"net/http"
	"slices"
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

// step runs what is waiting, and holds what follows from it, which may wait for a client.
func step(d *uitest.Driver) {
	held := d.Held
	d.Held = nil
	for _, cmd := range slices.Backward(held) {
		d.RunOne(cmd)
	}
}

func TestWatchingFillsTheTimeline(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("esc 5")
	d.Hold = true
	d.Press("down down down enter")
	step(d)
	d.Shows("Watching", "Point your client at that address")
	d.Press("y")
	address := d.Find(`http://127\.0\.0\.1:\d+`)

	for _, path := range []string{"/api/v2/first", "/api/v2/second"} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address+path, nil)
		testkit.Must(t, err)
		response, err := http.DefaultClient.Do(request)
		testkit.Must(t, err)
		testkit.Must(t, response.Body.Close())

		step(d)
		d.Shows("Timeline", "GET "+path, "header-missing")
		d.CheckFrame(t)
	}
	testkit.Equal(t, "what was passed on", server.Requests, []string{"GET /api/v2/first", "GET /api/v2/second"})

	d.Press("esc left enter")
	step(d)
	step(d)
	testkit.Equal(t, "the copy", d.LastCopy(), address)
	d.Shows("a watched client: 2 requests", "GET /api/v2/second")
}

func TestProductionIsNotWatched(t *testing.T) {
	d, _ := uitest.Connected(t, "production")
	d.Press("esc 5")
	d.Command("watch a client")
	d.Shows("does not stand in front of Production")
}
