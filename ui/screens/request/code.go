package request

import (
	"context"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/code"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const maxCodeWidth = 130

// codeDialog shows a generated client, in one language at a time.
type codeDialog struct {
	screen.NoTextField
	languages []code.Language
	clients   []code.Client
	chosen    *int // the screen's, so that the choice lasts
	save      func(file) screen.Msg

	pager      widget.Pager
	pageHeight int
}

func (s *Screen) writeClients() screen.Msg {
	return s.fillThen(func() screen.Msg {
		active := s.workspace.Active()
		profile := active.Client.Profile()
		draft := flows.FillFromSession(active.Session, s.draft())
		dialog := &codeDialog{languages: code.Languages(), chosen: &s.language, save: s.askWhereToSave}

		write := func(context.Context) (clients []code.Client, err error) {
			for _, language := range dialog.languages {
				client, err := code.Write(language, profile, draft)
				if err != nil {
					return nil, err
				}
				clients = append(clients, client)
			}
			return clients, nil
		}
		return screen.Start(&s.writing, write, func(clients []code.Client, err error) screen.Msg {
			if err != nil {
				return screen.Complain(err)
			}
			dialog.clients = clients
			return screen.OpenDialog{Dialog: dialog}
		})
	})
}

func (d *codeDialog) step(delta int) {
	*d.chosen = screen.Cycle(*d.chosen, delta, len(d.languages))
	d.pager.Scroll(-screen.ToEnd)
}

func (d *codeDialog) Actions() []screen.Action {
	language := d.languages[*d.chosen]
	what := "the " + language.Title + " client"
	source := d.clients[*d.chosen].Source
	save := func() screen.Msg { return d.save(file{what: what, name: language.FileName, content: []byte(source)}) }

	return slices.Concat(
		[]screen.Action{
			screen.Motion("right", "language", "the next language", func() { d.step(1) }),
			screen.Motion("left", "", "the language before", func() { d.step(-1) }),
			screen.On("y", "copy", "copy the file", screen.Send(screen.Copy{What: what, Text: source})),
			screen.On("enter", "save", "save the file", save),
			screen.On("esc q", "close", "close", screen.Close),
		},
		screen.MoveKeys(d.pager.Scroll, d.pageHeight),
	)
}

func (d *codeDialog) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	box := area.Centre(maxCodeWidth, area.H)
	inside := box.Inside()
	d.pageHeight = inside.H
	client := d.clients[*d.chosen]

	lines := []string{th.Muted.Render("Drill it: ") + client.Drill, ""}
	for _, note := range client.Notes {
		lines = append(lines, widget.Caution(th, note, inside.W)...)
	}
	lines = append(lines, widget.Source(th, client.Source)...)

	titles := make([]string, len(d.languages))
	for i, language := range d.languages {
		titles[i] = th.Faint.Render(language.Title)
		if i == *d.chosen {
			titles[i] = th.Title.Render("[" + language.Title + "]")
		}
	}

	pane := widget.Pane{Title: "Your client", Badge: strings.Join(titles, " "), Focused: true}
	pane.Lines, pane.Footer = d.pager.View(th, lines, inside)
	pane.Footer = th.Muted.Render(d.languages[*d.chosen].Run) + "  " + pane.Footer
	return []screen.Panel{{Rect: box, Pane: pane, Wheel: func(rows int) { d.pager.Scroll(wheelRows * rows) }}}
}
