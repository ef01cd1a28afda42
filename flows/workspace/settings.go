package workspace

import (
	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/session"
	"fhauth/session/store"
)

// Settings are the user's files, flags and variables, which the explorer and the
// commands start from alike.
type Settings struct {
	Profiles      []flows.Profile // the built-in and the saved environments
	ConfigPath    string
	ConfigErr     error  // why the saved ones are missing
	ConfigWarning string // what may have been misread
	Env           string // as named by --env or its variable
	Overrides     config.Overrides
	Store         *store.Store
	Recent        store.Recent
}

// LoadSettings reads the user's files. A mistake in config.toml is no error
// here, since the built-in environments still work.
func LoadSettings(env string, overrides config.Overrides) (Settings, error) {
	dirs, err := store.DefaultDirs()
	if err != nil {
		return Settings{}, err
	}
	sessions, err := store.Open(dirs.State)
	if err != nil {
		return Settings{}, err
	}

	s := Settings{
		ConfigPath: config.Path(dirs.Config),
		Env:        env,
		Overrides:  overrides,
		Store:      sessions,
		Recent:     sessions.Recent(),
	}
	return s.WithConfig(), nil
}

// WithConfig reads the file at ConfigPath.
func (s Settings) WithConfig() Settings {
	s.Profiles, s.ConfigErr = config.Load(s.ConfigPath)
	s.ConfigWarning = config.EncodingWarning(s.ConfigPath)
	return s
}

// Find picks an environment by name. If there is none, a mistake in config.toml
// is the likelier cause.
func (s Settings) Find(name string) (flows.Profile, error) {
	profile, err := config.Find(s.Profiles, name)
	if err != nil && s.ConfigErr != nil {
		return profile, s.ConfigErr
	}
	return profile, err
}

// Resolve settles what a profile signs in with on this device.
func (s Settings) Resolve(profile flows.Profile, last *session.Session, overrides config.Overrides) flows.Profile {
	profile.DeviceID = s.Recent.DeviceID
	return config.Resolve(profile, last, overrides)
}
