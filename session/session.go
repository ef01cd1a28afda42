// Package session holds what is known of a sign-in with no network: whom it is
// for, how it connected, its deadline and its refresh window.
package session

import (
	"slices"
	"time"
)

// Session is one sign-in. Its JSON form is what session files hold, so a field
// may be added but never renamed.
type Session struct {
	Environment string `json:"environment"` // the name it is stored under
	Kind        string `json:"kind"`        // the built-in environment that it behaves like
	// Route names the sign-in of API v2.1 that issued the token. It is "" for API v2.
	Route string `json:"route,omitempty"`

	Settings Settings `json:"settings"`
	// Configured is what config.toml said at sign-in. It tells a later edit of
	// that file from a flag that overrode it.
	Configured Settings `json:"configured,omitzero"`

	Token    string   `json:"token"`
	Lifetime Lifetime `json:"lifetime"`
	Reply    []Detail `json:"reply,omitempty"` // the reply's other fields, secrets masked

	ActivityID    string `json:"activity_id"`
	CorrelationID string `json:"correlation_id"`
	SessionID     string `json:"session_id"`
	DeviceID      string `json:"device_id"`

	// Attempts counts the refreshes since the last renewal that gained nothing.
	Attempts    int       `json:"attempts,omitempty"`
	LastAttempt time.Time `json:"last_attempt,omitzero"`
	Declined    bool      `json:"declined,omitempty"`   // the last attempt was declined, as against failed
	RetryAfter  time.Time `json:"retry_after,omitzero"` // the server wants no refresh or sign-in before this

	Events []Event `json:"events,omitempty"` // the oldest first

	Remembered bool     `json:"remembered,omitempty"` // the keyring holds the password
	Refused    []string `json:"refused,omitempty"`    // marks of passwords not to be tried again
}

// Settings are the values of a sign-in that are no secrets.
type Settings struct {
	BaseURL        string `json:"base_url,omitempty"`
	SignIn         string `json:"sign_in,omitempty"` // as chosen; Session.Route is the one taken
	Tenant         string `json:"tenant,omitempty"`
	Username       string `json:"username,omitempty"`
	AccountType    string `json:"account_type,omitempty"`
	GrantType      string `json:"grant_type,omitempty"`
	CustomerID     string `json:"customer_id,omitempty"`
	OrganizationID string `json:"organization_id,omitempty"`
	UserID         string `json:"user_id,omitempty"`
	TenantKey      string `json:"tenant_key,omitempty"`
	ForwardedFor   string `json:"forwarded_for,omitempty"`

	Cert     string `json:"cert,omitempty"`
	CertKey  string `json:"cert_key,omitempty"`
	CACert   string `json:"cacert,omitempty"`
	Proxy    string `json:"proxy,omitempty"`
	Insecure bool   `json:"insecure,omitempty"`
}

// Secrets are the values of a sign-in that only the keyring may keep.
type Secrets struct {
	Password       string `json:"password,omitempty"`
	CustomerSecret string `json:"customer_secret,omitempty"`
	TenantSecret   string `json:"tenant_secret,omitempty"`
	CertPassword   string `json:"cert_password,omitempty"`
}

// Detail is one field of a sign-in reply.
type Detail struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Detail returns the named field of the reply, or "".
func (s Session) Detail(name string) string {
	for _, d := range s.Reply {
		if d.Name == name {
			return d.Value
		}
	}
	return ""
}

const (
	// maxAttempts bounds the automatic refreshes in one window.
	maxAttempts = 4

	// The waits between them are fractions of the window.
	firstWaitDivisor = 4
	backoffDivisor   = 24
)

// AutoRefreshDue reports whether an automatic refresh should go out now. The
// first waits for a quarter of the window, because the server's opens a moment
// after ours. The others follow with gaps that double.
func (s Session) AutoRefreshDue(now time.Time) bool {
	if s.Lifetime.State(now) != Refreshable || s.Attempts >= maxAttempts {
		return false
	}

	opens := s.Lifetime.RefreshAt()
	window := s.Lifetime.Deadline.Sub(opens)
	due := opens.Add(window / firstWaitDivisor)
	if s.Attempts > 0 {
		backoff := (window / backoffDivisor) << s.Attempts
		due = latest(due, s.LastAttempt.Add(backoff), s.RetryAfter)
	}
	return !wallClock(now).Before(due)
}

func latest(times ...time.Time) time.Time {
	return slices.MaxFunc(times, time.Time.Compare)
}
