package ui

import (
	"context"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (r *request) historyActions() []action {
	entries := r.place.history.entries
	if len(entries) == 0 {
		return nil
	}
	move := func(delta int) { r.place.history.list.Move(delta, len(entries)) }
	move(0)
	e := entries[r.place.history.list.Index]
	return slices.Concat(
		[]action{on("enter", "view", "view this exchange", func() tea.Cmd { return r.view(e) })},
		when(e.draft != nil && !r.job.busy(),
			on("R", "send again", "send this request again", func() tea.Cmd { return r.send(r.draftOf(e)) }),
			on("e", "edit", "load this request to edit it", do(func() {
				r.load(r.draftOf(e))
				r.focus = pathPart
			})),
		),
		moving(move, 5))
}

// draftOf is an entry's request, less the edited headers if it was someone else's.
func (r *request) draftOf(e *entry) flows.Draft {
	draft := *e.draft
	if e.sender != r.sender {
		draft.Edits = nil
	}
	return draft
}

func (r *request) view(e *entry) tea.Cmd {
	response := e.Response
	return start(r.app, &r.opening, func(context.Context) (*widget.Document, error) { return document(response), nil },
		func(doc *widget.Document, _ error) tea.Cmd {
			r.shown, r.focus = e, responsePart
			r.pager.Show(doc)
			return nil
		})
}

func (r *request) historyPanel(box widget.Rect) panel {
	th, inside, entries := r.th, box.Inside(), r.place.history.entries
	items := make([][]string, len(entries))
	for i, e := range entries {
		items[i] = []string{""}
		if i >= r.place.history.list.Index-inside.H && i <= r.place.history.list.Index+inside.H { // the rest are out of sight
			items[i][0] = widget.Marker(th, r.focus == historyPart && i == r.place.history.list.Index) +
				th.Faint.Render(e.Sent.Format(time.TimeOnly)) + " " + widget.Fit(r.status(e, true), 5) +
				text.Visible(text.Shorten(e.Request.Method+" "+flows.APIPath(e.Request.URL), 200))
		}
	}
	p := partPanel(&r.focus, historyPart, "History", box)
	p.Lines, p.Foot = r.place.history.list.View(th, items, inside.H)
	if len(items) == 0 {
		p.Lines = []string{th.Faint.Render("Nothing has been sent yet. ctrl+s sends.")}
	}
	p.wheel = func(delta int) { r.place.history.list.Move(delta, len(entries)) }
	p.click = func(_, y int) tea.Cmd {
		r.setFocus(historyPart)
		if i, ok := r.place.history.list.At(y); ok {
			r.place.history.list.Index = i
		}
		return nil
	}
	return p
}
