package watch

import (
	"fmt"
	"slices"
	"strings"

	"fhauth/flows/diagnose"
)

// Gate says which runs pass.
type Gate struct {
	Allowed         []string // ids of findings that do not fail a run
	RequireRequests bool
}

// Check refuses an id that no finding has, since it would allow nothing.
func (g Gate) Check() error {
	known := diagnose.FindingIDs()
	for _, id := range g.Allowed {
		if slices.Contains(known, id) {
			continue
		}
		if near := nearest(id, known); len(near) > 0 {
			return fmt.Errorf("no finding has the id %q; did you mean %s?", id, strings.Join(near, " or "))
		}
		return fmt.Errorf("no finding has the id %q; the ids are %s", id, strings.Join(known, ", "))
	}
	return nil
}

// nearest gives the ids in which most words start as one of the typed words does.
func nearest(typed string, ids []string) (near []string) {
	const telling = 3 // letters
	words := strings.FieldsFunc(strings.ToLower(typed), func(r rune) bool { return r < 'a' || r > 'z' })

	best := 1
	for _, id := range ids {
		shared := 0
		for _, word := range words {
			if strings.Contains("-"+id, "-"+word[:min(len(word), telling)]) {
				shared++
			}
		}

		if shared > best {
			best, near = shared, nil
		}
		if shared == best {
			near = append(near, id)
		}
	}
	return near
}

// Errors sorts the ids of a run's error findings into those that fail it and those that are allowed.
func (g Gate) Errors(d *diagnose.Diagnosis) (failing, allowed []string) {
	for _, finding := range d.Findings {
		switch {
		case finding.Severity != diagnose.Error:
		case slices.Contains(g.Allowed, finding.ID):
			allowed = append(allowed, finding.ID)
		default:
			failing = append(failing, finding.ID)
		}
	}
	return failing, allowed
}

// LacksRequests reports a run that fails because no request was judged.
func (g Gate) LacksRequests(d *diagnose.Diagnosis) bool {
	return g.RequireRequests && len(d.Exchanges) == 0
}
