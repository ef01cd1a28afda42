package request

import (
	"strings"

	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	methodWidth      = 9
	minLeftWidth     = 78
	minResponseWidth = 40
	tallHeight       = 40 // from here on, the exchange's headers are shown unasked
)

// Panels draws the method and path above the other parts.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	if s.workspace.Active() == nil {
		return []screen.Panel{screen.EmptyPanel(th, area, "Request", "A request needs a session. Press enter to sign in.")}
	}

	top, area := area.CutTop(3)
	isWide := area.W >= screen.WideWidth
	s.response.roomForHeaders = isWide && area.H >= tallHeight

	panels := []screen.Panel{s.targetPanel(th, top)}
	if isWide {
		return append(panels, s.widePanels(th, area)...)
	}
	return append(panels, s.narrowPanels(th, area)...)
}

func (s *Screen) headersHeight() int { return len(s.headerLines()) + 3 }

func (s *Screen) widePanels(th *theme.Theme, area widget.Rect) []screen.Panel {
	left, right := area.CutLeft(min(max(area.W/2, minLeftWidth), area.W-minResponseWidth))
	headers, left := left.CutTop(min(s.headersHeight(), left.H-6))
	body, history := left.CutTop(left.H / 2)

	return []screen.Panel{
		s.headersPanel(th, headers),
		s.bodyPanel(th, body),
		s.historyPanel(th, history),
		s.responsePanel(th, right),
	}
}

// narrowPanels shows one of three panes, and gives the room to the one in use.
func (s *Screen) narrowPanels(th *theme.Theme, area widget.Rect) []screen.Panel {
	height := area.H / 4
	switch {
	case s.response.entry == nil:
		height = area.H - 3
	case s.focus == s.middlePart:
		height = area.H * 2 / 5
	}
	if s.middlePart == headersPart {
		height = min(height, s.headersHeight())
	}
	box, rest := area.CutTop(max(height, 3))

	var middle screen.Panel
	switch s.middlePart {
	case bodyPart:
		middle = s.bodyPanel(th, box)
	case historyPart:
		middle = s.historyPanel(th, box)
	default:
		middle = s.headersPanel(th, box)
	}

	body := "body"
	if size := len(s.editor().Value()); size > 0 {
		body += " (" + text.Size(int64(size)) + ")"
	}
	middle.Badge = th.Faint.Render("tab: headers · " + body + " · history")
	return []screen.Panel{middle, s.responsePanel(th, rest)}
}

func (s *Screen) targetPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	method := th.Title.Render(text.Visible(text.Shorten(strings.ToUpper(s.method.Value()), methodWidth-1)))
	if s.focus == methodPart {
		method = s.method.View(th, methodWidth-1, true, "GET")
	}
	path := s.path.View(th, box.Inside().W-methodWidth, s.focus == pathPart, "a path, such as /api/v2.1/…")

	pane := widget.Pane{
		Title:   "Request",
		Badge:   th.Muted.Render(text.Visible(s.workspace.Active().Session.Settings.BaseURL)),
		Lines:   []string{widget.Fit(method, methodWidth) + path},
		Focused: s.focus == methodPart || s.focus == pathPart,
		Alarm:   s.workspace.Chosen().Form.Env.IsProduction,
	}
	click := func(x, _ int) screen.Msg {
		s.focus = pathPart
		if x < methodWidth {
			s.focus = methodPart
		}
		return nil
	}
	return screen.Panel{Rect: box, Pane: pane, Click: click}
}

func (s *Screen) bodyPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	panel := screen.PartPanel(&s.focus, bodyPart, "Body", box)
	panel.Lines = s.editor().View(th, box.Inside(), panel.Focused, "No body. Tab here to type or paste one.")
	if body := s.editor().Value(); strings.TrimSpace(body) != "" && !text.IsJSON(body) {
		panel.Footer = th.Warn.Render("not JSON; sent as it is")
	}

	panel.Click = func(int, int) screen.Msg {
		s.setFocus(bodyPart)
		return nil
	}
	return panel
}
