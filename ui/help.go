package ui

import (
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	helpColumnWidth    = 68
	minHelpColumnWidth = 46
	helpKeysWidth      = 13
	helpPage           = 10
)

// help lists the keys that worked when it was opened.
type help struct {
	screen.NoTextField
	groups []keyGroup
	pager  widget.Pager
}

type keyGroup struct {
	title   string
	actions []screen.Action
}

func (m *model) openHelp() screen.Msg {
	own := keyGroup{title: m.current.Title()}
	moving := keyGroup{title: "Moving"}
	everywhere := keyGroup{title: "Everywhere"}
	rare := keyGroup{title: "In the palette"}

	screensOwn := len(withoutTakenKeys(m.front().Actions()))
	for i, action := range m.workingActions() {
		group := &own
		switch {
		case len(action.Keys) == 0:
			group = &rare
		case i >= screensOwn:
			group = &everywhere
		case action.OnlyMoves:
			group = &moving
		}
		group.actions = append(group.actions, action)
	}
	return screen.OpenDialog{Dialog: &help{groups: []keyGroup{own, moving, everywhere, rare}}}
}

func (h *help) Actions() []screen.Action {
	closeKey := screen.On("esc q", "close", "close", screen.Close)
	return append(screen.MoveKeys(h.pager.Scroll, helpPage), closeKey)
}

func (h *help) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	columns := min(max(area.Inside().W/minHelpColumnWidth, 1), 2)
	width := area.Centre(helpColumnWidth*columns, 0).Inside().W / columns

	rows := groupLines(th, h.groups, width)
	if columns == 2 {
		half := len(h.groups) / 2
		rows = sideBySide(groupLines(th, h.groups[:half], width-2), groupLines(th, h.groups[half:], width), width)
	}

	box := area.Centre(helpColumnWidth*columns, len(rows)+2)
	pane := widget.Pane{Title: "Keys", Focused: true}
	pane.Lines, pane.Footer = h.pager.View(th, rows, box.Inside())
	return []screen.Panel{{Rect: box, Pane: pane, Wheel: h.pager.Scroll}}
}

func groupLines(th *theme.Theme, groups []keyGroup, width int) (lines []string) {
	for _, group := range groups {
		if len(group.actions) > 0 {
			lines = append(lines, "", widget.Rule(th, group.title, width))
		}
		for _, action := range group.actions {
			keys := th.Accent.Render(widget.Pad(firstTwoKeys(action), helpKeysWidth))
			lines = append(lines, widget.Hang(keys+" ", th.Text, action.About, width)...)
		}
	}
	return lines[1:]
}

func sideBySide(left, right []string, leftWidth int) []string {
	rows := make([]string, max(len(left), len(right)))
	copy(rows, left)
	for i, line := range right {
		rows[i] = widget.Pad(rows[i], leftWidth) + line
	}
	return rows
}

func firstTwoKeys(action screen.Action) string {
	if len(action.Keys) == 0 {
		return ":"
	}

	keys := screen.KeyName(action.Keys[0])
	if len(action.Keys) > 1 {
		keys += " " + screen.KeyName(action.Keys[1])
	}
	return keys
}
