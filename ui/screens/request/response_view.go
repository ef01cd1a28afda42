package request

import (
	"net/http"
	"strconv"
	"strings"

	"fhauth/flows/workspace"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	wheelRows = 3
	// titleFrame is what a pane's top border takes beside its title and its badge.
	titleFrame = 7
)

func (s *Screen) responsePanel(th *theme.Theme, box widget.Rect) screen.Panel {
	view := &s.response
	panel := screen.PartPanel(&s.focus, responsePart, "Response", box)
	panel.Wheel = func(delta int) { view.pager.Scroll(wheelRows * delta) }
	if view.entry == nil {
		panel.Lines = widget.Wrap(th.Muted, "enter in the path sends. ctrl+o finds an endpoint.", box.Inside().W)
	} else {
		s.drawEntry(th, &panel)
	}

	if s.sending.Busy() {
		panel.Badge = th.Accent.Render(widget.Spinner(s.workspace.Now()) + " waiting; esc stops")
	}
	return panel
}

func (s *Screen) drawEntry(th *theme.Theme, panel *screen.Panel) {
	view := &s.response
	entry := view.entry

	panel.Badge = badge(th, entry, panel.W-len(panel.Title)-titleFrame)
	if !s.isDraftOf(entry) {
		room := panel.W - widget.Width(panel.Badge) - titleFrame - 1
		method, path, _ := strings.Cut(text.Visible(target(entry)), " ")
		lead := "Response to " + method + " "
		panel.Title = widget.Clip(lead+widget.ClipStart(path, room-widget.Width(lead)), room)
	}

	inside := panel.Inside()
	offer := view.offer(th, inside)
	inside.H -= len(offer)
	view.pageHeight = inside.H
	panel.Lines, panel.Footer = view.pager.View(th, view.preface(th, inside.W), inside)
	panel.Lines = append(panel.Lines, make([]string, max(inside.H-len(panel.Lines), 0))...)
	panel.Lines = append(panel.Lines, offer...)

	if count := view.pager.MatchCount(); count != "" {
		panel.Footer = strings.TrimSpace(th.Accent.Render(count) + "  " + panel.Footer)
	}
	if view.masked != "" && !view.showsSecrets && !s.Typing() {
		panel.Footer = strings.TrimSpace(th.Muted.Render("m shows secrets") + "  " + panel.Footer)
	}
	timings := entry.Timings.String()
	timingsFit := widget.Width(timings+panel.Footer)+10 < panel.W
	if timingsFit && !view.showsHeaders() {
		panel.Footer = strings.TrimSpace(th.Faint.Render(timings) + "  " + panel.Footer)
	}
}

// isDraftOf reports that the screen still has the method and path that an entry was sent with.
func (s *Screen) isDraftOf(entry *workspace.Entry) bool {
	if entry.Draft == nil {
		return false
	}
	return entry.Draft.Path == s.path.Value() && strings.EqualFold(entry.Draft.Method, s.method)
}

func statusStyle(th *theme.Theme, entry *workspace.Entry) theme.Style {
	if entry.Failed {
		return th.Bad
	}
	return th.Good
}

func statusCode(th *theme.Theme, entry *workspace.Entry) string {
	if entry.Response == nil && isInDoubt(entry) {
		return th.Warn.Render("?")
	}
	if entry.Response == nil {
		return statusStyle(th, entry).Render("fail")
	}
	return statusStyle(th, entry).Render(strconv.Itoa(entry.Response.Status))
}

func statusLine(th *theme.Theme, entry *workspace.Entry) string {
	if entry.Response == nil {
		return statusStyle(th, entry).Render("no answer")
	}
	return statusStyle(th, entry).Bold().Render(entry.Response.StatusLine())
}

// badge is an entry's status, with its time and its size as far as they fit.
func badge(th *theme.Theme, entry *workspace.Entry, width int) string {
	status := statusLine(th, entry)
	var figures string
	for _, figure := range []string{text.Elapsed(entry.Timings.Total), text.Size(int64(entry.BodySize))} {
		if widget.Width(status+figures+" · "+figure) > width {
			break
		}
		figures += " · " + figure
	}
	return status + th.Muted.Render(figures)
}

// preface is what stands above the body: the explanation, then the headers.
func (v *responseView) preface(th *theme.Theme, width int) []string {
	entry := v.entry
	answered := entry.Response != nil

	var lines []string
	if isInDoubt(entry) && entry.Failure == nil { // a failure's finding says it
		lines = widget.Caution(th, checkFirst, width)
	}
	lines = append(lines, widget.Findings(th, entry.Findings, width)...)
	if v.hasStatus(http.StatusUnauthorized) {
		lines = append(lines, widget.Wrap(th.Muted, howToSignInAgain, width)...)
	}
	if entry.BodyDropped {
		lines = append(lines, widget.Caution(th, "The body is no longer kept. Send the request again to see it.", width)...)
	}
	if answered && entry.Response.Truncated {
		note := "Only the first " + text.Size(int64(entry.BodySize)) + " is shown. The request command takes any size."
		lines = append(lines, widget.Caution(th, note, width)...)
	}
	if v.showsHeaders() || entry.Draft == nil {
		lines = append(lines, exchangeLines(th, entry, width)...)
	}

	switch {
	case answered && entry.BodySize == 0:
		return append(lines, th.Faint.Render("The body is empty."))
	case answered && !entry.BodyDropped && entry.Response.NotText() != "":
		note := "The body is " + text.Size(int64(entry.BodySize)) + " of " + entry.Response.NotText() +
			". To save it, press ctrl+p and type “save”."
		return append(lines, widget.Wrap(th.Muted, note, width)...)
	case len(lines) > 0:
		return append(lines, "")
	}
	return nil
}

func exchangeLines(th *theme.Theme, entry *workspace.Entry, width int) []string {
	lines := append(widget.Request(th, entry.Request, width), "")
	if entry.Response != nil {
		lines = append(lines, statusLine(th, entry))
		lines = append(lines, widget.Headers(th, entry.Response.Headers, width)...)
	}
	return append(lines, widget.Wrap(th.Faint, entry.Timings.String(), width)...)
}
