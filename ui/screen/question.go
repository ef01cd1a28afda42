package screen

import (
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

const maxQuestion = 400

// Confirm asks before something that cannot be undone. No is selected and no letter
// says yes, so neither a doubled enter nor words typed blindly can agree.
func Confirm(title, text string, yes func() Msg) Msg {
	return OpenDialog{&question{title: title, text: text, yes: yes, isGrave: true}}
}

// ConfirmRequest is Confirm for sending a request, whose line stands apart from the reasons to ask.
func ConfirmRequest(title, method, address, reasons string, yes func() Msg) Msg {
	return OpenDialog{&question{title: title, method: method, address: address, text: reasons, yes: yes, isGrave: true}}
}

// Offer asks before something that destroys nothing. Yes is selected.
func Offer(title, text string, yes func() Msg) Msg {
	return OpenDialog{&question{title: title, text: text, yes: yes, isOnYes: true}}
}

type question struct {
	NoTextField
	title, text      string
	method, address  string // of a request, if it is about one
	yes              func() Msg
	isGrave, isOnYes bool
}

func (q *question) Actions() []Action {
	answer := On("enter", "no", "choose no", Close)
	if q.isOnYes {
		answer = On("enter", "yes", "choose yes", closeThen(q.yes))
	}
	return []Action{
		answer,
		Motion("left", "yes", "move to yes", func() { q.isOnYes = true }),
		Motion("right", "no", "move to no", func() { q.isOnYes = false }),
		Motion("tab shift+tab", "", "move the focus to the other answer", func() { q.isOnYes = !q.isOnYes }),
		On("esc", "cancel", "cancel", Close),
	}
}

func (q *question) Panels(th *theme.Theme, area widget.Rect) []Panel {
	yes := button(th, "Yes", q.isOnYes)
	no := button(th, "No", !q.isOnYes)
	width := dialogBox(area, 0).Inside().W

	var lines []string
	if q.address != "" {
		mark := th.Text.Render(text.Visible(q.method)) + " "
		lines = append(widget.Hang(mark, th.Text, q.address, width), "")
	}
	lines = append(lines, widget.Wrap(th.Text, text.Shorten(q.text, maxQuestion), width)...)
	lines = append(lines, "", yes+no)

	click := func(x, y int) Msg {
		switch {
		case y != len(lines)-1 || x >= widget.Width(yes+no):
			return nil
		case x < widget.Width(yes):
			return closeThen(q.yes)()
		}
		return Close()
	}
	pane := widget.Pane{Title: q.title, Lines: lines, Focused: true, Alarm: q.isGrave}
	return []Panel{{Rect: dialogBox(area, len(lines)), Pane: pane, Click: click}}
}

func button(th *theme.Theme, label string, isSelected bool) string {
	style := th.Muted
	if isSelected {
		style = th.Accent
	}
	return widget.Marker(th, isSelected) + style.Render("[ "+label+" ]") + "  "
}
