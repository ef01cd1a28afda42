package ui

import (
	"strings"

	"fhauth/ui/widget"
)

// help lists the keys that worked when it was opened.
type help struct {
	*app
	noText
	listed []action
	pager  widget.Pager
}

func (a *app) openHelp() { a.dialog = &help{app: a, listed: a.reachable()} }

func (h *help) actions() []action {
	return append(moving(h.pager.Scroll, 10), on("esc ? q f1 enter", "close", "close", h.closing(nil)))
}

func (h *help) panels(area widget.Rect) []panel {
	const column = 46
	entries := make([]string, len(h.listed))
	for i, a := range h.listed {
		keys := a.key(false)
		if len(a.keys) > 1 {
			keys += " " + action{keys: a.keys[1:]}.key(false)
		}
		entries[i] = h.th.Accent.Render(widget.Pad(strings.TrimSpace(keys), 12)) + " " + a.about
	}
	columns := min(max((area.W-4)/column, 1), 2)
	rows := make([]string, (len(entries)+columns-1)/columns)
	for i, entry := range entries {
		rows[i%len(rows)] += widget.Fit(entry, area.Centre(60*columns, 0).Inside().W/columns)
	}
	box := area.Centre(60*columns, len(rows)+2)
	lines, where := h.pager.View(h.th, rows, box.Inside())
	return []panel{{
		Rect: box, Pane: widget.Pane{Title: "Keys: " + screenTitles[h.current], Foot: where, Lines: lines, Focused: true}, wheel: h.pager.Scroll,
	}}
}
