package token

import (
	"strings"

	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// maxPartShown bounds the work of a frame. A copy has the whole token.
const maxPartShown = 4000

// encodedPanel draws the token as it is sent, each part in its colour.
func (s *Screen) encodedPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	styles := []theme.Style{th.Accent, th.Good, th.Warn}
	parts := strings.SplitN(s.decoded.token.Raw, ".", len(styles))
	for i, part := range parts {
		parts[i] = text.Visible(text.Shorten(part, maxPartShown))
		if !s.unmasked {
			parts[i] = strings.Repeat("•", widget.Width(parts[i]))
		}
	}

	panel := screen.PartPanel(&s.focus, encodedPart, "Token "+token.Fingerprint(s.decoded.token.Raw), box)
	panel.Wheel = s.encoded.Scroll
	if isJWS := strings.Count(s.decoded.token.Raw, ".") == 2 && s.decoded.token.Header != nil; isJWS {
		panel.Badge = th.Accent.Render("header") + "." + th.Good.Render("payload") + "." + th.Warn.Render("signature")
	}

	var position string
	panel.Lines, position = s.encoded.View(th, flow(parts, styles, box.Inside().W), box.Inside())
	hint := "m shows it · c copies it"
	if s.unmasked {
		hint = "m masks it · c copies it"
	}
	panel.Footer = strings.TrimSpace(th.Faint.Render(hint) + "  " + position)
	return panel
}

// flow joins the parts with dots, and fills each line to the width.
func flow(parts []string, styles []theme.Style, width int) []string {
	lines := []string{""}
	used := 0
	add := func(piece []rune, style theme.Style) {
		for len(piece) > 0 {
			if used >= width {
				lines = append(lines, "")
				used = 0
			}
			count := min(max(width-used, 1), len(piece))
			lines[len(lines)-1] += style.Render(string(piece[:count]))
			used += count
			piece = piece[count:]
		}
	}

	for i, part := range parts {
		if i > 0 {
			add([]rune{'.'}, theme.Style{})
		}
		add([]rune(part), styles[i])
	}
	return lines
}
