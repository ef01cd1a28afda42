package store

import "fhauth/session"

// migrate brings a session read from a file of an older format up to date. The
// file itself is rewritten only when the session next changes.
func migrate(s *session.Session, from int) {
	if from < 2 {
		s.Route = routeInVersionOne(*s)
	}
}

// routeInVersionOne is the route that the first release took, and did not record.
func routeInVersionOne(s session.Session) string {
	switch {
	case s.Kind != "sandbox":
		return ""
	case s.Settings.OrganizationID != "":
		return "admin"
	}
	return "individual"
}
