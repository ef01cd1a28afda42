package ui_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fhauth/ui"
	"fhauth/ui/uitest"
)

// meanings is the whole key map. An action may have a key only if its own words say
// what that key means. Enter and esc take a step on and a step back, whatever that is.
var meanings = map[string]string{
	"enter esc":     ``,
	"1 2 3 4 5":     `^go to `,
	"tab shift+tab": `^move the focus`,
	"up k":          `^move up`,
	"down j":        `^move down`,
	"left right":    `^move to|next|before`,
	"pgup pgdown":   `^a page`,
	"g home G end":  `^to the (top|end)`,
	"space":         `^switch .* on or off`,
	"c":             `^copy (the|this) token`,
	"y":             `^copy `,
	"r":             `^refresh `,
	"e":             `edit`,
	"a":             `^add `,
	"d":             `^(delete|revert) `,
	"/":             `^search `,
	"n":             `next match`,
	"v":             `^switch the view`,
	"m":             `mask`,
	"z":             `zoom|all the room`,
	"p":             `^plain view`,
	"?":             `^help`,
	"q":             `^(quit|close)`,
	": ctrl+p":      `^search every command`,
	"ctrl+o":        `^find an endpoint`,
	"ctrl+n":        `this reply leads to`,
	"ctrl+s":        `^send `,
	"ctrl+_":        `^undo`,
}

func meaningOf(key string) *regexp.Regexp {
	for keys, words := range meanings {
		if slices.Contains(strings.Fields(keys), key) {
			return regexp.MustCompile(words)
		}
	}
	return nil
}

func checkMeanings(t rapid.TB, d *uitest.Driver) {
	t.Helper()
	front, actions := ui.Front(d.Model)
	for _, action := range actions {
		for _, key := range action.Keys {
			if meaning := meaningOf(key); meaning == nil || !meaning.MatchString(action.About) {
				t.Errorf("on %s, %s would %q; the key map has %v", front.Title(), key, action.About, meaning)
			}
		}
	}
}

// The random walk reaches the dialogs; this is sure to reach every pane.
func TestEachKeyHasOneMeaning(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter enter")

	for _, tab := range []string{"4", "1", "2", "3", "5"} {
		d.Press("esc " + tab)
		for range 8 {
			checkMeanings(t, d)
			d.Press("tab")
		}
	}
}
