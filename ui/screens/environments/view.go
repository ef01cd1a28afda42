package environments

import (
	"slices"
	"strconv"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	minDetailsHeight    = 7
	fullDetailsHeight   = 9
	minComparisonHeight = 12
	tableFrameRows      = 3 // two borders and the heading
	maxURLShown         = 200
)

// Panels draws the table of environments above the selected one's details.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	items := s.tableItems(th, area)
	tableHeight := len(items)*len(items[0]) + tableFrameRows
	top, bottom := area.CutTop(min(tableHeight, area.H-minDetailsHeight))
	panels := []screen.Panel{s.tablePanel(th, top, items)}

	hasRoomToCompare := area.W >= screen.WideWidth && bottom.H >= fullDetailsHeight+minComparisonHeight
	if hasRoomToCompare && s.check.env != s.selected() {
		var comparison widget.Rect
		bottom, comparison = bottom.CutTop(fullDetailsHeight)
		panels = append(panels, s.comparisonPanel(th, comparison))
	}
	return append(panels, s.detailsPanel(th, bottom))
}

// tableItems gives each environment a line, and a second for its URL where that
// has no column but there is room below.
func (s *Screen) tableItems(th *theme.Theme, area widget.Rect) [][]string {
	environments := s.workspace.Environments()
	twoLinesFit := area.H-minDetailsHeight >= 2*len(environments)+tableFrameRows
	checkNeedsRoom := s.check.env == s.selected() && area.H <= 28
	urlBelow := area.W < screen.WideWidth && twoLinesFit && !checkNeedsRoom

	items := make([][]string, len(environments))
	for i, env := range environments {
		selected := i == s.list.Index
		items[i] = []string{widget.Marker(th, selected) + s.row(th, env, selected).line(area.W)}
		if urlBelow {
			items[i] = append(items[i], "    "+th.Faint.Render(address(env)))
		}
	}
	return items
}

func (s *Screen) tablePanel(th *theme.Theme, box widget.Rect, items [][]string) screen.Panel {
	heading := tableRow{"Name", "Base URL", "Token", "Refresh", "Client cert", "Session"}
	lines, more := s.list.View(th, items, box.Inside().H-1)
	lines = append([]string{th.Faint.Render("  " + heading.line(box.W))}, lines...)

	return screen.Panel{
		Rect:  box,
		Pane:  widget.Pane{Title: "Environments", Footer: more, Lines: lines, Focused: true},
		Wheel: s.move,
		Click: func(_, y int) screen.Msg { return s.click(y - 1) },
	}
}

// click selects an environment, or chooses the one that is selected already.
func (s *Screen) click(row int) screen.Msg {
	i, ok := s.list.At(row)
	if !ok {
		return nil
	}
	if i == s.list.Index {
		return s.choose()
	}
	s.move(i - s.list.Index)
	return nil
}

type tableRow struct{ name, url, lifetime, refresh, certificate, state string }

// line lays out the columns that a window's width has room for.
func (r tableRow) line(width int) string {
	line := widget.Fit(r.name, min(12+(width-screen.MinWidth)/4, 20)) + " "
	if width >= screen.WideWidth {
		line += widget.Fit(r.url, min(width-72, 60)) + " "
	}
	line += widget.Fit(r.lifetime, 12) + widget.Fit(r.refresh, 10)
	if width >= 76 {
		line += widget.Fit(r.certificate, 13)
	}
	return line + r.state
}

func (s *Screen) row(th *theme.Theme, env *workspace.Environment, selected bool) tableRow {
	kind := env.Form.Env
	nameStyle := th.Text
	if kind.IsProduction {
		nameStyle = th.Bad
	}
	if selected {
		nameStyle = nameStyle.Bold()
	}

	return tableRow{
		name:        nameStyle.Render(text.Visible(env.Form.Title())),
		url:         th.Muted.Render(address(env)),
		lifetime:    s.lifetime(kind),
		refresh:     refreshRule(kind),
		certificate: certificateRequirement(kind),
		state:       sessionState(th, env),
	}
}

