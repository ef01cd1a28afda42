package ui

import (
	"context"
	"errors"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session/store"
	"fhauth/ui/widget"
)

// signIn is screen 2: an environment's own fields, beside the request they make.
type signIn struct {
	*app
	form
	job     job
	built   *place // whose form this is
	refusal []diagnose.Finding
	mistake error // why the form could not be sent

	preview, explanation widget.Pager

	certificate certificateState
}

// certificateState is what the client certificate's files were found to hold.
type certificateState struct {
	job
	source   [3]string // the files and the passphrase
	identity *transport.Identity
	err      error
}

func (s *signIn) open() tea.Cmd {
	if s.place == nil {
		s.choose(s.environments.selected())
	}
	p := s.place
	s.build()
	return s.withStandIn(p, func() tea.Cmd {
		if p != s.place {
			return nil
		}
		s.row(flows.BaseURL).input.Set(p.form.BaseURL)
		return s.loadCertificate()
	})
}

// build makes the rows from the profile, and focuses the first that is missing.
func (s *signIn) build() {
	p := &s.place.form
	if s.built != s.place {
		s.built, s.refusal, s.mistake = s.place, nil, nil
	}
	s.form = form{editing: true}
	var connection []*formRow
	for _, f := range flows.Fields {
		switch {
		case !p.Env.Uses(f) && (f.WireName != "" || p.Cert == ""): // a certificate from a flag is used, so it is shown
		case f.WireName != "":
			s.rows = append(s.rows, fieldRow(f, p))
		default:
			connection = append(connection, fieldRow(f, p))
		}
	}
	connection[0].heading = "Connection"
	if p.Env.AllowsInsecureTLS {
		connection = append(connection, &formRow{label: "Skip TLS check", hint: "accept any server certificate", on: &p.Insecure})
	}
	s.rows = append(append(s.rows, connection...), &formRow{label: "Remember", hint: "keep the password in the OS keyring", on: &p.Remember})
	if missing := p.Missing(); len(missing) > 0 {
		s.focus(missing[0])
	}
}

func (s *signIn) typing() bool { return s.editing }

func (s *signIn) typed(msg tea.Msg) tea.Cmd {
	if !s.form.typed(msg) {
		return nil
	}
	return s.changed()
}

func (s *signIn) changed() tea.Cmd {
	s.cancel(&s.job, "sign-in") // its answer would be for values that are no longer on the screen
	if row := s.focused(); row.field != nil {
		row.field.Set(&s.place.form, row.input.Value())
	}
	s.place.edited, s.mistake = true, nil
	return s.loadCertificate()
}

func (s *signIn) actions() []action {
	leave := s.escape(&s.job, "sign-in", s.editing, func() { s.editing = false }, environmentScreen)
	return slices.Concat(when(!s.job.busy(), on("enter", "sign in", "sign in", s.submit)), []action{leave},
		s.form.actions(), paging(s.scroll, 5))
}

func (s *signIn) scroll(rows int) {
	s.preview.Scroll(rows)
	s.explanation.Scroll(rows)
}

// again signs in with the form as it stands, or shows what it lacks.
func (s *signIn) again() tea.Cmd {
	p := s.place
	if s.job.busy() {
		return nil
	}
	opened := s.show(signInScreen)
	if s.starting.busy() || len(p.form.Missing()) > 0 {
		return opened
	}
	return tea.Batch(opened, s.submit())
}

func (s *signIn) submit() tea.Cmd {
	p := s.place
	if missing := p.form.Missing(); len(missing) > 0 {
		if s.focused().field == missing[0] && s.editing {
			s.refusal, s.mistake = nil, stillEmpty(missing)
		}
		s.focus(missing[0])
		return nil
	}
	return s.withStandIn(p, func() tea.Cmd {
		if p != s.place {
			return nil
		}
		l := &link{standIn: s.usesStandIn(p)}
		sessions := s.Store
		if l.standIn { // its tokens end with this process
			sessions = store.New("", store.Memory, nil)
		}
		l.client = flows.NewClient(p.form, sessions, s.clockFor(p))
		s.refusal, s.mistake = nil, nil
		return start(s.app, &s.job, l.client.SignIn, func(out flows.Outcome, err error) tea.Cmd { return s.answered(p, l, out, err) })
	})
}

// stillEmpty names fields as the form does, where a command would name flags.
func stillEmpty(fields []*flows.Field) error {
	labels := make([]string, len(fields))
	for i, f := range fields {
		labels[i] = f.Label
	}
	return errors.New("fill in what is required first: " + strings.Join(labels, ", "))
}

func (s *signIn) answered(p *place, l *link, out flows.Outcome, err error) tea.Cmd {
	s.refusal = diagnose.Failure(out, err, p.form.Env)
	p.history.add(authEntry(out, s.refusal), s.request.shown)
	if err != nil {
		l.client.Close()
		if field, ok := errors.AsType[*flows.FieldError](err); ok {
			s.focus(field.Field)
		}
		if len(s.refusal) == 0 {
			s.mistake = err
		}
		if s.current != signInScreen {
			s.warn("The sign-in failed. Screen 2 says why.")
		}
		return nil
	}
	l.session, l.private, l.warns = out.Session, l.standIn || out.Unsaved != nil, warnings(out)
	if !l.private {
		l.news = []string{out.Summary}
	}
	p.setLink(l)
	s.token.inspected = nil
	s.say("Signed in to " + p.form.Title() + ".")
	if s.current != signInScreen || s.dialog != nil {
		return nil
	}
	return s.show(tokenScreen)
}

// loadCertificate reads the client certificate again if its fields changed.
func (s *signIn) loadCertificate() tea.Cmd {
	profile, c := s.place.form, &s.certificate
	source := [3]string{profile.Cert, profile.CertKey, profile.CertPassword}
	if source == c.source && c.err == nil {
		return nil
	}
	c.source = source
	return start(s.app, &c.job, func(context.Context) (*transport.Identity, error) { return profile.Identity() },
		func(identity *transport.Identity, err error) tea.Cmd {
			c.identity, c.err = identity, err
			return nil
		})
}
