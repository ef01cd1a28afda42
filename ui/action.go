package ui

import (
	"cmp"
	"math"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
)

// action is a key, declared once with its words and its effect.
type action struct {
	keys  []string // the first is the one shown
	label string   // for the footer; "" keeps it out
	about string   // for the help and the palette
	run   func() tea.Cmd
	minor bool // it only moves a cursor, so the palette leaves it out
}

// on declares an action. Keys are separated by spaces.
func on(keys, label, about string, run func() tea.Cmd) action {
	return action{keys: strings.Fields(keys), label: label, about: about, run: run}
}

// motion declares an action that only moves.
func motion(keys, label, about string, move func()) action {
	a := on(keys, label, about, do(move))
	a.minor = true
	return a
}

// do makes an effect that needs no command.
func do(effect func()) func() tea.Cmd {
	return func() tea.Cmd {
		effect()
		return nil
	}
}

// when keeps actions only while they work.
func when(works bool, actions ...action) []action {
	if works {
		return actions
	}
	return nil
}

func (a action) matches(key tea.KeyPressMsg) bool { return slices.Contains(a.keys, key.String()) }

// key is the key to show, or "" if each of them would be typed into a field.
func (a action) key(typing bool) string {
	for _, key := range a.keys {
		if !typing || len(key) > 1 && key != "space" {
			return cmp.Or(map[string]string{"pgdown": "pgdn", "up": "↑", "down": "↓"}[key], key)
		}
	}
	return ""
}

// toEnd is a move that passes any list or document.
const toEnd = math.MaxInt32 / 2

// stepping declares the keys that move by one.
func stepping(move func(delta int)) []action {
	return []action{
		motion("up k", "", "move up", func() { move(-1) }),
		motion("down j", "", "move down", func() { move(1) }),
	}
}

// paging declares the keys that move by a page.
func paging(move func(delta int), page int) []action {
	page = max(page-1, 1)
	return []action{
		motion("pgup", "", "a page up", func() { move(-page) }),
		motion("pgdown", "", "a page down", func() { move(page) }),
	}
}

// moving declares every key that moves through a list or a document.
func moving(move func(delta int), page int) []action {
	return slices.Concat(stepping(move), paging(move, page), []action{
		motion("g home", "", "to the top", func() { move(-toEnd) }),
		motion("G end", "", "to the end", func() { move(toEnd) }),
	})
}

// tabbing declares the keys that move the focus.
func tabbing(label string, move func(delta int)) []action {
	return []action{
		motion("tab", label, "move the focus on", func() { move(1) }),
		motion("shift+tab", "", "move the focus back", func() { move(-1) }),
	}
}

// cycle steps an index round a ring.
func cycle(index, delta, count int) int { return ((index+delta)%count + count) % count }
