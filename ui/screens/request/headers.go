package request

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// The columns of the header pane.
const (
	checkboxStart = 2
	checkboxEnd   = 5
	nameStart     = 6
	nameWidth     = 21
	reasonWidth   = 29
	minValueWidth = 16 // beside a reason
	maxValueWidth = 44
	maxValueShown = 200
)

func (s *Screen) headerLines() []flows.HeaderLine {
	active := s.workspace.Active()
	return active.Client.HeaderLines(active.Session, flows.Draft{Path: s.path.Value(), Edits: s.edits})
}

func isEditOf(name string) func(flows.HeaderEdit) bool {
	return func(edit flows.HeaderEdit) bool { return strings.EqualFold(edit.Name, name) }
}

// editOf gives the user's edit of a header, which it starts if there is none.
func (s *Screen) editOf(name string) *flows.HeaderEdit {
	if !slices.ContainsFunc(s.edits, isEditOf(name)) {
		s.edits = append(s.edits, flows.HeaderEdit{Name: name})
	}
	return &s.edits[slices.IndexFunc(s.edits, isEditOf(name))]
}

func (s *Screen) headerActions() []screen.Action {
	lines := s.headerLines()
	s.headers.Move(0, len(lines)) // another path may have fewer headers
	move := func(delta int) {
		s.headers.Move(delta, len(lines))
		s.answerFirst = false
	}

	line := lines[s.headers.Index]
	isEdited := slices.ContainsFunc(s.edits, isEditOf(line.Name))
	revert := screen.Do(func() { s.edits = slices.DeleteFunc(s.edits, isEditOf(line.Name)) })
	askToRevert := func() screen.Msg {
		return screen.Confirm("Revert the header?", "Your change to "+line.Name+" will be lost.", revert)
	}

	return slices.Concat(
		[]screen.Action{
			screen.On("space", "on/off", "switch this header on or off", screen.Do(func() { s.switchHeader(line) })),
			screen.On("enter e", "edit", "edit this header's value", func() screen.Msg { return s.editHeader(line) }),
			screen.On("a", "add", "add a header", s.addHeader),
		},
		screen.When(isEdited, screen.On("d", "revert", "revert your change to this header", askToRevert)),
		screen.MoveKeys(move, listPage),
	)
}

func (s *Screen) switchHeader(line flows.HeaderLine) { s.editOf(line.Name).Off = !line.Off }

func (s *Screen) setHeader(name, value string) error {
	header := transport.Header{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)}
	if err := header.Check(); err != nil {
		return err
	}
	*s.editOf(header.Name) = flows.HeaderEdit{Name: header.Name, Value: &header.Value}
	return nil
}

func (s *Screen) editHeader(line flows.HeaderLine) screen.Msg {
	prompt := screen.Prompt{
		Title: line.Name,
		Hint:  text.Sentence(line.Reason) + " ctrl+u clears the value.",
		Value: line.Value,
		Accept: func(value string) (screen.Msg, error) {
			if value == line.Value {
				return nil, nil // left alone, it still follows a refresh
			}
			return nil, s.setHeader(line.Name, value)
		},
	}
	if redact.IsSecretName(line.Name) {
		prompt.Hide = hideCredential
	}
	return screen.Ask(prompt)
}

func hideCredential(value string) (start, end int) {
	credential := strings.TrimPrefix(value, "Bearer ")
	return len(value) - len(credential), len(value)
}

func (s *Screen) addHeader() screen.Msg {
	accept := func(line string) (screen.Msg, error) {
		name, value, ok := strings.Cut(line, ":")
		if !ok {
			return nil, errors.New("a header needs a colon; write it as Name: value")
		}
		if err := s.setHeader(name, value); err != nil {
			return nil, err
		}
		s.headers.Index = screen.ToEnd
		return nil, nil
	}
	return screen.Ask(screen.Prompt{Title: "New header", Hint: "Write it as Name: value.", Accept: accept})
}

func (s *Screen) copyHeaders() screen.Msg {
	return screen.Copy{What: "the headers", Text: flows.EnabledHeaders(s.headerLines()).String()}
}

func (s *Screen) headersPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	lines := s.headerLines()
	items := make([][]string, len(lines))
	for i, line := range lines {
		items[i] = s.headerItem(th, line, i == s.headers.Index, inside.W)
	}

	panel := screen.PartPanel(&s.focus, headersPart, "Headers", box)
	if len(s.edits) > 0 {
		panel.Title += ", " + strconv.Itoa(len(s.edits)) + " edited"
	}
	if names := headerNames(th, lines, inside.W); inside.H <= len(names) {
		panel.Lines = names
		panel.Click = s.focusOnClick(headersPart)
		return panel
	}
	panel.Lines, panel.Footer = s.headers.View(th, items, inside.H)

	panel.Wheel = func(delta int) { s.headers.Move(delta, len(lines)) }
	panel.Click = func(x, y int) screen.Msg {
		s.setFocus(headersPart)
		if i, ok := s.headers.At(y); ok {
			s.headers.Index = i
			if x >= checkboxStart && x < checkboxEnd {
				s.switchHeader(lines[i])
			}
		}
		return nil
	}
	return panel
}

// headerNames lists the headers that are sent, for a pane with no room for their values.
func headerNames(th *theme.Theme, headers []flows.HeaderLine, width int) []string {
	lines := []string{""}
	for _, header := range headers {
		if header.Off {
			continue
		}

		name := th.Name.Render(header.Name)
		last := &lines[len(lines)-1]
		switch {
		case *last == "":
			*last = name
		case widget.Width(*last+"  "+name) <= width:
			*last += "  " + name
		default:
			lines = append(lines, name)
		}
	}
	return lines
}

// headerItem draws a header with its reason beside it or, where that does not
// fit, under the one that has the cursor.
func (s *Screen) headerItem(th *theme.Theme, line flows.HeaderLine, selected bool, width int) []string {
	checkbox := th.Good.Render("[x] ")
	nameStyle := th.Name
	valueStyle := th.Text
	if line.Off {
		checkbox = th.Faint.Render("[ ] ")
		nameStyle = th.Faint
		valueStyle = th.Faint
	}

	value := text.Visible(text.Shorten(new(redact.Redactor).Header(line.Name, line.Value), maxValueShown))
	if line.PerRequest {
		value = "a new UUID"
	}
	reason := th.Faint.Render(line.Reason)
	if line.Edited && !line.Added {
		reason = th.Warn.Render("edited by you; d reverts it")
	}

	row := widget.Marker(th, selected && s.focus == headersPart) + checkbox
	row += nameStyle.Render(widget.Fit(line.Name, nameWidth-1)) + " "
	valueWidth := width - nameStart - nameWidth - reasonWidth - 1
	switch {
	case valueWidth >= minValueWidth:
		return []string{row + valueStyle.Render(widget.Fit(value, min(valueWidth, maxValueWidth))) + " " + reason}
	case selected && s.focus == headersPart:
		return []string{row + valueStyle.Render(value), widget.Pad("", nameStart+2) + reason}
	}
	return []string{row + valueStyle.Render(value)}
}
