package diagnosis

import (
	"fhauth/flows/diagnose"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// task is something with no key of its own: it is offered on the screen, and in the palette.
type task struct {
	label string // the start of about, for where there is little room
	about string
	run   func() screen.Msg
}

// sourceTasks are the ways to come by evidence, other than a paste.
func (s *Screen) sourceTasks() []task {
	return []task{
		{"try a sample", "try a sample: a made-up trace", s.readSample},
		{"open a file", "open a file: type its path", s.askForPath},
		{"read the clipboard", "read the clipboard, in place of a paste", s.readClipboard},
		{"watch a client", "watch a client of your own as it runs", s.startWatch},
	}
}

// caseTasks take a part of the evidence to another screen.
func caseTasks(c *diagnose.Case) (tasks []task) {
	if c.Token.Raw != "" {
		open := screen.Send(screen.OpenToken{Case: c})
		tasks = append(tasks, task{"open token", "open token on the Token screen", open})
	}
	if c.Request.Method != "" && c.Request.URL != "" && !c.SignIn {
		load := screen.Send(screen.LoadRequest{Request: c.Request})
		tasks = append(tasks, task{"load request", "load request, to send it as you", load})
	}
	return tasks
}

func (s *Screen) offersTasks() bool { return s.result == nil && !s.watch.isOn() && !s.reading.Busy() }

func (s *Screen) askForPath() screen.Msg {
	s.focus = sourcePart
	return screen.Say("Type the file's path, and press enter.")
}

func commands(tasks []task) (actions []screen.Action) {
	for _, t := range tasks {
		actions = append(actions, screen.Command(t.about, t.run))
	}
	return actions
}

func pickTask(tasks []task) func() screen.Msg {
	return func() screen.Msg {
		var choices []screen.Choice
		for _, t := range tasks {
			choices = append(choices, screen.Choice{Text: t.about, Pick: t.run})
		}
		return screen.Pick("Look closer", choices)
	}
}

func (s *Screen) taskLines(th *theme.Theme) (lines []string) {
	for i, t := range s.sourceTasks() {
		highlighted := i == s.task && s.offersTasks() && !s.hasTypedPath()
		style := th.Text
		if highlighted {
			style = th.Strong
		}
		lines = append(lines, widget.Marker(th, highlighted)+style.Render(t.about))
	}
	return lines
}
