package request

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/catalogue"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const cataloguePage = 10

// sessionWords ask for calls that the built-in catalogue leaves out.
var sessionWords = text.Pattern(`(?i)^\s*((sign|log)[ -]?(in|out)|refresh( token)?)\s*$`)

// browser is the catalogue, as far as the search has narrowed it.
type browser struct {
	loading   screen.Job
	catalogue *catalogue.Catalogue // nil until it is loaded
	err       error

	search    *widget.Field
	found     []catalogue.Endpoint
	list      widget.List
	details   widget.Pager
	inDetails bool // the keys scroll them, and not the list

	titles      [][]string // of what was found, wrapped
	titlesWidth int
}

// loadCatalogue also tries a broken file again, since the user may have fixed it.
func (s *Screen) loadCatalogue() screen.Msg {
	b := &s.browser
	if b.catalogue != nil || b.loading.Busy() {
		return nil
	}

	profile := cmp.Or(s.workspace.Chosen(), s.workspace.Environments()[0]).Form
	load := func(context.Context) (*catalogue.Catalogue, error) { return catalogue.For(profile) }
	return screen.Start(&b.loading, load, func(loaded *catalogue.Catalogue, err error) screen.Msg {
		b.catalogue = loaded
		b.err = err
		b.narrow()
		s.response.next = s.workspace.NextCalls(loaded, s.response.entry)
		if err == nil && len(loaded.NotRead) > 0 {
			return screen.Warn("Part of the OpenAPI file is not used. The catalogue (ctrl+o) says which.")
		}
		return nil
	})
}

// forget drops a catalogue that may not be the environment's any more.
func (b *browser) forget() {
	b.loading.Stop()
	b.catalogue = nil
	b.err = nil
	b.narrow()
}

func (b *browser) narrow() {
	b.found = nil
	b.titles = nil
	b.inDetails = false
	if b.catalogue != nil {
		b.found = b.catalogue.Search(b.search.Value())
	}
	b.move(-screen.ToEnd)
}

func (b *browser) input(msg tea.Msg) {
	before := b.search.Value()
	b.search.Update(msg)
	if b.search.Value() != before {
		b.narrow()
	}
}

func (b *browser) move(delta int) {
	b.list.Move(delta, len(b.found))
	b.details.Show(nil)
}

// startsGroup reports the first endpoint of a group. A search's results are by rank, and have none.
func (b *browser) startsGroup(i int) bool {
	if strings.TrimSpace(b.search.Value()) != "" {
		return false
	}
	return i == 0 || b.found[i].Group != b.found[i-1].Group
}

// tabInCatalogue goes between the list and the details, and on to the request where that is a neighbour.
func (s *Screen) tabInCatalogue(delta int) {
	b := &s.browser
	leaves := b.inDetails == (delta > 0) && s.width >= catalogueStaysWidth
	b.inDetails = !b.inDetails && !leaves
	if leaves {
		s.tab(delta)
	}
}

func (s *Screen) openCatalogue() screen.Msg {
	s.focus = cataloguePart
	s.browser.inDetails = false
	if s.browser.search.Value() != "" {
		s.browser.search.Set("")
		s.browser.narrow()
	}
	return s.loadCatalogue()
}

func (s *Screen) catalogueActions() []screen.Action {
	b := &s.browser
	back := func() {
		b.inDetails = false
		s.focus = s.startingPart()
	}
	move, otherPane := b.move, "details"
	if b.inDetails {
		move, otherPane = b.details.Scroll, "next pane"
	}

	return slices.Concat(
		screen.When(len(b.found) > 0, screen.On("enter", "choose", "start a request to this endpoint", s.chooseListed)),
		[]screen.Action{screen.Motion("esc", "back", "back to the request", back)},
		screen.TabKeys(otherPane, s.tabInCatalogue),
		screen.StepKeys(move),
		screen.PageKeys(move, cataloguePage),
	)
}

func (s *Screen) chooseListed() screen.Msg {
	if s.workspace.Active() == nil {
		return screen.Warn("A request needs a session. Press esc, then enter, to sign in.")
	}
	return s.choose(catalogue.Call{Endpoint: s.browser.found[s.browser.list.Index]})
}

