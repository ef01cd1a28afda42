package widget

import (
	"strconv"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"fhauth/session/testkit"
	"fhauth/theme"
)

func TestAFieldKeepsWhatIsPasted(t *testing.T) {
	const awkward = " a\tb\x1b[2J\r\nc\u202e山\ufffd "
	f := NewField("")
	f.Update(tea.PasteMsg{Content: awkward + "\r\n"})
	testkit.Equal(t, "value", f.Value(), awkward)
	testkit.Equal(t, "view", f.View(&unstyled, 80, false, ""), ` a\tb\x1b[2J\r\nc\u202e山`+"\ufffd ")
	testkit.Equal(t, "the end, in a narrow field", f.View(&unstyled, 6, true, ""), "山\ufffd  ")

	f.Hide = HideAll
	testkit.Equal(t, "masked", strings.Trim(f.View(&unstyled, 80, false, ""), "•"), "")
	f.Update(tea.KeyPressMsg{Code: tea.KeyHome})
	f.Update(tea.KeyPressMsg{Code: 'u', Mod: tea.ModCtrl})
	testkit.Equal(t, "after ctrl+u", f.Value(), "")
}

func TestAnEditorKeepsWhatIsPasted(t *testing.T) {
	e := NewEditor()
	testkit.Must(t, e.Update(tea.PasteMsg{Content: "{\r\t\"a\": \"\x1b\u202e\"\r}"}))
	testkit.Equal(t, "value", e.Value(), "{\n\t\"a\": \"\x1b\u202e\"\n}")

	rows := e.View(&unstyled, Rect{W: 20, H: 3}, false, "")
	testkit.Contains(t, ansi.Strip(strings.Join(rows, "\n")), `→"a": "¤¤"`)
	testkit.Fails(t, e.Update(tea.PasteMsg{Content: strings.Repeat("\n", 10_000)}), "from a file")
}

func TestPagerScrollsByWrappedRowsAndSearches(t *testing.T) {
	var p Pager
	p.Show(NewDocument([]byte("one\n"+strings.Repeat("山", 6)+"\nTwo\nthree\ntwo\n"), false))
	view := func() string {
		rows, _ := p.View(&unstyled, []string{"head"}, Rect{W: 5, H: 2})
		return strings.Join(rows, "|")
	}

	testkit.Equal(t, "top", view(), "head|one")
	p.Scroll(4)
	testkit.Equal(t, "inside a wrapped line", view(), "山山|Two")
	p.Scroll(1 << 20)
	testkit.Equal(t, "end", view(), "three|two")

	p.Scroll(-1 << 20)
	p.Search("TWO")
	testkit.Equal(t, "first match", view(), "Two|three")
	p.Next(1)
	testkit.Equal(t, "second match", view(), "three|two")
	p.Next(1)
	testkit.Equal(t, "round the end", view(), "Two|three")
	testkit.Equal(t, "in another script", firstMatch([]byte("a Роман"), "роман"), 2)
	testkit.Equal(t, "no match", p.Search("four"), false)
}

func TestALongStringKeepsItsColourAndItsText(t *testing.T) {
	th := theme.New(theme.Dark)
	source := `{"a": "` + strings.Repeat(`é\"`, 2000) + `", "b": 1}`
	coloured := NewDocument([]byte(source), true).Colour(th)
	testkit.Equal(t, "text", ansi.Strip(coloured), source)
	testkit.Contains(t, coloured, th.Name.Render(`"b"`)+": "+th.Number.Render("1"))
}

func TestWrapKeepsNamesWhole(t *testing.T) {
	got := Hang("→ ", unstyled.Text, "Send X-Tenant-ID once, abcdefghijklmnopq", 16)
	want := []string{"→ Send", "  X-Tenant-ID", "  once,", "  abcdefghijklmn", "  opq"}
	testkit.Equal(t, "lines", got, want)
}

func TestWidthAgreesWithTheLibrary(t *testing.T) {
	pieces := []string{
		"a", " ", "─", "█", "▟", "·", "…", "✓", "×", "●", "‹", "山", "\u0301", "\ufe0f", "\t",
		"\x1b[1;38:5:2m", "\x1b[m", "\x1b[", "\x1b[2J", "\xff",
	}
	for _, first := range pieces {
		for _, second := range pieces {
			s := "a" + first + second + "m"
			testkit.Equal(t, strconv.Quote(s), Width(s), ansi.StringWidth(s))
		}
	}
}
