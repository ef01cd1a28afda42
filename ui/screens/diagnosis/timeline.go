package diagnosis

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// The columns of the timeline. The request has what is left.
const (
	timeWidth   = 9
	statusWidth = 7
	noteWidth   = 16
	minTrack    = 10
	maxTrack    = 40
)

func firstFailure(exchanges []diagnose.Exchange) int {
	return slices.IndexFunc(exchanges, func(e diagnose.Exchange) bool { return e.Failed })
}

type timelineLayout struct{ requestWidth, trackWidth int }

func newTimelineLayout(width int) timelineLayout {
	flexible := width - len("  ") - timeWidth - statusWidth - noteWidth
	track := min(max(flexible/3, minTrack), maxTrack)
	return timelineLayout{requestWidth: flexible - track, trackWidth: track}
}

func (l timelineLayout) row(at, request, status, track, note string) string {
	return widget.Fit(at, timeWidth) + widget.Fit(request, l.requestWidth-1) + " " +
		widget.Fit(status, statusWidth) + widget.Fit(track, l.trackWidth) + " " + note
}

func (s *Screen) timelinePanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	layout := newTimelineLayout(inside.W)
	exchanges := s.result.Exchanges
	failure := firstFailure(exchanges)
	panel := screen.PartPanel(&s.focus, timelinePart, "Timeline", box)

	items := make([][]string, len(exchanges))
	for i, e := range exchanges {
		items[i] = []string{""}
		if inSight := i >= s.timeline.Index-inside.H && i <= s.timeline.Index+inside.H; inSight {
			marker := widget.Marker(th, panel.Focused && i == s.timeline.Index)
			track := lifeTrack(th, e, layout.trackWidth)
			row := layout.row(clock(th, e), request(th, e), status(th, e), track, note(th, e, i == failure))
			items[i][0] = marker + row
		}
	}

	heading := th.Faint.Render("  " + layout.row("UTC", "Request", "Status", "Token life", ""))
	lines, more := s.timeline.View(th, items, inside.H-1)
	panel.Lines = append([]string{heading}, lines...)
	panel.Footer = more
	s.selectByMouse(&panel, timelinePart, &s.timeline, len(items), 1)
	return panel
}

func clock(th *theme.Theme, e diagnose.Exchange) string {
	if e.Time == nil {
		return th.Faint.Render("no time")
	}
	return th.Muted.Render(e.Time.Format(time.TimeOnly))
}

func request(th *theme.Theme, e diagnose.Exchange) string {
	line := strings.TrimSpace(e.Method + " " + e.Path)
	switch {
	case e.Kind != diagnose.RequestExchange:
		line = th.Accent.Render(string(e.Kind))
	case line == "":
		line = th.Faint.Render("request not shown")
	}
	if e.Count > 1 {
		return th.Strong.Render(strconv.Itoa(e.Count)+"× ") + line
	}
	return line
}

func outcomeStyle(th *theme.Theme, e diagnose.Exchange) theme.Style {
	if e.Failed {
		return th.Bad
	}
	return th.Good
}

func status(th *theme.Theme, e diagnose.Exchange) string {
	if e.Status == nil {
		return th.Faint.Render("none")
	}
	return outcomeStyle(th, e).Render(strconv.Itoa(*e.Status))
}

func note(th *theme.Theme, e diagnose.Exchange, isFirstFailure bool) string {
	switch {
	case isFirstFailure:
		return th.Bad.Bold().Render("◂ first failure")
	case len(e.Findings) > 0:
		return th.Muted.Render(e.Findings[0])
	}
	return th.Faint.Render(e.Fingerprint)
}

// lifeTrack draws a token's life from left to right, with a dot where the exchange
// fell in it. The last cell stands for any time after its end.
func lifeTrack(th *theme.Theme, e diagnose.Exchange, width int) string {
	lifetime := e.TokenEnd.Sub(e.TokenStart)
	if e.Time == nil || e.TokenStart.IsZero() || lifetime <= 0 {
		return ""
	}

	lifeCells := width - 2
	dot := outcomeStyle(th, e).Render("●")
	if !e.Time.Before(e.TokenEnd) {
		return th.Line.Render(strings.Repeat("━", lifeCells)) + th.Bad.Render("┫") + dot
	}

	age := max(e.Time.Sub(e.TokenStart), 0)
	cell := min(int(float64(lifeCells)*float64(age)/float64(lifetime)), lifeCells-1)
	return th.Line.Render(strings.Repeat("━", cell)) + dot + th.Line.Render(strings.Repeat("─", lifeCells-cell-1)+"┤")
}

// exchangeDialog shows one exchange of the timeline.
type exchangeDialog struct {
	screen.NoTextField
	diagnosis *diagnose.Diagnosis
	exchange  diagnose.Exchange
	pager     widget.Pager
	tasks     []task
	chosen    int
}

func (s *Screen) openExchange() screen.Msg {
	dialog := &exchangeDialog{diagnosis: s.result, exchange: s.result.Exchanges[s.timeline.Index]}
	dialog.tasks = append([]task{{"close", "close", screen.Close}}, caseTasks(dialog.exchange.Case)...)
	return screen.OpenDialog{Dialog: dialog}
}

func (d *exchangeDialog) Actions() []screen.Action {
	chosen := d.tasks[d.chosen]
	choose := func(delta int) { d.chosen = screen.Cycle(d.chosen, delta, len(d.tasks)) }

	return slices.Concat(
		[]screen.Action{
			screen.On("enter", chosen.label, chosen.about, chosen.run),
			screen.Motion("right tab", "choose", "the next choice", func() { choose(1) }),
			screen.Motion("left shift+tab", "", "the choice before", func() { choose(-1) }),
			screen.On("esc q", "close", "close", screen.Close),
		},
		screen.MoveKeys(d.pager.Scroll, movePage),
	)
}

func (d *exchangeDialog) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	const width, choicesHeight = 110, 2
	lines := d.lines(th, area.Centre(width, 0).Inside().W)
	box := area.Centre(width, len(lines)+2+choicesHeight)
	inside, _ := box.Inside().CutBottom(choicesHeight)

	pane := widget.Pane{Title: "Exchange", Badge: status(th, d.exchange), Focused: true}
	if at := d.exchange.Time; at != nil {
		pane.Title += " at " + text.UTC(*at)
	}
	pane.Lines, pane.Footer = d.pager.View(th, lines, inside)
	pane.Lines = slices.Concat(pane.Lines, []string{"", d.choices(th)})
	return []screen.Panel{{Rect: box, Pane: pane, Wheel: d.pager.Scroll}}
}

func (d *exchangeDialog) choices(th *theme.Theme) string {
	var buttons []string
	for i, t := range d.tasks {
		buttons = append(buttons, widget.Marker(th, i == d.chosen)+th.Strong.Render(t.label))
	}
	return strings.Join(buttons, "   ")
}

func (d *exchangeDialog) lines(th *theme.Theme, width int) (lines []string) {
	for _, finding := range d.diagnosis.Findings {
		if slices.Contains(d.exchange.Findings, finding.ID) {
			lines = append(lines, widget.Finding(th, finding, width)...)
			lines = append(lines, "")
		}
	}
	lines = append(lines, widget.RequestLines(th, d.diagnosis.RequestLines(d.exchange.Case), width)...)
	lines = append(lines, "")
	return append(lines, widget.Wrap(th.Muted, d.diagnosis.AnswerLine(d.exchange.Case), width)...)
}
