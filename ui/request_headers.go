package ui

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/widget"
)

func (r *request) headerLines() []flows.HeaderLine {
	l := r.link()
	return l.client.HeaderLines(l.session, flows.Draft{Path: r.path.Value(), Edits: r.edits})
}

func editOf(name string) func(flows.HeaderEdit) bool {
	return func(e flows.HeaderEdit) bool { return strings.EqualFold(e.Name, name) }
}

// edit gives the user's edit of a header, which it starts if there is none.
func (r *request) edit(name string) *flows.HeaderEdit {
	i := slices.IndexFunc(r.edits, editOf(name))
	if i < 0 {
		i, r.edits = len(r.edits), append(r.edits, flows.HeaderEdit{Name: name})
	}
	return &r.edits[i]
}

func (r *request) headerActions() []action {
	lines := r.headerLines()
	move := func(delta int) { r.lines.Move(delta, len(lines)) }
	move(0)
	line := lines[r.lines.Index]
	edited := slices.ContainsFunc(r.edits, editOf(line.Name))
	return slices.Concat(
		[]action{
			on("space", "on/off", "switch this header on or off", do(func() { r.edit(line.Name).Off = !line.Off })),
			on("enter e", "edit", "edit this header's value", do(func() { r.editHeader(line) })),
			on("n", "new", "add a header", do(r.addHeader)),
		},
		when(edited, on("d", "undo", "undo your change to this header", do(func() {
			r.edits = slices.DeleteFunc(r.edits, editOf(line.Name))
		}))),
		moving(move, 5))
}

func (r *request) setHeader(name, value string) (tea.Cmd, error) {
	header := transport.Header{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)}
	if err := header.Check(); err != nil {
		return nil, err
	}
	*r.edit(header.Name) = flows.HeaderEdit{Name: header.Name, Value: &header.Value}
	return nil, nil
}

func (r *request) editHeader(line flows.HeaderLine) {
	p := r.ask(line.Name, text.Sentence(line.Reason)+" ctrl+u clears the value.", line.Value, func(value string) (tea.Cmd, error) {
		if value == line.Value {
			return nil, nil // left alone, it still follows a refresh
		}
		return r.setHeader(line.Name, value)
	})
	if token.IsSecretName(line.Name) {
		p.field.Hide = func(value string) (int, int) {
			return len(value) - len(strings.TrimPrefix(value, "Bearer ")), len(value)
		}
	}
}

func (r *request) addHeader() {
	r.ask("New header", "Write it as Name: value.", "", func(line string) (tea.Cmd, error) {
		name, value, ok := strings.Cut(line, ":")
		if !ok {
			return nil, errors.New("a header needs a colon; write it as Name: value")
		}
		cmd, err := r.setHeader(name, value)
		if err == nil {
			r.lines.Index = toEnd
		}
		return cmd, err
	})
}

func (r *request) copyHeaders() tea.Cmd {
	return r.copy("the headers", flows.EnabledHeaders(r.headerLines()).String())
}

func (r *request) headersPanel(box widget.Rect) panel {
	th, inside, lines := r.th, box.Inside(), r.headerLines()
	const names, reasons = 21, 29
	values := inside.W - 6 - names - reasons - 1
	items := make([][]string, len(lines))
	for i, line := range lines {
		check, name, value := th.Good.Render("[x] "), th.Name, th.Text
		if line.Off {
			check, name, value = th.Faint.Render("[ ] "), th.Faint, th.Faint
		}
		shown, reason := text.Visible(text.Shorten(flows.MaskValue(line.Header, &token.Redactor{}), 200)), th.Faint.Render(line.Reason)
		if line.Fresh {
			shown = "a new UUID"
		}
		if line.Edited && !line.Added {
			reason = th.Warn.Render("edited by you; d undoes it")
		}
		row := widget.Marker(th, r.focus == headersPart && i == r.lines.Index) + check + name.Render(widget.Fit(line.Name, names-1)) + " "
		switch {
		case values >= 16:
			items[i] = []string{row + value.Render(widget.Fit(shown, min(values, 44))) + " " + reason}
		case i == r.lines.Index:
			items[i] = []string{row + value.Render(shown), widget.Pad("", 6+names) + reason}
		default:
			items[i] = []string{row + value.Render(shown)}
		}
	}
	p := partPanel(&r.focus, headersPart, "Headers", box)
	if len(r.edits) > 0 {
		p.Title += ", " + strconv.Itoa(len(r.edits)) + " edited"
	}
	p.Lines, p.Foot = r.lines.View(th, items, inside.H)
	p.wheel = func(delta int) { r.lines.Move(delta, len(lines)) }
	p.click = func(x, y int) tea.Cmd {
		r.setFocus(headersPart)
		if i, ok := r.lines.At(y); ok {
			r.lines.Index = i
			if x >= 2 && x < 5 {
				r.edit(lines[i].Name).Off = !lines[i].Off
			}
		}
		return nil
	}
	return p
}
