package request

import (
	"strings"

	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const methodWidth = 9

func (s *Screen) targetPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	method := th.Title.Render(text.Visible(text.Shorten(s.method, methodWidth-1)))
	if s.focus == methodPart {
		method = th.Cursor.Render("‹" + text.Visible(text.Shorten(s.method, methodWidth-2)) + "›")
	}
	path := s.path.View(th, box.Inside().W-methodWidth, s.focus == pathPart, "a path, such as /api/v2.1/…")

	pane := widget.Pane{
		Title:   "Request",
		Badge:   th.Muted.Render(text.Visible(s.workspace.Active().Session.Settings.BaseURL)),
		Lines:   []string{widget.Fit(method, methodWidth) + path},
		Focused: s.focus == methodPart || s.focus == pathPart,
		Alarm:   s.workspace.Chosen().Form.Env.IsProduction,
	}
	pane.Footer = th.Faint.Render("shift+tab: method · ctrl+p: your own client, curl")
	if s.focus != pathPart {
		pane.Footer = th.Faint.Render("ctrl+p: your own client, curl")
	}

	click := func(x, _ int) screen.Msg {
		s.setFocus(pathPart)
		if x < methodWidth {
			s.focus = methodPart
		}
		return nil
	}
	return screen.Panel{Rect: box, Pane: pane, Click: click}
}

func (s *Screen) bodyPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	panel := screen.PartPanel(&s.focus, bodyPart, "Body", box)
	panel.Lines = s.editor().View(th, box.Inside(), panel.Focused, "No body. Tab here to type one.")
	if body := s.editor().Value(); strings.TrimSpace(body) != "" && !text.IsJSON(body) {
		panel.Footer = th.Warn.Render("not JSON; sent as it is")
	}

	panel.Click = s.focusOnClick(bodyPart)
	return panel
}

func (s *Screen) focusOnClick(target part) func(x, y int) screen.Msg {
	return func(int, int) screen.Msg {
		s.setFocus(target)
		return nil
	}
}
