package ui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

// form is a column of labelled fields and switches.
type form struct {
	rows    []*formRow
	list    widget.List
	editing bool // false once esc has left the fields
}

type formRow struct {
	label, hint string
	heading     string // of the group that starts here
	field       *flows.Field
	input       *widget.Field
	choices     []string
	on          *bool // set for a switch, which has no input
	required    bool
}

func fieldRow(f *flows.Field, p *flows.Profile) *formRow {
	row := &formRow{label: f.Label, hint: f.Hint, field: f, input: widget.NewField(f.Get(p)), choices: f.Choices}
	if f.Secret {
		row.input.Hide = widget.HideAll
	} else if f == flows.Proxy {
		row.input.Hide = transport.ProxyPassword
	}
	return row
}

func (f *form) focused() *formRow { return f.rows[f.list.Index] }

func (f *form) index(field *flows.Field) int {
	return slices.IndexFunc(f.rows, func(row *formRow) bool { return row.field == field })
}

func (f *form) row(field *flows.Field) *formRow { return f.rows[f.index(field)] }

func (f *form) focus(field *flows.Field) {
	if i := f.index(field); i >= 0 {
		f.list.Index, f.editing = i, true
	}
}

func (f *form) move(delta int) { f.list.Move(delta, len(f.rows)) }

// typed takes a key or a paste, and reports whether a value changed.
func (f *form) typed(msg tea.Msg) bool {
	row := f.focused()
	key, isKey := msg.(tea.KeyPressMsg)
	f.editing = true
	if row.on != nil {
		if isKey && key.String() == "space" {
			*row.on = !*row.on
			return true
		}
		return false
	}
	before := row.input.Value()
	// The arrows step through the choices, unless the user has typed another value.
	if i := slices.Index(row.choices, before); row.choices != nil && isKey && (i >= 0 || before == "") && (key.Code == tea.KeyLeft || key.Code == tea.KeyRight) {
		delta := 1
		if key.Code == tea.KeyLeft {
			delta = -1
		}
		row.input.Set(row.choices[cycle(i, delta, len(row.choices))])
	} else {
		row.input.Update(msg)
	}
	return row.input.Value() != before
}

func (f *form) actions() []action {
	return append(tabbing("next field", func(delta int) {
		if f.editing {
			f.list.Index = cycle(f.list.Index, delta, len(f.rows))
		}
		f.editing = true
	}), stepping(f.move)...)
}

// panel draws the form. With room each row has its hint below it; without, the
// focused row's hint stands after the last. Switched hears of a click on a switch.
func (f *form) panel(th *theme.Theme, title string, box widget.Rect, switched func() tea.Cmd) panel {
	inside := box.Inside()
	labels := 0
	for _, row := range f.rows {
		labels = max(labels, len(row.label)+2)
	}
	roomy := inside.H >= 2*len(f.rows)+4
	items := make([][]string, len(f.rows))
	for i, row := range f.rows {
		if row.heading != "" {
			items[i] = []string{"", "  " + widget.Rule(th, row.heading, inside.W-2)}
			if !roomy {
				items[i] = items[i][1:]
			}
		}
		items[i] = append(items[i], row.view(th, labels, inside.W, i == f.list.Index, f.editing, roomy))
		if roomy {
			items[i] = append(items[i], widget.Pad("", labels+2)+th.Faint.Render(row.fullHint()))
		}
	}
	var hint []string
	reserved := 0
	if !roomy && inside.H > 5 {
		hint, reserved = widget.Wrap(th.Faint, text.Sentence(f.focused().fullHint()), inside.W), 2
		if inside.H > 10 {
			hint, reserved = append([]string{""}, hint...), 3
		}
	}
	lines, more := f.list.View(th, items, inside.H-reserved)
	lines = slices.Concat(lines, hint)
	return panel{
		Rect: box, Pane: widget.Pane{Title: title, Foot: more, Lines: lines, Focused: true}, wheel: f.move,
		click: func(_, y int) tea.Cmd {
			i, ok := f.list.At(y)
			if !ok {
				return nil
			}
			f.list.Index, f.editing = i, true
			if on := f.rows[i].on; on != nil {
				*on = !*on
				return switched()
			}
			return nil
		},
	}
}

func (r *formRow) fullHint() string {
	switch {
	case r.on != nil:
		return r.hint + "; space switches"
	case r.choices != nil:
		return r.hint + "; ← → choose"
	}
	return r.hint
}

func (r *formRow) view(th *theme.Theme, labels, width int, selected, editing, hinted bool) string {
	label := th.Muted
	if selected {
		label = th.Strong
	}
	line := widget.Marker(th, selected) + label.Render(widget.Pad(r.label, labels))
	switch {
	case r.on != nil && *r.on:
		return line + th.Accent.Render("[x]") + " yes"
	case r.on != nil:
		return line + th.Accent.Render("[ ]") + " no"
	}
	placeholder := "optional"
	if r.required {
		placeholder = "required"
	}
	if !hinted && width > 60 {
		placeholder += ": " + r.hint
	}
	return line + r.input.View(th, width-labels-2, selected && editing, placeholder)
}
