package ui

import (
	"slices"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (r *request) responseActions() []action {
	e := r.shown
	if e == nil {
		return nil
	}
	again := func(direction int) func() { return func() { r.found(r.pager.Next(direction)) } }
	return slices.Concat(
		when(e.Response != nil && len(e.Response.Body) > 0,
			on("y", "copy response", "copy the response's body", func() tea.Cmd { return r.copy("the response", string(e.Response.Body)) }),
			on("/", "search", "search the response", do(r.askSearch)),
		),
		when(r.pager.Query() != "", motion("n", "next", "the next match", again(1)), motion("N", "", "the match before", again(-1))),
		[]action{on("h", "headers", "show or hide the exchange's headers", do(func() {
			r.details = new(!r.showsDetails())
			r.pager.Scroll(-toEnd)
		}))},
		when(r.focus != bodyPart, paging(r.pager.Scroll, r.page)...),
	)
}

func (r *request) askSearch() {
	r.ask("Search the response", "Letter case does not count. n and N then go from match to match.", "", func(query string) (tea.Cmd, error) {
		r.focus = responsePart
		r.found(r.pager.Search(query) || query == "")
		return nil, nil
	})
}

func (r *request) found(ok bool) {
	if !ok {
		r.warn("The response does not hold “" + text.Shorten(r.pager.Query(), 40) + "”.")
	}
}

func (r *request) showsDetails() bool {
	if r.details != nil {
		return *r.details
	}
	return r.tall
}

// status is an entry's outcome, in full or as a code.
func (r *request) status(e *entry, short bool) string {
	style := r.th.Good
	if e.failed {
		style = r.th.Bad
	}
	switch {
	case e.Response == nil && short:
		return style.Render("fail")
	case e.Response == nil:
		return style.Render("no answer")
	case short:
		return style.Render(strconv.Itoa(e.Response.Status))
	}
	return style.Bold().Render(e.Response.StatusLine())
}

// badge is an entry's status, with its time and its size as far as they fit.
func (r *request) badge(e *entry, width int) string {
	status, figures := r.status(e, false), ""
	for _, figure := range []string{text.Elapsed(e.Timings.Total), text.Size(int64(e.size))} {
		if widget.Width(status+figures+" · "+figure) > width {
			break
		}
		figures += " · " + figure
	}
	return status + r.th.Muted.Render(figures)
}

func (r *request) responsePanel(box widget.Rect) panel {
	th, inside, e := r.th, box.Inside(), r.shown
	r.page = inside.H
	p := partPanel(&r.focus, responsePart, "Response", box)
	p.wheel = func(delta int) { r.pager.Scroll(3 * delta) }
	if e == nil {
		p.Lines = widget.Wrap(th.Muted, "Press enter to send. ctrl+o lists known endpoints.", inside.W)
	} else {
		p.Badge = r.badge(e, box.W-len(p.Title)-7) // less the corners, and the spaces around both
		if e.draft == nil || e.draft.Path != r.path.Value() || !strings.EqualFold(e.draft.Method, r.method.Value()) {
			p.Title = widget.Clip("Response to "+text.Visible(e.Request.Method+" "+flows.APIPath(e.Request.URL)), box.W-widget.Width(p.Badge)-8)
		}
		var where string
		p.Lines, where = r.pager.View(th, r.preface(e, inside.W), inside)
		p.Foot = where
		if !r.showsDetails() && widget.Width(e.Timings.String()+where)+10 < box.W {
			p.Foot = strings.TrimSpace(th.Faint.Render(e.Timings.String()) + "  " + where)
		}
	}
	if r.job.busy() {
		p.Badge = th.Accent.Render(r.spinner() + " waiting; esc cancels")
	}
	return p
}

// preface is what stands above the body: the explanation, then the headers.
func (r *request) preface(e *entry, width int) []string {
	th := r.th
	lines := widget.Findings(th, e.findings, width)
	note := func(applies bool, note string) {
		if applies {
			lines = append(lines, widget.Caution(th, note, width)...)
		}
	}
	note(e.dropped, "The body is no longer kept. Send the request again to see it.")
	note(e.Response != nil && e.Response.Clipped, "Only the first "+text.Size(int64(e.size))+" is shown. fhauth request streams any size.")
	if r.showsDetails() || e.draft == nil {
		lines = append(lines, requestLines(th, e.Request, width)...)
		lines = append(lines, "")
		if e.Response != nil {
			lines = append(lines, r.status(e, false))
			lines = append(lines, headerBlock(th, e.Response.Headers, width)...)
		}
		lines = append(lines, widget.Wrap(th.Faint, e.Timings.String(), width)...)
	}
	if e.Response != nil && e.size == 0 {
		return append(lines, th.Faint.Render("The body is empty."))
	}
	if len(lines) > 0 {
		lines = append(lines, "")
	}
	return lines
}
