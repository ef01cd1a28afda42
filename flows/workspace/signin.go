package workspace

import (
	"context"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/session/store"
)

// SignIn is one attempt to sign in to an environment.
type SignIn struct {
	env          *Environment
	client       *flows.Client
	onDemoServer bool
}

// BeginSignIn prepares to send the chosen environment's form. It overtakes any
// earlier attempt.
func (w *Workspace) BeginSignIn() *SignIn {
	env := w.chosen
	onDemoServer := w.usesDemoServer(env)

	sessions := w.settings.Store
	if onDemoServer {
		sessions = store.New("", store.Memory, nil) // its tokens end with this process
	}

	w.signIn = &SignIn{
		env:          env,
		client:       flows.NewClient(env.Form, sessions, w.ClockFor(env)),
		onDemoServer: onDemoServer,
	}
	return w.signIn
}

// Run sends the credentials, once.
func (s *SignIn) Run(ctx context.Context) (flows.Outcome, error) { return s.client.SignIn(ctx) }

// FinishSignIn takes in the result, unless the attempt has been overtaken or its
// environment was left or edited meanwhile. It explains a refusal.
func (w *Workspace) FinishSignIn(attempt *SignIn, out flows.Outcome, err error) []diagnose.Finding {
	if attempt != w.signIn {
		attempt.client.Close()
		return nil
	}
	w.signIn = nil

	env := attempt.env
	findings := diagnose.Failure(out, err, env.Form.Env)
	env.History.addAuthentication(out.Exchange, findings)
	if err != nil {
		attempt.client.Close()
		w.emit(SignInFailed{})
		return findings
	}

	active := &ActiveSession{
		Client:       attempt.client,
		Session:      out.Session,
		OnDemoServer: attempt.onDemoServer,
		Warnings:     warningsOf(out),
		inMemoryOnly: attempt.onDemoServer || out.Unsaved != nil,
	}
	if !active.inMemoryOnly && out.Summary != "" {
		active.News = []string{out.Summary}
	}
	env.setActive(active)
	w.emit(SignedIn{Env: env})
	return nil
}