func (s *Screen) cataloguePanel(th *theme.Theme, box widget.Rect) screen.Panel {
	b := &s.browser
	inside := box.Inside()
	panel := screen.PartPanel(&s.focus, cataloguePart, "Endpoints", box)
	panel.Focused = panel.Focused && !b.inDetails
	placeholder := "ctrl+o searches"
	if panel.Focused {
		placeholder = "type any words"
	}

	var lines []string
	switch {
	case b.err != nil:
		lines = widget.Failure(th, b.err, inside.W)
	case b.catalogue == nil:
		lines = []string{th.Faint.Render("Loading…")}
	case len(b.found) == 0:
		lines = widget.Wrap(th.Faint, "Nothing matches. ctrl+u clears the search.", inside.W)
	default:
		panel.Badge = th.Faint.Render(strconv.Itoa(b.list.Index+1) + " of " + strconv.Itoa(len(b.found)))
		lines, _ = b.list.View(th, b.items(th, inside, s.focus == cataloguePart), inside.H-1)
	}
	search := th.Accent.Render("/ ") + b.search.View(th, inside.W-2, panel.Focused, placeholder)
	panel.Lines = append([]string{search}, lines...)

	panel.Wheel = b.move
	panel.Click = func(_, y int) screen.Msg {
		i, onEndpoint := b.list.At(y - 1)
		onEndpoint = onEndpoint && i < len(b.found)
		if onEndpoint && panel.Focused && i == b.list.Index {
			return s.chooseListed()
		}
		if onEndpoint {
			b.move(i - b.list.Index)
		}
		s.focus = cataloguePart
		b.inDetails = false
		return nil
	}
	return panel
}

func (b *browser) items(th *theme.Theme, box widget.Rect, focused bool) [][]string {
	const indent = len("  DELETE ")
	b.wrapTitles(box.W - indent)

	items := make([][]string, len(b.found))
	for i := range b.found {
		e := &b.found[i]
		heading, mark := "", ""
		if inSight := i >= b.list.Index-box.H && i <= b.list.Index+box.H; inSight {
			heading = widget.Rule(th, text.Visible(e.Group), box.W)
			mark = widget.Marker(th, focused && i == b.list.Index) + widget.Method(th, e.Method)
		}

		if b.startsGroup(i) {
			items[i] = []string{heading}
		}
		for _, line := range b.titles[i] {
			items[i] = append(items[i], widget.Pad(mark, indent)+line)
			mark = ""
		}
	}
	return items
}

// wrapTitles works once for a search and a width, since a file may have thousands.
func (b *browser) wrapTitles(width int) {
	if b.titles != nil && b.titlesWidth == width {
		return
	}

	b.titlesWidth = width
	b.titles = make([][]string, len(b.found))
	for i := range b.found {
		b.titles[i] = widget.Wrap(theme.Style{}, describe(&b.found[i]), width)
	}
}

// describe names an endpoint in a few words.
func describe(e *catalogue.Endpoint) string {
	if e.Summary == "" {
		return e.Path
	}
	return e.Summary
}

func (b *browser) detailsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	panel := screen.PartPanel(&b.inDetails, true, "Endpoint", box)
	panel.Wheel = b.details.Scroll
	width := box.Inside().W

	var lines []string
	if sessionWords().MatchString(b.search.Value()) {
		const advice = "fhauth signs in and out, and refreshes the token, itself: see ctrl+p."
		lines = append(widget.Wrap(th.Accent, advice, width), "")
	}
	if len(b.found) > 0 {
		endpoint := widget.Endpoint(th, &b.found[b.list.Index], width)
		source := widget.Wrap(th.Faint, "From "+b.catalogue.Source+".", width)
		lines = slices.Concat(lines, endpoint, []string{""}, source)
		for _, warning := range b.catalogue.Warnings() {
			lines = append(lines, widget.Wrap(th.Warn, warning, width)...)
		}
	}
	panel.Lines, panel.Footer = b.details.View(th, lines, box.Inside())
	return panel
}