func (s *Screen) lifetime(kind *finhub.Environment) string {
	if kind.IsDemo {
		return text.Span(s.workspace.DemoLifetime())
	}
	shortest, longest := slices.Min(kind.Lifetimes), slices.Max(kind.Lifetimes)
	if shortest == longest {
		return text.Span(shortest)
	}
	return strconv.Itoa(int(shortest.Minutes())) + "-" + strconv.Itoa(int(longest.Minutes())) + " min"
}

func refreshRule(kind *finhub.Environment) string {
	if kind.Refresh.Supported() {
		return "last 10%"
	}
	return "no"
}

func certificateRequirement(kind *finhub.Environment) string {
	words := [...]string{
		finhub.Unused:   "no",
		finhub.Optional: "optional",
		finhub.Expected: "expected",
		finhub.Required: "required",
	}
	return words[kind.ClientCert]
}

func address(env *workspace.Environment) string {
	if env.NeedsDemoServer() {
		return "a server inside this program"
	}
	return text.Visible(text.Shorten(env.Form.BaseURL, maxURLShown))
}

func sessionState(th *theme.Theme, env *workspace.Environment) string {
	active := env.Active()
	switch {
	case env.StoreErr != nil:
		return th.Bad.Render("unreadable")
	case active == nil:
		return th.Faint.Render("none")
	case active.State() == session.Expired:
		return th.Warn.Render("expired")
	case !active.Session.RefusedAt().IsZero():
		return th.Warn.Render("refused")
	}
	return th.Good.Render("signed in")
}

func (s *Screen) detailsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	env := s.selected()
	inside := box.Inside()
	pane := widget.Pane{Title: text.Visible(env.Form.Title()), Alarm: env.Form.Env.IsProduction}
	pane.Badge = th.Accent.Render(":test") + th.Muted.Render(" tries the connection")
	content := s.describe(th, env, inside)

	if s.check.env == env {
		steps := s.check.lines(th, widget.Spinner(s.workspace.Now()), inside.W)
		content = slices.Concat(content, []string{"", widget.Rule(th, "Connection test", inside.W)}, steps)
		if len(content) > inside.H {
			pane.Title = "Connection test: " + pane.Title
			content = steps
		}
	}

	pane.Lines, pane.Footer = s.details.View(th, content, inside)
	if pane.Footer != "" {
		pane.Footer = th.Faint.Render("pgdn scrolls · ") + pane.Footer
	}
	return screen.Panel{Rect: box, Pane: pane, Wheel: s.details.Scroll}
}

func (s *Screen) describe(th *theme.Theme, env *workspace.Environment, box widget.Rect) (lines []string) {
	kind := env.Form.Env
	for _, err := range []error{s.workspace.ConfigErr(), env.StoreErr} {
		if err != nil {
			lines = append(lines, widget.Failure(th, err, box.W)...)
		}
	}
	lines = append(lines, widget.Wrap(th.Text, kind.Summary, box.W)...)
	if warning := env.Form.InsecureWarning(); warning != "" {
		lines = append(lines, widget.Caution(th, warning, box.W)...)
	}

	fact := func(label, value string) {
		lines = append(lines, widget.Hang(th.Faint.Render(widget.Pad(label, 14)), th.Muted, value, box.W)...)
	}
	isWide := box.W >= screen.WideWidth
	repeatsTable := box.H > 5 && !isWide // else the table has the room, and shows these
	if repeatsTable {
		fact("Base URL", address(env))
	}
	if kind.AllowsInsecureTLS {
		fact("Server cert", "optional, and its check can be switched off")
	} else {
		fact("Server cert", "always checked; plain HTTP only to this machine")
	}
	if repeatsTable {
		fact("Client cert", certificateRequirement(kind))
	}
	fact("IP allow-list", kind.AllowList)
	if kind.Refresh == finhub.Assumed && !env.Form.Route().IsV21() {
		fact("Refresh", "not documented; assumed to work as in Integration")
	}
	if env.Configured.Name != kind.Kind {
		fact("Behaves like", kind.Title)
	}
	if box.H >= 12 || isWide {
		fact("Signs in at", env.Form.Route().Path)
		fact("Then sends", strings.Join(env.Form.HeaderNames(), ", "))
	}
	return lines
}
