package request

import (
	"context"
	"slices"
	"time"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const maxTargetShown = 200

func (s *Screen) moveInHistory(delta int) {
	history := &s.workspace.Chosen().History
	history.Selected = max(min(history.Selected+delta, len(history.Entries)-1), 0)
}

func (s *Screen) historyActions() []screen.Action {
	history := &s.workspace.Chosen().History
	if len(history.Entries) == 0 {
		return nil
	}

	entry := history.Entries[history.Selected]
	view := func() screen.Msg { return s.viewEntry(history, entry) }
	sendAgain := func() screen.Msg { return s.send(s.draftOf(entry)) }
	edit := func() screen.Msg {
		s.focus = pathPart
		return screen.Complain(s.load(s.draftOf(entry)))
	}

	return slices.Concat(
		[]screen.Action{screen.On("enter", "view", "view this exchange", view)},
		screen.When(entry.Draft != nil && !s.sending.Busy(),
			screen.On("R", "send again", "send this request again", sendAgain),
			screen.On("e", "edit", "load this request to edit it", edit),
		),
		screen.MoveKeys(s.moveInHistory, listPage),
	)
}

// draftOf is an entry's request, less the edited headers if it was someone else's.
func (s *Screen) draftOf(entry *workspace.Entry) flows.Draft {
	draft := *entry.Draft
	if entry.Sender != s.sender {
		draft.Edits = nil
	}
	return draft
}

func (s *Screen) viewEntry(history *workspace.History, entry *workspace.Entry) screen.Msg {
	response := entry.Response
	layOut := func(context.Context) (*widget.Document, error) { return document(response), nil }

	return screen.Start(&s.response.opening, layOut, func(body *widget.Document, _ error) screen.Msg {
		history.Pinned = entry
		s.showEntry(entry, body)
		s.focus = responsePart
		return nil
	})
}

func (s *Screen) historyPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	history := &s.workspace.Chosen().History

	items := make([][]string, len(history.Entries))
	for i, entry := range history.Entries {
		items[i] = []string{""}
		if inSight := i >= history.Selected-inside.H && i <= history.Selected+inside.H; inSight {
			marker := widget.Marker(th, s.focus == historyPart && i == history.Selected)
			items[i][0] = marker + historyLine(th, entry)
		}
	}

	panel := screen.PartPanel(&s.focus, historyPart, "History", box)
	s.history.Index = history.Selected
	panel.Lines, panel.Footer = s.history.View(th, items, inside.H)
	if len(items) == 0 {
		panel.Lines = []string{th.Faint.Render("Nothing has been sent yet. ctrl+s sends.")}
	}

	panel.Wheel = s.moveInHistory
	panel.Click = func(_, y int) screen.Msg {
		s.setFocus(historyPart)
		if i, ok := s.history.At(y); ok {
			history.Selected = i
		}
		return nil
	}
	return panel
}

func historyLine(th *theme.Theme, entry *workspace.Entry) string {
	sent := th.Faint.Render(entry.Sent.Format(time.TimeOnly))
	return sent + " " + widget.Fit(statusCode(th, entry), 5) + text.Visible(text.Shorten(target(entry), maxTargetShown))
}

// target is an entry's method and path.
func target(entry *workspace.Entry) string {
	return entry.Request.Method + " " + finhub.APIPath(entry.Request.URL)
}
