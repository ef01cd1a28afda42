package drill

import (
	"slices"
	"time"

	"fhauth/flows/diagnose"
)

// visit is what is kept of one request.
type visit struct {
	at       time.Time
	route    string   // its method and path
	label    string   // the same, safe to show
	token    *grant   // the one of this server's that it carried, or nil
	findings []string // their ids

	isSignIn, isCall, isWrite bool
	isOpen                    bool // it needs no session
}

// grant is a token that the server gave out.
type grant struct {
	issued    time.Time
	refreshes *grant // the one that it replaces, or nil
}

// record is what a run of the client showed.
type record struct {
	visits []*visit // in order of arrival
	strays []*visit // those that came to the other origin
	grants []*grant
	hellos int // TLS handshakes that were begun

	// The one call that met the mishap, and when the client was told. A client with several
	// threads cannot be blamed for what it sent before that.
	struck *visit
	toldAt time.Time

	// Known only at the end.
	exit       error
	endedAfter time.Duration // if the command had to be ended
	diagnosis  *diagnose.Diagnosis
	healthy    *record // nil if that drill was not run
}

func (r *record) where(keep func(*visit) bool) []*visit {
	return slices.DeleteFunc(slices.Clone(r.visits), func(v *visit) bool { return !keep(v) })
}

func (r *record) signIns() []*visit { return r.where(func(v *visit) bool { return v.isSignIn }) }
func (r *record) calls() []*visit   { return r.where(func(v *visit) bool { return v.isCall }) }

// since gives the requests that came once the client had been told of the mishap.
func (r *record) since() []*visit {
	return r.where(func(v *visit) bool { return r.struck != nil && v.at.After(r.toldAt) })
}

func (r *record) countOnRoute(of *visit) int {
	return len(r.where(func(v *visit) bool { return v.route == of.route }))
}

// succeeded reports a command that ended by itself, with exit code 0.
func (r *record) succeeded() bool { return r.exit == nil && r.endedAfter == 0 }
