package diagnosis

import (
	"context"
	"strings"
	"time"

	"fhauth/flows/watch"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// gatherTime lets a busy client's exchanges be judged and drawn together.
const gatherTime = 100 * time.Millisecond

// liveWatch is the watching of a client.
type liveWatch struct {
	options    func() watch.Options
	watcher    *watch.Watcher // nil unless it is on
	waiting    screen.Job
	closing    screen.Job
	gaveResult bool // the one on the screen
}

func (w *liveWatch) isOn() bool { return w.watcher != nil }

func (s *Screen) startWatch() screen.Msg {
	if s.watch.waiting.Busy() {
		return nil // it is starting
	}
	options := s.watch.options()
	start := func(ctx context.Context) (*watch.Watcher, error) { return watch.Start(ctx, options) }

	return screen.Start(&s.watch.waiting, start, func(watcher *watch.Watcher, err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		s.reading.Stop()
		s.source = ""
		s.watch.watcher = watcher
		s.watch.gaveResult = false
		s.focus = replyPart
		s.show(nil, nil)
		return s.awaitExchanges()
	})
}

func (s *Screen) awaitExchanges() screen.Msg {
	watcher := s.watch.watcher
	next := func(ctx context.Context) ([]watch.Observation, error) {
		batch := watcher.Next(ctx)
		if batch == nil {
			watcher.Close() // the explorer may be ending
			return nil, nil
		}
		time.Sleep(gatherTime)
		return append(batch, watcher.Waiting()...), nil
	}

	return screen.Start(&s.watch.waiting, next, func(batch []watch.Observation, _ error) screen.Msg {
		if batch == nil {
			s.watch.watcher = nil
			return screen.Say("The watch has ended.")
		}
		return screen.Batch{s.judge(batch), s.awaitExchanges()}
	})
}

func (s *Screen) judge(batch []watch.Observation) (notice screen.Msg) {
	for _, observation := range batch {
		if verdict := s.watch.watcher.Judge(observation); verdict.Refusal != "" {
			notice = screen.Warn("The watch refused a request: " + verdict.Refusal + ".")
		}
	}
	result := s.watch.watcher.Diagnosis()
	if len(result.Exchanges) == 0 {
		return notice
	}

	followsLatest := s.result == nil || s.timeline.Index == len(s.result.Exchanges)-1
	s.watch.gaveResult = true
	if s.result == nil {
		s.show(result, nil)
	}
	s.result = result
	if followsLatest {
		s.timeline.Index = len(result.Exchanges) - 1
	}
	return notice
}

func (s *Screen) watchActions() []screen.Action {
	watcher := s.watch.watcher
	stop := func() screen.Msg {
		closeWatcher := func(context.Context) (struct{}, error) {
			watcher.Close()
			return struct{}{}, nil
		}
		return screen.Start(&s.watch.closing, closeWatcher, func(struct{}, error) screen.Msg { return nil })
	}

	var exports []string
	for _, variable := range watcher.Variables() {
		exports = append(exports, "export "+variable.Name+"="+variable.Value+"\n")
	}
	copyAddress := screen.Copy{What: "the address", Text: watcher.URL}
	copyVariables := screen.Copy{What: "the variables", Text: strings.Join(exports, "")}

	askToStop := func() screen.Msg {
		return screen.Confirm("Stop watching", "Your client will no longer get through. The timeline stays.", stop)
	}

	copyIt := screen.Command("copy the watch's address", screen.Send(copyAddress))
	if s.result == nil {
		copyIt = screen.On("y", "copy address", copyIt.About, copyIt.Run)
	}
	return []screen.Action{
		copyIt,
		screen.Command("copy the client's variables, for a shell", screen.Send(copyVariables)),
		screen.On("esc", "stop", "stop watching", askToStop),
	}
}

func (s *Screen) watchPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	watcher := s.watch.watcher
	upstream := text.Visible(watcher.Upstream)
	if watcher.OwnDemo {
		upstream = "a demo server"
	}

	return screen.Panel{Rect: box, Pane: widget.Pane{
		Title: "Watching",
		Badge: th.Accent.Render(widget.Spinner(s.now()) + " live"),
		Lines: []string{th.Strong.Render(watcher.URL) + th.Muted.Render(" → "+upstream)},
	}}
}

func (s *Screen) waitingPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	const advice = "Point your client at that address. Each request appears here as it happens, with what is wrong with it."
	const labelWidth = 17
	lines := append(widget.Wrap(th.Text, advice, box.Inside().W), "")
	for _, variable := range s.watch.watcher.Variables() {
		lines = append(lines, "  "+th.Faint.Render(widget.Pad(variable.Label, labelWidth))+variable.Value)
	}
	keys := th.Accent.Render("y") + " copies the address, and " + th.Accent.Render(":variables") + " all of this."
	lines = append(lines, "", keys)
	return screen.Panel{Rect: box, Pane: widget.Pane{Title: "Timeline", Lines: lines, Focused: true}}
}
