package request

import (
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	catalogueStaysWidth = 140
	tallHeight          = 40 // from here on, the exchange's headers are shown unasked

	minRequestWidth     = 44
	focusedRequestWidth = 78 // enough for a header's reason beside its value
	minResponseWidth    = 36

	border        = 2
	minPaneHeight = 1 + border
)

// Panels draws the method and path above the other parts.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	s.width = area.W
	if s.workspace.Active() == nil {
		return s.signedOutPanels(th, area)
	}

	top, area := area.CutTop(minPaneHeight)
	panels := []screen.Panel{s.targetPanel(th, top)}
	isWide := area.W >= screen.WideWidth
	s.response.roomForHeaders = isWide && area.H >= tallHeight

	switch {
	case s.focus == cataloguePart:
		return append(panels, s.browsingPanels(th, area)...)
	case s.zoomed:
		return append(panels, s.panelOf(th, s.focus, area))
	case area.W >= catalogueStaysWidth:
		list, rest := area.CutLeft(area.W / 4)
		panels = append(panels, s.cataloguePanel(th, list))
		return append(panels, s.widePanels(th, rest)...)
	case isWide:
		return append(panels, s.widePanels(th, area)...)
	}
	return append(panels, s.narrowPanels(th, area)...)
}

func (s *Screen) signedOutPanels(th *theme.Theme, area widget.Rect) []screen.Panel {
	if s.focus == cataloguePart {
		return s.browsingPanels(th, area)
	}
	const advice = "A request needs a session. Press enter to sign in, or ctrl+o to read about the endpoints."
	return []screen.Panel{screen.EmptyPanel(th, area, "Request", advice)}
}

func (s *Screen) panelOf(th *theme.Theme, p part, box widget.Rect) screen.Panel {
	switch p {
	case headersPart:
		return s.headersPanel(th, box)
	case bodyPart:
		return s.bodyPanel(th, box)
	case historyPart:
		return s.historyPanel(th, box)
	default:
		return s.responsePanel(th, box)
	}
}

// fullHeight is what a part needs to show all that it has.
func (s *Screen) fullHeight(p part) int {
	switch p {
	case headersPart:
		return len(s.headerLines()) + 1 + border // with the selected one's reason
	case bodyPart:
		return s.editor().Lines() + border
	default:
		entries, _ := s.ownHistory()
		return max(len(entries), 1) + border
	}
}

func (s *Screen) briefHeadersHeight(th *theme.Theme, box widget.Rect) int {
	return len(headerNames(th, s.headerLines(), box.Inside().W)) + border
}

// widePanels gives the response the larger share, unless the user is working on the request.
func (s *Screen) widePanels(th *theme.Theme, area widget.Rect) []screen.Panel {
	width := max(area.W*2/5, minRequestWidth)
	if s.focus == s.middlePart && !s.answerFirst {
		width = max(width, min(focusedRequestWidth, area.W-minResponseWidth))
	}
	left, right := area.CutLeft(width)

	const minHistoryHeight = 2 + border
	heights := map[part]int{
		headersPart: min(s.briefHeadersHeight(th, left), left.H-minPaneHeight-minHistoryHeight),
		bodyPart:    minPaneHeight,
		historyPart: minHistoryHeight,
	}
	spare := left.H - heights[headersPart] - heights[bodyPart] - heights[historyPart]
	for _, p := range []part{s.middlePart, bodyPart, headersPart} {
		more := min(max(s.fullHeight(p)-heights[p], 0), spare)
		heights[p] += more
		spare -= more
	}
	if s.focus == bodyPart {
		heights[bodyPart] += spare
	}

	headers, left := left.CutTop(heights[headersPart])
	body, history := left.CutTop(heights[bodyPart])
	return []screen.Panel{
		s.headersPanel(th, headers),
		s.bodyPanel(th, body),
		s.historyPanel(th, history),
		s.responsePanel(th, right),
	}
}

// narrowPanels shows one of three panes above the response, and gives the room to the one in use.
func (s *Screen) narrowPanels(th *theme.Theme, area widget.Rect) []screen.Panel {
	box, rest := area.CutTop(s.middleHeight(th, area))
	middle := s.panelOf(th, s.middlePart, box)

	body := "body"
	if size := len(s.editor().Value()); size > 0 {
		body += " (" + text.Size(int64(size)) + ")"
	}
	middle.Badge = th.Faint.Render("tab: headers · " + body + " · history")

	if rest.H == 0 {
		return []screen.Panel{middle}
	}
	return []screen.Panel{middle, s.responsePanel(th, rest)}
}

func (s *Screen) middleHeight(th *theme.Theme, area widget.Rect) int {
	isFocused := s.focus == s.middlePart
	isReading := s.response.entry != nil && (s.answerFirst || s.focus == responsePart)
	full := s.fullHeight(s.middlePart)
	most := area.H - minPaneHeight

	switch {
	case isReading && isFocused:
		return area.H * 2 / 5
	case isReading && s.middlePart == headersPart:
		return min(s.briefHeadersHeight(th, area), area.H/3)
	case isReading:
		return min(full, area.H/4)
	case isFocused && s.middlePart == bodyPart:
		return most
	case isFocused && s.middlePart == headersPart && full > most:
		return area.H
	}
	return min(full, most)
}

// browsingPanels has the chosen endpoint's details beside the list, or below it in a small window.
func (s *Screen) browsingPanels(th *theme.Theme, area widget.Rect) []screen.Panel {
	const minSideBySide, maxListWidth = 76, 76
	list, details := area.CutLeft(min(area.W/2, maxListWidth))
	if area.W < minSideBySide {
		list, details = area.CutTop(area.H * 3 / 5)
	}
	return []screen.Panel{s.cataloguePanel(th, list), s.browser.detailsPanel(th, details)}
}
