package request

import (
	"slices"
	"strings"
	"unicode"

	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/flows/finhub"
	"fhauth/session/text"
	"fhauth/ui/screen"
)

// useValue puts a parameter's value into the draft, and goes on.
type useValue func(value string) screen.Msg

// fillThen fills the draft's {parameters} one by one, and then goes on. It asks
// only where there is a choice, or no value at all.
func (s *Screen) fillThen(then func() screen.Msg) screen.Msg {
	if s.workspace.Active() == nil {
		return screen.Complain(flows.ErrSignedOut)
	}
	draft := s.draft()
	names := flows.Unfilled(draft)
	if len(names) == 0 {
		return screen.Later(then)
	}

	p := s.parameter(draft, names[0])
	asked := s.desk
	use := func(value string) screen.Msg {
		if s.desk != asked {
			return screen.Warn("The session changed meanwhile, so that value was not used.")
		}
		if err := s.fill(p.Name, value); err != nil {
			return screen.Complain(err)
		}
		return s.fillThen(then)
	}

	candidates := s.candidates(draft, p)
	switch len(candidates) {
	case 0:
		return s.askFor(p, use)
	case 1:
		return screen.Batch{screen.Say(filledNotice(p.Name, candidates[0])), use(candidates[0].Value)}
	}
	return s.pickFor(p, candidates, use)
}

// parameter is what the catalogue says of one, which may be nothing.
func (s *Screen) parameter(draft flows.Draft, name string) catalogue.Parameter {
	unknown := catalogue.Parameter{Name: name}
	if s.browser.catalogue == nil {
		return unknown
	}
	endpoint, _ := s.browser.catalogue.Match(draft.Method, finhub.APIPath(draft.Path))
	if endpoint == nil {
		return unknown
	}

	i := slices.IndexFunc(endpoint.Parameters, func(p catalogue.Parameter) bool { return p.Name == name })
	if i >= 0 {
		return endpoint.Parameters[i]
	}
	if strings.Contains(strings.ToLower(endpoint.Notes), subjectOf(name)) {
		unknown.About = endpoint.Notes
	}
	return unknown
}

// subjectOf gives the first word of a parameter's name: "consent" for consentId.
func subjectOf(name string) string {
	for i, r := range name {
		if i > 0 && !unicode.IsLower(r) {
			return strings.ToLower(name[:i])
		}
	}
	return strings.ToLower(name)
}

// findSourceOf opens the catalogue. An ID comes from a call about the thing that it names, so that is searched for.
func (s *Screen) findSourceOf(name string) screen.Msg {
	opened := s.openCatalogue()
	if before, isID := strings.CutSuffix(text.FoldName(name), "id"); isID && before != "" {
		s.browser.search.Set(subjectOf(name))
		s.browser.narrow()
	}
	return opened
}

// candidates are the documented choices, or else the values that are known.
func (s *Screen) candidates(draft flows.Draft, p catalogue.Parameter) (candidates []catalogue.Candidate) {
	for _, choice := range p.Choices {
		candidates = append(candidates, catalogue.Candidate{Value: choice})
	}
	if candidates == nil {
		candidates = s.workspace.Chosen().Candidates(catalogue.IDName(draft.Path, p.Name))
	}
	isUnusable := func(c catalogue.Candidate) bool { return flows.CheckSegment(p.Name, c.Value) != nil }
	return slices.DeleteFunc(candidates, isUnusable)
}

func (s *Screen) fill(name, value string) error {
	chosen := catalogue.Candidate{Value: value}
	for _, known := range s.workspace.Chosen().Candidates(name) {
		if known.Value == value {
			chosen = known
		}
	}

	before := s.draft()
	after := flows.FillAll(before, chosen.Values(name))
	s.path.Set(after.Path)
	if after.Body == before.Body {
		return nil
	}

	if before.Body == s.keptBody {
		s.keptBody = after.Body
	}
	return s.editor().Set(after.Body)
}

func filledNotice(name string, candidate catalogue.Candidate) string {
	notice := "{" + name + "} is " + candidate.Value
	if candidate.Label != "" {
		notice += " (" + candidate.Label + ")"
	}
	return notice + "."
}

func (s *Screen) pickFor(p catalogue.Parameter, candidates []catalogue.Candidate, use useValue) screen.Msg {
	var choices []screen.Choice
	for _, c := range candidates {
		pick := func() screen.Msg { return use(c.Value) }
		choices = append(choices, screen.Choice{Text: c.Value, Aside: c.Label, Pick: pick})
	}
	ask := func() screen.Msg { return s.askFor(p, use) }
	choices = append(choices, screen.Choice{Text: "Type another…", Pick: ask})
	return screen.Pick("Which {"+p.Name+"}?", choices)
}

func (s *Screen) askFor(p catalogue.Parameter, use useValue) screen.Msg {
	hint := "Type it, or press ctrl+o to find a request whose reply has one, and send that first."
	if p.About != "" {
		hint = strings.TrimSuffix(p.About, ".") + ". " + hint
	}

	find := func() screen.Msg { return s.findSourceOf(p.Name) }
	return screen.Ask(screen.Prompt{
		Title: "{" + p.Name + "}",
		Hint:  hint,
		Accept: func(typed string) (screen.Msg, error) {
			value := strings.TrimSpace(typed)
			return screen.Later(func() screen.Msg { return use(value) }), flows.CheckSegment(p.Name, value)
		},
		Instead: []screen.Action{screen.On("ctrl+o", "endpoints", "find an endpoint whose reply has one", find)},
	})
}
