package workspace

import (
	"net/http"
	"slices"

	"fhauth/flows"
	"fhauth/flows/catalogue"
)

// idsOf is what the environment's replies have told one sender.
func (e *Environment) idsOf(sender Sender) *catalogue.IDs {
	if e.ids == nil {
		e.ids = map[Sender]*catalogue.IDs{}
	}
	if e.ids[sender] == nil {
		e.ids[sender] = &catalogue.IDs{}
	}
	return e.ids[sender]
}

// Candidates lists the values for a parameter: those from replies, the newest
// first, and then the session's. Take a bare {id}'s name from catalogue.IDName.
func (e *Environment) Candidates(name string) []catalogue.Candidate {
	active := e.Active()
	if active == nil {
		return nil
	}

	candidates := e.idsOf(active.Sender()).Candidates(name)
	own := flows.SessionValue(active.Session, name)
	isListed := slices.ContainsFunc(candidates, func(c catalogue.Candidate) bool { return c.Value == own })
	if own != "" && !isListed {
		candidates = append(candidates, catalogue.Candidate{Value: own, Label: "from the session"})
	}
	return candidates
}

// NextCalls lists the endpoints that an entry's IDs lead to, the likeliest next
// step first. A failure leads nowhere, and nor does a reply to someone else.
func (w *Workspace) NextCalls(cat *catalogue.Catalogue, entry *Entry) []catalogue.Call {
	active := w.Active()
	if active == nil || cat == nil || entry == nil || entry.ids == nil || entry.Sender != active.Sender() {
		return nil
	}

	const recent = 20
	var earlier []flows.Draft
	for _, other := range w.Chosen().History.Entries {
		if other.ids != nil && len(earlier) < recent {
			earlier = append(earlier, *other.Draft)
		}
	}
	return cat.NextCalls(flows.FillFromSession(active.Session, *entry.Draft), entry.ids, earlier...)
}

// learnIDs keeps a reply's IDs for the sender that they were given to, and for no other.
func (e *Environment) learnIDs(entry *Entry) {
	if entry.ids != nil {
		e.idsOf(entry.Sender).Learn(entry.ids)
	}
}

// readIDs reads a successful reply. What it sees is masked already.
func (e *Entry) readIDs() {
	if !e.Failed && e.Response != nil && e.Response.Status < http.StatusMultipleChoices {
		e.ids = catalogue.ReadIDs(e.Draft.Path, []byte(e.Response.Text()))
	}
}
