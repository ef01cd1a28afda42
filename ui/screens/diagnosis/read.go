package diagnosis

import (
	"context"
	"strings"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/ui/clipboard"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const maxPathLength = 4096

func (s *Screen) readPath() screen.Msg { return s.read(s.path.Value()) }

func (s *Screen) readSample() screen.Msg { return s.read(diagnose.Sample(s.now())) }

func (s *Screen) readAgain() screen.Msg {
	if s.source == "" {
		return nil
	}
	return s.read(s.source)
}

func (s *Screen) readClipboard() screen.Msg {
	s.progress = &diagnose.Progress{}
	paste := func(context.Context) (string, error) { return clipboard.Read() }

	return screen.Start(&s.reading, paste, func(content string, err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		return s.read(content)
	})
}

func (s *Screen) read(source string) screen.Msg {
	progress := &diagnose.Progress{}
	s.source = source
	s.watch.gaveResult = false
	s.progress = progress
	s.show(nil, nil)

	options := s.options
	options.Now = s.now()
	judge := func(ctx context.Context) (*diagnose.Diagnosis, error) {
		path := flows.ExpandPath(strings.TrimSpace(source[:min(len(source), maxPathLength)]))
		evidence, size, err := diagnose.Open(source, path)
		if err != nil {
			return nil, err
		}
		defer evidence.Close()
		return diagnose.Read(ctx, progress.Watch(evidence, size), size, options)
	}
	return screen.Start(&s.reading, judge, s.show)
}

func (s *Screen) show(result *diagnose.Diagnosis, err error) screen.Msg {
	s.result = result
	s.err = err
	s.reply.Show(nil)
	s.facts.Show(nil)
	s.findings = widget.List{}
	if result == nil {
		s.focus = min(s.focus, replyPart) // the other parts are gone
		if diagnose.ReplyTo(err) != "" {
			s.focus = replyPart // in the field, the copy key would be a letter
		}
		return nil
	}

	s.path.Set("")
	s.timeline = widget.List{Index: max(firstFailure(result.Exchanges), 0)}
	switch {
	case s.has(timelinePart):
		s.focus = timelinePart
		s.lowerPart = timelinePart
	case len(result.Findings) > 1:
		s.focus = replyPart
		s.lowerPart = findingsPart
	default: // the reply has said what there is to say of one finding
		s.focus = replyPart
		s.lowerPart = factsPart
	}
	return nil
}
