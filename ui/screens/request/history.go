package request

import (
	"context"
	"slices"
	"time"

	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const maxTargetShown = 200

// ownHistory lists the environment's entries, less the requests of other places, and
// says which of them has the cursor.
func (s *Screen) ownHistory() (entries []*workspace.Entry, selected int) {
	history := &s.workspace.Chosen().History
	for i, entry := range history.Entries {
		if entry.Draft != nil && entry.Sender != s.sender {
			continue
		}
		if i <= history.Selected {
			selected = len(entries)
		}
		entries = append(entries, entry)
	}
	return entries, selected
}

func (s *Screen) moveInHistory(delta int) {
	entries, selected := s.ownHistory()
	if len(entries) > 0 {
		history := &s.workspace.Chosen().History
		history.Selected = slices.Index(history.Entries, entries[max(min(selected+delta, len(entries)-1), 0)])
	}
}

func (s *Screen) historyActions() []screen.Action {
	entries, selected := s.ownHistory()
	if len(entries) == 0 {
		return nil
	}

	entry := entries[selected]
	view := func() screen.Msg { return s.viewEntry(entry, false) }
	sendAgain := func() screen.Msg { return s.send(*entry.Draft) }
	edit := func() screen.Msg {
		s.focus = pathPart
		return screen.Complain(s.load(*entry.Draft))
	}

	return slices.Concat(
		[]screen.Action{screen.On("enter", "view", "view this exchange", view)},
		screen.When(entry.Draft != nil && !s.sending.Busy(),
			screen.On("e", "edit", "load this request to edit it", edit),
			screen.Command("send again the request chosen in the history", sendAgain),
		),
		screen.MoveKeys(s.moveInHistory, listPage),
	)
}

func (s *Screen) viewEntry(entry *workspace.Entry, showsSecrets bool) screen.Msg {
	response := entry.Response
	work := func(context.Context) (answer, error) { return layOut(entry, response, showsSecrets), nil }

	return screen.Start(&s.response.opening, work, func(a answer, _ error) screen.Msg {
		s.env.History.Pinned = entry
		s.showAnswer(a)
		s.focus = responsePart
		return nil
	})
}

func (s *Screen) historyPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	entries, selected := s.ownHistory()

	items := make([][]string, len(entries))
	for i, entry := range entries {
		items[i] = []string{""}
		if inSight := i >= selected-inside.H && i <= selected+inside.H; inSight {
			items[i][0] = widget.Marker(th, s.focus == historyPart && i == selected) + historyLine(th, entry)
		}
	}

	panel := screen.PartPanel(&s.focus, historyPart, "History", box)
	s.history.Index = selected
	panel.Lines, panel.Footer = s.history.View(th, items, inside.H)
	if len(items) == 0 {
		panel.Lines = []string{th.Faint.Render("Nothing has been sent yet. ctrl+s sends.")}
	}

	panel.Wheel = s.moveInHistory
	panel.Click = func(_, y int) screen.Msg {
		s.setFocus(historyPart)
		if i, ok := s.history.At(y); ok {
			s.moveInHistory(i - selected)
		}
		return nil
	}
	return panel
}

func historyLine(th *theme.Theme, entry *workspace.Entry) string {
	sent := th.Faint.Render(entry.Sent.Format(time.TimeOnly))
	status := widget.Fit(statusCode(th, entry), 5)
	if isInDoubt(entry) {
		status += th.Warn.Render("may have been carried out: ")
	}
	return sent + " " + status + text.Visible(text.Shorten(target(entry), maxTargetShown))
}

// target is an entry's method and path.
func target(entry *workspace.Entry) string {
	return entry.Request.Method + " " + finhub.APIPath(entry.Request.URL)
}
