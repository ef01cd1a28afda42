package screen

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

const (
	pickerWidth = 100
	searchRows  = 2 // the field, and a blank line
)

// Choice is one line of a pick list.
type Choice struct {
	Text, Aside string
	Pick        func() Msg
	Unlisted    bool // until a search finds it
}

// Pick opens a list to choose from, which typing narrows.
func Pick(title string, choices []Choice) Msg {
	return OpenDialog{&picker{title: title, choices: choices, search: widget.NewField("")}}
}

type picker struct {
	title   string
	choices []Choice
	search  *widget.Field
	list    widget.List
}

func (c Choice) holdsAll(words []string) bool {
	line := strings.ToLower(c.Text + " " + c.Aside)
	for _, word := range words {
		if !strings.Contains(line, word) {
			return false
		}
	}
	return true
}

func (p *picker) matching() (matching []Choice) {
	words := strings.Fields(strings.ToLower(p.search.Value()))
	for _, choice := range p.choices {
		isHeldBack := choice.Unlisted && len(words) == 0
		if choice.holdsAll(words) && !isHeldBack {
			matching = append(matching, choice)
		}
	}
	return matching
}

func (p *picker) Typing() bool { return true }

func (p *picker) Input(msg tea.Msg) Msg {
	p.search.Update(msg)
	p.list.Index = 0
	return nil
}

func (p *picker) move(delta int) { p.list.Move(delta, len(p.matching())) }

func (p *picker) Actions() []Action {
	var choose []Action
	if matching := p.matching(); len(matching) > 0 {
		choose = append(choose, On("enter", "choose", "choose", closeThen(matching[p.list.Index].Pick)))
	}
	return slices.Concat(choose, StepKeys(p.move), []Action{On("esc", "close", "close", Close)})
}

func (p *picker) Panels(th *theme.Theme, area widget.Rect) []Panel {
	isUnlisted := func(c Choice) bool { return c.Unlisted }
	listed := slices.DeleteFunc(slices.Clone(p.choices), isUnlisted)
	box := area.Centre(pickerWidth, len(listed)+searchRows+2)
	inside := box.Inside()
	matching := p.matching()

	items := make([][]string, len(matching))
	for i, choice := range matching {
		room := max(inside.W-4-widget.Width(choice.Text), inside.W/5)
		aside := th.Accent.Render(widget.Clip(text.Visible(choice.Aside), room))
		label := widget.Marker(th, i == p.list.Index) + text.Visible(choice.Text)
		items[i] = []string{widget.Spread(label, aside, inside.W)}
	}
	lines, more := p.list.View(th, items, inside.H-searchRows)
	if len(items) == 0 {
		lines = []string{th.Faint.Render("Nothing matches. ctrl+u clears the search.")}
	}
	lines = append([]string{p.search.View(th, inside.W, true, "type to search"), ""}, lines...)

	return []Panel{{
		Rect:  box,
		Pane:  widget.Pane{Title: text.Visible(p.title), Footer: more, Lines: lines, Focused: true},
		Wheel: p.move,
		Click: func(_, y int) Msg {
			if i, ok := p.list.At(y - searchRows); ok {
				return closeThen(matching[i].Pick)()
			}
			return nil
		},
	}}
}
