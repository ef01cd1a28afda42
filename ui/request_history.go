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
	entries := r.place.history
	if len(entries) == 0 {
		return nil
	}
	move := func(delta int) { r.past.Move(delta, len(entries)) }
	move(0)
	e := entries[r.past.Index]
	return slices.Concat(
		[]action{on("enter", "view", "view this exchange", func() tea.Cmd { return r.view(e) })},
		when(e.draft != nil && !r.job.busy(),
			on("R", "send again", "send this request again", func() tea.Cmd {
				r.load(*e.draft)
				return r.send()
			}),
			on("e", "edit", "load this request to edit it", do(func() {
				r.load(*e.draft)
				r.focus = pathPart
			})),
		),
		moving(move, 5))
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
	th, inside, entries := r.th, box.Inside(), r.place.history
	items := make([][]string, len(entries))
	for i, e := range entries {
		items[i] = []string{""}
		if i >= r.past.Index-inside.H && i <= r.past.Index+inside.H { // the rest are out of sight
			items[i][0] = widget.Marker(th, r.focus == historyPart && i == r.past.Index) +
				th.Faint.Render(e.Sent.Format(time.TimeOnly)) + " " + widget.Fit(r.status(e, true), 5) +
				text.Visible(text.Shorten(e.Request.Method+" "+flows.APIPath(e.Request.URL), 200))
		}
	}
	p := r.partPanel(historyPart, "History", box)
	if p.Lines, p.Foot = r.past.View(th, items, inside.H); len(items) == 0 {
		p.Lines = []string{th.Faint.Render("Nothing has been sent yet. ctrl+s sends.")}
	}
	p.wheel = func(delta int) { r.past.Move(delta, len(entries)) }
	p.click = func(_, y int) tea.Cmd {
		r.setFocus(historyPart)
		if i, ok := r.past.At(y); ok {
			r.past.Index = i
		}
		return nil
	}
	return p
}
