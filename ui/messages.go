package ui

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/workspace"
	"fhauth/session/text"
	"fhauth/ui/screen"
)

// act carries out a message and all that follows from it. What has happened in
// the workspace comes first, so that each step meets screens that are up to date.
func (m *model) act(msg screen.Msg) {
	for _, event := range m.workspace.TakeEvents() {
		m.act(m.tellScreens(screen.WorkspaceEvent{Event: event}))
		m.act(m.respondTo(event))
	}
	if msg != nil {
		m.act(m.carryOut(msg))
	}
}

// carryOut does what one message asks, and returns what is to be done next.
func (m *model) carryOut(msg screen.Msg) screen.Msg {
	switch msg := msg.(type) {
	case screen.Batch:
		for _, each := range msg {
			m.act(each)
		}
	case screen.Later:
		return msg()
	case screen.Work:
		m.startWork(msg)
	case screen.Notice:
		msg.Text = text.WithoutFlagHints(msg.Text)
		m.notice = notice{Notice: msg, shownAt: m.workspace.Now()}
	case screen.Navigate:
		m.current = msg.To
		m.dialog = nil
		return m.front().Open()
	case screen.OpenDialog:
		m.dialog = msg.Dialog
	case screen.CloseDialog:
		m.dialog = nil
	case screen.Copy:
		return m.copy(msg, false)
	case screen.CopyToken:
		return m.copy(m.tokenCopy(), true)
	case screen.ChangeSession:
		return m.changeSession(msg.Kind)
	case screen.AskToRefresh:
		return m.askToRefresh()
	case screen.NotSent:
		return m.notSent(msg.Err)
	case screen.WithDemoServer:
		return m.withDemoServer(msg)
	case screen.RunProgram:
		m.run(tea.Exec(msg.Program, func(err error) tea.Msg {
			return screen.Later(func() screen.Msg { return msg.Then(err) })
		}))
	case screen.AskForKeyFile:
		return m.keyFile.ask()
	default:
		return m.tellScreens(msg)
	}
	return nil
}

// tellScreens passes a message to every screen, hidden or not.
func (m *model) tellScreens(msg screen.Msg) screen.Msg {
	var replies screen.Batch
	for _, each := range m.screens {
		replies = append(replies, each.Update(msg))
	}
	return replies
}

// respondTo tells the user of an event, unless the screen in front shows it.
func (m *model) respondTo(event workspace.Event) screen.Msg {
	switch event := event.(type) {
	case workspace.Chosen:
		if m.workspace.Chosen() == nil {
			m.current = screen.Environment
		}
	case workspace.ConfigChanged:
		m.checkStore()
	case workspace.SignedIn:
		return m.signedIn(event.Env)
	case workspace.SignInFailed:
		if m.current != screen.SignIn {
			return screen.Warn("The sign-in failed. Screen 2 says why.")
		}
	case workspace.Refreshed:
		if event.Env == m.workspace.Chosen() && m.current != screen.Token {
			return screen.Say("Refresh: " + strings.ToLower(event.Summary[:1]) + event.Summary[1:])
		}
	case workspace.RefreshFailed:
		if event.Env != m.workspace.Chosen() || m.current != screen.Token {
			return screen.Warn("Refresh failed in " + event.Env.Form.Title() + ". Its Token screen says why.")
		}
	case workspace.SignedOut:
		m.copier.forget()
		words := append([]string{event.Summary}, event.Warnings...)
		if unanswered := m.requests.UnansweredWrite(); unanswered != "" {
			words = append(words, unanswered)
		}
		return screen.Notice{Text: strings.Join(words, " "), IsError: len(words) > 1}
	case workspace.SignedOutElsewhere:
		return screen.Warn(strings.TrimSpace("Another fhauth has signed this session out. " + m.requests.UnansweredWrite()))
	case workspace.ActivityStarted:
		return screen.Say(event.Summary)
	}
	return nil
}

// signedIn goes on to the token, unless the user has turned to something else.
func (m *model) signedIn(env *workspace.Environment) screen.Msg {
	notice := screen.Say("Signed in to " + env.Form.Title() + ".")
	if m.current != screen.SignIn || m.dialog != nil {
		return notice
	}
	return screen.Batch{notice, screen.Navigate{To: screen.Token}}
}
