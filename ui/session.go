package ui

import (
	"context"
	"errors"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/flows/workspace"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// changeSession runs a change in the root, since it outlives any one screen.
func (m *model) changeSession(kind workspace.ChangeKind) screen.Msg {
	if kind == workspace.Refresh {
		if refusal := m.refuseRefresh(); refusal != nil {
			return refusal
		}
	}
	change, err := m.workspace.BeginChange(kind)
	if err != nil {
		return screen.Complain(err)
	}

	return screen.Start(&m.changing, change.Run, func(out flows.Outcome, err error) screen.Msg {
		err = m.workspace.FinishChange(change, out, err)
		switch {
		case err == nil:
			return nil
		case kind == workspace.AutoRefresh:
			// It opens no prompt, which would take what the user is typing elsewhere.
			return screen.Warn("Not refreshed: " + err.Error() + ". Press r to try again.")
		case kind == workspace.Refresh:
			return screen.NotSent{Err: err}
		}
		return screen.Complain(err)
	})
}

func (m *model) askToRefresh() screen.Msg {
	if refusal := m.refuseRefresh(); refusal != nil {
		return refusal
	}
	return screen.Offer("Refresh the token?", "If the server gives a new one, any copy of this one stops working.",
		screen.Send(screen.ChangeSession{Kind: workspace.Refresh}))
}

// refuseRefresh says why the session cannot be refreshed, or is nil if it can.
func (m *model) refuseRefresh() screen.Msg {
	const nextStep = " Sign in again on screen 2."

	active := m.workspace.Active()
	if active == nil {
		return screen.Warn("The session has ended." + nextStep)
	}
	if active.State() == session.Expired {
		return screen.Warn("The session has expired, so it cannot be refreshed." + nextStep)
	}
	if why := m.workspace.Chosen().Form.Env.WhyNoRefresh(active.Session); why != "" {
		return screen.Warn(text.Sentence(why) + nextStep)
	}
	return nil
}

// notSent reports an error, and asks for the passphrase if that is what is missing.
func (m *model) notSent(err error) screen.Msg {
	needsPassphrase := errors.Is(err, transport.ErrPassphraseNeeded) || errors.Is(err, transport.ErrPassphraseWrong)
	canAsk := m.workspace.Active() != nil && m.dialog == nil
	if !needsPassphrase || !canAsk {
		return screen.Complain(err)
	}

	env := m.workspace.Chosen()
	return screen.Batch{screen.Complain(err), screen.Ask(screen.Prompt{
		Title: "Passphrase",
		Hint:  "The session's client certificate is encrypted.",
		Hide:  widget.HideAll,
		Accept: func(passphrase string) (screen.Msg, error) {
			m.workspace.SetPassphrase(env, passphrase)
			return screen.Say("The passphrase is set for this run. Try again."), nil
		},
	})}
}

func (m *model) withDemoServer(msg screen.WithDemoServer) screen.Msg {
	start := m.workspace.BeginDemoStart(msg.Env)
	if start == nil {
		return msg.Then()
	}

	listen := func(context.Context) (string, error) { return start.Run(m.ctx) } // it outlives its job
	return screen.Start(&m.startingDemo, listen, func(url string, err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		m.workspace.FinishDemoStart(start, url)
		return msg.Then()
	})
}
