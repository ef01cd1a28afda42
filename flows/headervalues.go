package flows

import (
	"cmp"
	"runtime"

	"github.com/google/uuid"

	"fhauth/flows/finhub"
	"fhauth/session"
)

// Version is the release, which the User-Agent names. Builds stamp it in.
var Version = "dev"

func headerValueFor(h finhub.HeaderRule, s session.Session) string {
	switch h.Source {
	case finhub.FromTenant:
		return s.Settings.Tenant
	case finhub.FromToken:
		return s.Token
	case finhub.FromBearerToken:
		return "Bearer " + s.Token
	case finhub.FromActivity:
		return s.ActivityID
	case finhub.FromCorrelation:
		return s.CorrelationID
	case finhub.FromSessionID:
		return s.SessionID
	case finhub.FromDevice:
		return s.DeviceID
	case finhub.FromNewUUID:
		return uuid.NewString()
	case finhub.FromUserAgent:
		return "fhauth/" + Version + " (" + runtime.GOOS + ")"
	case finhub.FromPlatform:
		return platform()
	case finhub.FromClientIP:
		return cmp.Or(s.Settings.ForwardedFor, finhub.ForwardedFor.Default)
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
