package form

import (
	"slices"

	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// hintInPlaceholder is the width from which an empty field has room for its hint.
const hintInPlaceholder = 61

// layout is how the rows are drawn in a box.
type layout struct {
	width      int
	labelWidth int
	roomy      bool // each row has its hint below it
}

// Panel draws the form. Switched hears of a click on a switch.
func (f *Form) Panel(th *theme.Theme, title string, box widget.Rect, switched func() screen.Msg) screen.Panel {
	inside := box.Inside()
	l := layout{width: inside.W, roomy: inside.H >= 2*len(f.Rows)+4}
	for _, row := range f.Rows {
		l.labelWidth = max(l.labelWidth, len(row.Label)+2)
	}

	items := make([][]string, len(f.Rows))
	for i, row := range f.Rows {
		items[i] = row.lines(th, l, i == f.list.Index, f.Editing)
	}
	var hint []string
	var hintRows int
	if !l.roomy {
		hint, hintRows = f.focusedHint(th, inside)
	}
	lines, more := f.list.View(th, items, inside.H-hintRows)

	return screen.Panel{
		Rect:  box,
		Pane:  widget.Pane{Title: title, Footer: more, Lines: slices.Concat(lines, hint), Focused: true},
		Wheel: f.move,
		Click: func(_, y int) screen.Msg { return f.click(y, switched) },
	}
}

// focusedHint draws the hint that stands after the last row, and says how many
// rows to keep free for it.
func (f *Form) focusedHint(th *theme.Theme, inside widget.Rect) (hint []string, rows int) {
	hint = widget.Wrap(th.Faint, text.Sentence(f.Focused().fullHint()), inside.W)
	switch {
	case inside.H > 10:
		return append([]string{""}, hint...), 3
	case inside.H > 5:
		return hint, 2
	}
	return nil, 0
}

func (f *Form) click(y int, switched func() screen.Msg) screen.Msg {
	i, ok := f.list.At(y)
	if !ok {
		return nil
	}
	f.list.Index = i
	f.Editing = true

	if on := f.Rows[i].Switch; on != nil {
		*on = !*on
		return switched()
	}
	return nil
}

func (r *Row) fullHint() string {
	switch {
	case r.Switch != nil:
		return r.Hint + "; space switches"
	case r.Choices != nil:
		return r.Hint + "; ← → choose"
	}
	return r.Hint
}

func (r *Row) lines(th *theme.Theme, l layout, selected, editing bool) (lines []string) {
	if r.Heading != "" {
		if l.roomy {
			lines = append(lines, "")
		}
		lines = append(lines, "  "+widget.Rule(th, r.Heading, l.width-2))
	}

	labelStyle := th.Muted
	if selected {
		labelStyle = th.Strong
	}
	label := widget.Marker(th, selected) + labelStyle.Render(widget.Pad(r.Label, l.labelWidth))
	lines = append(lines, label+r.value(th, l, selected && editing))

	if l.roomy {
		lines = append(lines, widget.Pad("", l.labelWidth+2)+th.Faint.Render(r.fullHint()))
	}
	return lines
}

func (r *Row) value(th *theme.Theme, l layout, hasCursor bool) string {
	switch {
	case r.Switch != nil && *r.Switch:
		return th.Accent.Render("[x]") + " yes"
	case r.Switch != nil:
		return th.Accent.Render("[ ]") + " no"
	}

	placeholder := "optional"
	if r.Required {
		placeholder = "required"
	}
	if !l.roomy && l.width >= hintInPlaceholder {
		placeholder += ": " + r.Hint
	}
	return r.Input.View(th, l.width-l.labelWidth-2, hasCursor, placeholder)
}
