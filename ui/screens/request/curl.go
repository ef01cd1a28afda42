package request

import (
	"context"
	"strings"

	"fhauth/flows/curl"
	"fhauth/session/token"
	"fhauth/ui/screen"
)

// pickShell copies the command for a shell, which the later copies are for too.
func (s *Screen) pickShell() screen.Msg {
	var choices []screen.Choice
	for _, shell := range curl.Shells() {
		choice := screen.Choice{Text: shell.Title(), Pick: func() screen.Msg {
			s.shell = shell
			return s.copyCurl()
		}}
		if shell == s.shell {
			choice.Aside = "in use"
		}
		choices = append(choices, choice)
	}
	return screen.Pick("Copy as curl for", choices)
}

func (s *Screen) copyCurl() screen.Msg {
	active := s.workspace.Active()
	if active == nil { // it ended while the shell was being picked
		return screen.Warn("The session has ended, so nothing was copied.")
	}
	return s.copyCurlHiding("curl for "+s.shell.Title(), active.Session.Token)
}

func (s *Screen) copyCurlWithToken() screen.Msg {
	return s.copyCurlHiding("curl for "+s.shell.Title()+" with the live token", "")
}

func (s *Screen) copyCurlHiding(what, hiddenToken string) screen.Msg {
	request, err := s.workspace.BeginRequest(s.draft())
	if err != nil {
		return screen.Complain(err)
	}
	prepared := request.Prepared

	if hiddenToken != "" {
		otherHeaders := strings.ReplaceAll(prepared.Headers.String(), hiddenToken, "")
		if start, _ := token.Locate(otherHeaders); start >= 0 {
			return screen.Warn("An edited header holds a token that is not the session's. " +
				"Undo the edit, or choose “copy as curl, with the live token” from the commands.")
		}
	}

	client := s.workspace.Active().Client
	shell := s.shell
	write := func(context.Context) (string, error) {
		return curl.Command(client.Profile(), prepared, shell, hiddenToken)
	}
	return screen.Start(&s.exporting, write, func(command string, err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		return screen.Copy{What: what, Text: command}
	})
}
