package ui

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (r *request) panels(area widget.Rect) []panel {
	if r.link() == nil {
		return []panel{r.emptyPanel(area, "Request", "A request needs a session. Press enter to sign in.")}
	}
	top, area := area.CutTop(3)
	panels := []panel{r.targetPanel(top)}
	r.tall = area.W >= wide && area.H >= 40
	if area.W >= wide {
		left, right := area.CutLeft(min(max(area.W/2, 78), area.W-40))
		headers, left := left.CutTop(min(len(r.headerLines())+3, left.H-6))
		body, past := left.CutTop(left.H / 2)
		return append(panels, r.headersPanel(headers), r.bodyPanel(body), r.historyPanel(past), r.responsePanel(right))
	}

	// A narrow window shows one of three panes, and gives the room to the one in use.
	rows := area.H - 3
	if r.shown != nil && r.focus != r.middle {
		rows = area.H / 4
	} else if r.shown != nil {
		rows = area.H * 2 / 5
	}
	if r.middle == headersPart {
		rows = min(rows, len(r.headerLines())+3)
	}
	box, rest := area.CutTop(max(rows, 3))
	middle := map[requestPart]func(widget.Rect) panel{headersPart: r.headersPanel, bodyPart: r.bodyPanel, historyPart: r.historyPanel}[r.middle](box)
	others := []string{"headers", "body", "history"}
	if size := len(r.editor().Value()); size > 0 {
		others[1] = "body (" + text.Size(int64(size)) + ")"
	}
	middle.Badge = r.th.Faint.Render("tab: " + strings.Join(others, " · "))
	return append(panels, middle, r.responsePanel(rest))
}

func (r *request) targetPanel(box widget.Rect) panel {
	const methods = 9
	th, p := r.th, partPanel(&r.focus, pathPart, "Request", box)
	method := r.method.View(th, methods-1, r.focus == methodPart, "GET")
	if r.focus != methodPart {
		method = th.Title.Render(text.Visible(text.Shorten(strings.ToUpper(r.method.Value()), methods-1)))
	}
	p.Lines = []string{widget.Fit(method, methods) + r.path.View(th, box.Inside().W-methods, r.focus == pathPart, "a path, such as /api/v2.1/…")}
	p.Badge = th.Muted.Render(text.Visible(r.link().session.Settings.BaseURL))
	p.Focused, p.Alarm = r.focus <= pathPart, r.place.form.Env.IsProduction
	p.click = func(x, _ int) tea.Cmd {
		r.focus = pathPart
		if x < methods {
			r.focus = methodPart
		}
		return nil
	}
	return p
}

func (r *request) bodyPanel(box widget.Rect) panel {
	p := partPanel(&r.focus, bodyPart, "Body", box)
	p.click = func(int, int) tea.Cmd {
		r.setFocus(bodyPart)
		return nil
	}
	p.Lines = r.editor().View(r.th, box.Inside(), p.Focused, "No body. Tab here to type or paste one.")
	if body := r.editor().Value(); strings.TrimSpace(body) != "" && !text.IsJSON(body) {
		p.Foot = r.th.Warn.Render("not JSON; sent as it is")
	}
	return p
}
