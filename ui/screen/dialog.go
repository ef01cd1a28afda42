package screen

import (
	tea "charm.land/bubbletea/v2"

	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

const dialogWidth = 66

// Close is the effect of a key that only closes the dialog.
func Close() Msg { return CloseDialog{} }

// closeThen makes an effect that first closes the dialog.
func closeThen(then func() Msg) func() Msg { return Send(Batch{CloseDialog{}, Later(then)}) }

func dialogBox(area widget.Rect, lines int) widget.Rect { return area.Centre(dialogWidth, lines+2) }

// Prompt is a question for one line of text.
type Prompt struct {
	Title, Hint string
	Value       string                              // to start from
	Hide        func(value string) (start, end int) // the span to mask, if any
	// Accept takes the answer. The dialog stays open while it refuses it.
	Accept func(answer string) (Msg, error)
	// Instead has what may be done in place of answering. Each closes the dialog.
	Instead []Action
}

// Ask opens a prompt.
func Ask(p Prompt) Msg {
	field := widget.NewField(p.Value)
	field.Hide = p.Hide
	return OpenDialog{&promptDialog{Prompt: p, field: field}}
}

type promptDialog struct {
	Prompt
	field *widget.Field
}

func (p *promptDialog) Typing() bool { return true }

func (p *promptDialog) Input(msg tea.Msg) Msg {
	p.field.Update(msg)
	return nil
}

func (p *promptDialog) Actions() []Action {
	actions := []Action{On("enter", "ok", "accept", p.submit)}
	for _, action := range p.Instead {
		action.Run = closeThen(action.Run)
		actions = append(actions, action)
	}
	return append(actions, On("esc", "cancel", "cancel", Close))
}

func (p *promptDialog) submit() Msg {
	msg, err := p.Accept(p.field.Value())
	if err != nil {
		return Complain(err)
	}
	return Batch{CloseDialog{}, msg}
}

func (p *promptDialog) Panels(th *theme.Theme, area widget.Rect) []Panel {
	width := dialogBox(area, 0).Inside().W
	lines := []string{p.field.View(th, width, true, ""), ""}
	lines = append(lines, widget.Wrap(th.Faint, p.Hint, width)...)

	pane := widget.Pane{Title: text.Visible(p.Title), Lines: lines, Focused: true}
	return []Panel{{Rect: dialogBox(area, len(lines)), Pane: pane}}
}
