package flows

import (
	"cmp"
	"runtime"

	"github.com/google/uuid"

	"fhauth/session"
)

// HeaderSource is where a header's value comes from. It is data, so that a generated
// client can do the same in its own language.
type HeaderSource int

// The sources. The zero value stands for HeaderRule.Fixed.
const (
	FromTenant HeaderSource = iota + 1
	FromToken
	FromBearerToken
	FromActivity
	FromCorrelation
	FromSessionID
	FromDevice
	FromNewUUID
	FromUserAgent
	FromPlatform
	FromClientIP
)

func (h HeaderRule) valueFor(s session.Session) string {
	switch h.Source {
	case FromTenant:
		return s.Settings.Tenant
	case FromToken:
		return s.Token
	case FromBearerToken:
		return "Bearer " + s.Token
	case FromActivity:
		return s.ActivityID
	case FromCorrelation:
		return s.CorrelationID
	case FromSessionID:
		return s.SessionID
	case FromDevice:
		return s.DeviceID
	case FromNewUUID:
		return uuid.NewString()
	case FromUserAgent:
		return "fhauth/" + Version + " (" + runtime.GOOS + ")"
	case FromPlatform:
		return platform()
	case FromClientIP:
		return cmp.Or(s.Settings.ForwardedFor, ForwardedFor.Default)
	}
	return h.Fixed
}

func platform() string {
	switch runtime.GOOS {
	case "windows":
		return "Windows"
	case "darwin":
		return "macOS"
	}
	return "Linux"
}
