package ui

import (
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/ui/screen"
)

// The pauses that end a burst of keys. The first is too short to be seen, and a long
// paste may come over SSH in pieces.
const (
	KeyGap   = 4 * time.Millisecond
	PasteGap = 250 * time.Millisecond
)

// maxWaits bounds how long a steady stream of keys is held back.
const maxWaits = 5

// What tells a paste from keys that a script or a slow line has bunched together.
const (
	minPaste         = 12
	minLaterLines    = 3
	minOneLinePaste  = 2000
	minDistinctInOne = 8
)

// burst is keys that came with no pause between. On a terminal with no bracketed paste they
// may be a paste, whose letters would act as commands, and whose lines as passwords.
type burst struct {
	keys  []tea.KeyPressMsg
	text  strings.Builder
	waits int
	count int // of all keys so far, which tells a timer whether another has come
}

// burstMsg comes a moment after the key with this count.
type burstMsg struct{ count int }

// pastedAs is the text that a paste would have had for a key, or "".
func pastedAs(key tea.KeyPressMsg) string {
	switch key.String() {
	case "enter":
		return "\r"
	case "ctrl+j":
		return "\n"
	case "tab":
		return "\t"
	}
	return key.Text
}

// gather holds a key back, if it may be the start or a part of a paste.
func (m *model) gather(key tea.KeyPressMsg) screen.Msg {
	text := pastedAs(key)
	if text == "" {
		m.endBurst()
		return m.press(key)
	}

	b := &m.burst
	b.keys = append(b.keys, key)
	b.text.WriteString(text)
	b.count++
	if len(b.keys) == 1 {
		m.run(m.after(KeyGap, burstMsg{b.count}))
	}
	return nil
}

func (m *model) checkBurst(msg burstMsg) screen.Msg {
	b := &m.burst
	startedLater := msg.count <= b.count-len(b.keys)
	switch {
	case startedLater:
	case msg.count == b.count:
		m.endBurst()
	case m.burstIsPaste():
		m.run(m.after(PasteGap, burstMsg{b.count}))
	case b.waits == maxWaits:
		m.endBurst()
	default:
		b.waits++
		m.run(m.after(KeyGap, burstMsg{b.count}))
	}
	return nil
}

// endBurst acts on the keys that were held back.
func (m *model) endBurst() {
	isPaste := m.burstIsPaste()
	keys := m.burst.keys
	text := m.burst.text.String()
	m.burst = burst{count: m.burst.count}

	if isPaste {
		m.act(m.paste(tea.PasteMsg{Content: text}))
		return
	}
	for _, key := range keys {
		m.act(m.press(key))
	}
}

func (m *model) burstIsPaste() bool {
	text := strings.TrimSpace(m.burst.text.String())
	if len(text) < minPaste {
		return false
	}
	if len(text) >= minOneLinePaste {
		return true
	}
	if end := strings.IndexAny(text, "\r\n"); end >= 0 && len(strings.TrimSpace(text[end:])) >= minLaterLines {
		return true
	}

	// Outside a field, one line is a paste unless it is a key held down, or may start with a
	// key that leads to a field.
	distinct := slices.Compact(slices.Sorted(slices.Values([]byte(text))))
	mayOpenField := strings.ContainsAny(m.burst.text.String()[:1], "\r\t12345o/")
	return !m.top().Typing() && len(distinct) >= minDistinctInOne && !mayOpenField
}
