package ui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/session/text"
	"fhauth/ui/widget"
)

const dialogWidth = 66

// noText is embedded by a layer that has no text field.
type noText struct{}

func (noText) typing() bool          { return false }
func (noText) typed(tea.Msg) tea.Cmd { return nil }

// closing makes an effect that first closes the dialog.
func (a *app) closing(then func() tea.Cmd) func() tea.Cmd {
	return func() tea.Cmd {
		a.dialog = nil
		if then == nil {
			return nil
		}
		return then()
	}
}

func dialogBox(area widget.Rect, lines int) widget.Rect {
	return area.Centre(dialogWidth, lines+2)
}

// question asks before something that cannot be undone. Enter does not say yes,
// since it is what the user has just pressed.
type question struct {
	*app
	noText
	title, text string
	yes         func() tea.Cmd
}

func (a *app) confirm(title, text string, yes func() tea.Cmd) {
	a.dialog = &question{app: a, title: title, text: text, yes: yes}
}

func (q *question) actions() []action {
	return []action{on("y Y", "yes", "yes", q.closing(q.yes)), on("n N esc", "no", "no", q.closing(nil))}
}

func (q *question) panels(area widget.Rect) []panel {
	lines := widget.Wrap(q.th.Text, text.Shorten(q.text, 400), dialogBox(area, 0).Inside().W)
	lines = append(lines, "", q.th.Accent.Render("y")+" yes   "+q.th.Accent.Render("n")+" no")
	return []panel{{Rect: dialogBox(area, len(lines)), Pane: widget.Pane{Title: q.title, Lines: lines, Focused: true, Alarm: true}}}
}

// prompt asks for one line. It stays open while accept refuses the answer.
type prompt struct {
	*app
	title, hint string
	field       *widget.Field
	accept      func(string) (tea.Cmd, error)
}

func (a *app) ask(title, hint, value string, accept func(string) (tea.Cmd, error)) *prompt {
	p := &prompt{app: a, title: title, hint: hint, field: widget.NewField(value), accept: accept}
	a.dialog = p
	return p
}

func (a *app) askSecret(title, hint string, accept func(string) tea.Cmd) {
	a.ask(title, hint, "", func(secret string) (tea.Cmd, error) { return accept(secret), nil }).field.Hide = widget.HideAll
}

func (p *prompt) typing() bool { return true }

func (p *prompt) typed(msg tea.Msg) tea.Cmd {
	p.field.Update(msg)
	return nil
}

func (p *prompt) actions() []action {
	return []action{
		on("enter", "ok", "accept", func() tea.Cmd {
			cmd, err := p.accept(p.field.Value())
			if err != nil {
				p.complain(err)
				return nil
			}
			p.dialog = nil
			return cmd
		}),
		on("esc", "cancel", "cancel", p.closing(nil)),
	}
}

func (p *prompt) panels(area widget.Rect) []panel {
	width := dialogBox(area, 0).Inside().W
	lines := append([]string{p.field.View(p.th, width, true, ""), ""}, widget.Wrap(p.th.Faint, p.hint, width)...)
	return []panel{{Rect: dialogBox(area, len(lines)), Pane: widget.Pane{Title: text.Visible(p.title), Lines: lines, Focused: true}}}
}

// picker chooses from a list, which typing narrows.
type picker struct {
	*app
	title   string
	choices []choice
	filter  *widget.Field
	list    widget.List
}

type choice struct {
	text, aside string
	pick        func() tea.Cmd
}

func (a *app) pick(title string, choices []choice) {
	a.dialog = &picker{app: a, title: title, choices: choices, filter: widget.NewField("")}
}

func (a *app) openPalette() {
	var choices []choice
	for _, action := range a.reachable() {
		if !action.minor {
			choices = append(choices, choice{action.about, action.key(false), action.run})
		}
	}
	// The session may end while the palette is open, so each is looked up again.
	for i, c := range choices {
		choices[i].pick = func() tea.Cmd {
			actions := a.reachable()
			if i := slices.IndexFunc(actions, func(action action) bool { return action.about == c.text }); i >= 0 {
				return actions[i].run()
			}
			return nil
		}
	}
	a.pick("Commands", choices)
}

func (p *picker) matching() []choice {
	words := strings.Fields(strings.ToLower(p.filter.Value()))
	return slices.DeleteFunc(slices.Clone(p.choices), func(c choice) bool {
		return slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(strings.ToLower(c.text+" "+c.aside), word) })
	})
}

func (p *picker) typing() bool { return true }

func (p *picker) typed(msg tea.Msg) tea.Cmd {
	p.filter.Update(msg)
	p.list.Index = 0
	return nil
}

func (p *picker) move(delta int) { p.list.Move(delta, len(p.matching())) }

func (p *picker) actions() []action {
	actions := append(stepping(p.move), on("esc ctrl+p", "close", "close", p.closing(nil)))
	if matching := p.matching(); len(matching) > 0 {
		actions = slices.Insert(actions, 0, on("enter", "choose", "choose", p.closing(matching[p.list.Index].pick)))
	}
	return actions
}

func (p *picker) panels(area widget.Rect) []panel {
	box := area.Centre(100, len(p.choices)+4)
	inside, matching := box.Inside(), p.matching()
	items := make([][]string, len(matching))
	for i, c := range matching {
		aside := p.th.Accent.Render(widget.Clip(c.aside, max(inside.W-4-widget.Width(c.text), inside.W/5)))
		items[i] = []string{widget.Spread(widget.Marker(p.th, i == p.list.Index)+text.Visible(c.text), aside, inside.W)}
	}
	lines, more := p.list.View(p.th, items, inside.H-2)
	if len(items) == 0 {
		lines = []string{p.th.Faint.Render("Nothing matches. ctrl+u clears the search.")}
	}
	lines = append([]string{p.filter.View(p.th, inside.W, true, "type to search"), ""}, lines...)
	return []panel{{
		Rect: box, Pane: widget.Pane{Title: p.title, Foot: more, Lines: lines, Focused: true}, wheel: p.move,
		click: func(_, y int) tea.Cmd {
			if i, ok := p.list.At(y - 2); ok {
				return p.closing(matching[i].pick)()
			}
			return nil
		},
	}}
}
