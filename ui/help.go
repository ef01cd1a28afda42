package ui

import (
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	helpColumnWidth    = 60
	minHelpColumnWidth = 46
	helpKeysWidth      = 12
	helpPage           = 10
)

// help lists the keys that worked when it was opened.
type help struct {
	screen.NoTextField
	title  string
	listed []screen.Action
	pager  widget.Pager
}

func (m *model) openHelp() screen.Msg {
	return screen.OpenDialog{Dialog: &help{title: "Keys: " + m.current.Title(), listed: m.workingActions()}}
}

func (h *help) Actions() []screen.Action {
	closeKey := screen.On("esc ? q f1 enter", "close", "close", screen.Close)
	return append(screen.MoveKeys(h.pager.Scroll, helpPage), closeKey)
}

func (h *help) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	columns := min(max(area.Inside().W/minHelpColumnWidth, 1), 2)
	rows := make([]string, (len(h.listed)+columns-1)/columns)
	box := area.Centre(helpColumnWidth*columns, len(rows)+2)

	for i, action := range h.listed {
		entry := th.Accent.Render(widget.Pad(firstTwoKeys(action), helpKeysWidth)) + " " + action.About
		rows[i%len(rows)] += widget.Fit(entry, box.Inside().W/columns)
	}

	pane := widget.Pane{Title: h.title, Focused: true}
	pane.Lines, pane.Footer = h.pager.View(th, rows, box.Inside())
	return []screen.Panel{{Rect: box, Pane: pane, Wheel: h.pager.Scroll}}
}

func firstTwoKeys(action screen.Action) string {
	keys := screen.KeyName(action.Keys[0])
	if len(action.Keys) > 1 {
		keys += " " + screen.KeyName(action.Keys[1])
	}
	return keys
}
