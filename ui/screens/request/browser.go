package request

import (
	"context"
	"slices"
	"strconv"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/catalogue"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const cataloguePage = 10

// browser is the catalogue, as far as the search has narrowed it.
type browser struct {
	loading   screen.Job
	catalogue *catalogue.Catalogue // nil until it is loaded
	err       error

	search  *widget.Field
	found   []catalogue.Endpoint
	list    widget.List
	details widget.Pager
}

// loadCatalogue also tries a broken file again, since the user may have fixed it.
func (s *Screen) loadCatalogue() screen.Msg {
	b := &s.browser
	if b.catalogue != nil || b.loading.Busy() {
		return nil
	}

	profile := s.workspace.Chosen().Form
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

// startsGroup reports the first endpoint of a group.
func (b *browser) startsGroup(i int) bool { return i == 0 || b.found[i].Group != b.found[i-1].Group }

func (b *browser) moveByGroup(direction int) {
	for i := b.list.Index + direction; i >= 0 && i < len(b.found); i += direction {
		if b.startsGroup(i) {
			b.move(i - b.list.Index)
			return
		}
	}
}

func (s *Screen) openCatalogue() screen.Msg {
	s.focus = cataloguePart
	if s.browser.search.Value() != "" {
		s.browser.search.Set("")
		s.browser.narrow()
	}
	return s.loadCatalogue()
}

func (s *Screen) catalogueActions() []screen.Action {
	b := &s.browser
	choose := func() screen.Msg { return s.choose(catalogue.Call{Endpoint: b.found[b.list.Index]}) }

	return slices.Concat(
		screen.When(len(b.found) > 0, screen.On("enter", "choose", "start a request to this endpoint", choose)),
		[]screen.Action{
			screen.Motion("esc ctrl+o", "back", "back to the request", func() { s.focus = pathPart }),
			screen.Motion("ctrl+n", "next group", "to the next group", func() { b.moveByGroup(1) }),
			screen.Motion("ctrl+b", "", "to the group before", func() { b.moveByGroup(-1) }),
			screen.Motion("shift+down", "scroll details", "scroll the details down", func() { b.details.Scroll(wheelRows) }),
			screen.Motion("shift+up", "", "scroll the details up", func() { b.details.Scroll(-wheelRows) }),
		},
		screen.TabKeys("", s.tab),
		screen.StepKeys(b.move),
		screen.PageKeys(b.move, cataloguePage),
	)
}

func (s *Screen) cataloguePanel(th *theme.Theme, box widget.Rect) screen.Panel {
	b := &s.browser
	inside := box.Inside()
	panel := screen.PartPanel(&s.focus, cataloguePart, "Endpoints", box)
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
		panel.Badge = th.Faint.Render(strconv.Itoa(len(b.found)))
		lines, panel.Footer = b.list.View(th, b.items(th, inside, panel.Focused), inside.H-1)
	}
	search := th.Accent.Render("/ ") + b.search.View(th, inside.W-2, panel.Focused, placeholder)
	panel.Lines = append([]string{search}, lines...)

	panel.Wheel = b.move
	panel.Click = func(_, y int) screen.Msg {
		i, onEndpoint := b.list.At(y - 1)
		onEndpoint = onEndpoint && i < len(b.found)
		if onEndpoint && panel.Focused && i == b.list.Index {
			return s.choose(catalogue.Call{Endpoint: b.found[i]})
		}
		if onEndpoint {
			b.move(i - b.list.Index)
		}
		s.focus = cataloguePart
		return nil
	}
	return panel
}

func (b *browser) items(th *theme.Theme, box widget.Rect, focused bool) [][]string {
	items := make([][]string, len(b.found))
	for i := range b.found {
		e := &b.found[i]
		heading, row := "", ""
		if inSight := i >= b.list.Index-box.H && i <= b.list.Index+box.H; inSight {
			heading = widget.Rule(th, text.Visible(e.Group), box.W)
			row = widget.Marker(th, focused && i == b.list.Index)
			row += widget.Pad(widget.Method(th, e.Method)+" ", len("POST ")) + text.Visible(describe(e))
		}

		if b.startsGroup(i) {
			items[i] = []string{heading}
		}
		items[i] = append(items[i], row)
	}
	return items
}

// describe names an endpoint in a few words.
func describe(e *catalogue.Endpoint) string {
	if e.Summary == "" {
		return e.Path
	}
	return e.Summary
}

func (b *browser) detailsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	panel := screen.Panel{Rect: box, Pane: widget.Pane{Title: "Endpoint"}, Wheel: b.details.Scroll}
	if len(b.found) == 0 {
		return panel
	}

	lines := widget.Endpoint(th, &b.found[b.list.Index], box.Inside().W)
	lines = append(lines, "")
	lines = append(lines, widget.Wrap(th.Faint, "From "+text.Visible(b.catalogue.Source)+".", box.Inside().W)...)
	for _, warning := range b.catalogue.Warnings() {
		lines = append(lines, widget.Wrap(th.Warn, text.Visible(warning), box.Inside().W)...)
	}
	panel.Lines, panel.Footer = b.details.View(th, lines, box.Inside())
	return panel
}
