package ui

import (
	"context"
	"errors"

	tea "charm.land/bubbletea/v2"

	"fhauth/session/token"
	"fhauth/ui/clipboard"
	"fhauth/ui/screen"
)

// copier remembers what was copied last, for the plain view.
type copier struct {
	copying screen.Job
	last    screen.Copy
	isToken bool // the session's, which a refresh may replace
}

func (c *copier) hasCopy() bool { return c.last.Text != "" }

func (c *copier) forget() { c.last = screen.Copy{} }

func (m *model) tokenCopy() screen.Copy {
	return screen.Copy{What: "the token", Text: m.workspace.Active().Session.Token}
}

func (m *model) copy(content screen.Copy, isToken bool) screen.Msg {
	send := func(ctx context.Context) (clipboard.Result, error) {
		return clipboard.Copy(ctx, content.Text)
	}

	return screen.Start(&m.copier.copying, send, func(result clipboard.Result, err error) screen.Msg {
		m.copier.last = content
		m.copier.isToken = isToken

		switch {
		case err != nil:
			return screen.Complain(err)
		case result.Sequence == "":
			return screen.Say(result.Notice(content.What))
		}
		m.run(tea.Raw(result.Sequence))
		return screen.Say(result.Notice(content.What) + " p shows it.")
	})
}

// showPlain shows what was last copied, or else the token.
func (m *model) showPlain() screen.Msg {
	content := m.copier.last
	wantsToken := !m.copier.hasCopy() || m.copier.isToken
	if wantsToken && m.workspace.Active() != nil {
		content = m.tokenCopy()
	}
	if len(content.Text) > token.MaxSize {
		return screen.Warn("That is too long to copy by hand. Save it to a file instead.")
	}

	m.run(tea.Exec(&plainView{what: content.What, text: content.Text}, func(err error) tea.Msg {
		if errors.Is(err, tea.ErrInterrupted) {
			return tea.Quit()
		}
		return nil
	}))
	return nil
}
