package cli

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
)

func addDiagnoseFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.String("key", "", "check signatures with this `file`: a secret, PEM, certificate, JWK or JWKS")
	flags.String("at", "", "judge as of this `time` where the evidence has none, such as 2030-01-01T12:00:00Z")
}

// diagnoseOptions gathers what the user knows beyond the evidence. The environment
// last signed in to is the user's own, and says nothing about a customer's.
func diagnoseOptions(cmd *cobra.Command) (options diagnose.Options, err error) {
	options.Now = time.Now()
	tenant, _ := setting(cmd, "tenant")
	options.Tenant = strings.TrimSpace(tenant)

	if name, given := setting(cmd, "env"); given {
		p, err := namedProfile(cmd, name)
		if err != nil {
			return options, err
		}
		options.Env = p.Env
		options.Tenant = cmp.Or(options.Tenant, p.Tenant)
	}

	if at := cmd.Flags().Lookup("at"); at.Changed {
		options.At, err = parseTime(at.Value.String())
		if err != nil {
			return options, err
		}
	}

	if key := cmd.Flags().Lookup("key"); key.Changed {
		path := key.Value.String()
		options.Keys, err = diagnose.LoadKeys(path, path)
	}
	return options, err
}

// namedProfile reads the user's files only for a name that is not built in.
func namedProfile(cmd *cobra.Command, name string) (flows.Profile, error) {
	if env := finhub.EnvironmentOfKind(name); env != nil {
		return flows.NewProfile(name, env), nil
	}

	settings, err := loadSettings(cmd)
	if err != nil {
		return flows.Profile{}, err
	}
	return settings.Find(name)
}

var timeLayouts = []string{
	time.RFC3339,
	"2006-01-02T15:04:05",
	"2006-01-02T15:04Z07:00",
	"2006-01-02T15:04",
	time.DateOnly,
}

// parseTime reads RFC 3339, Unix time, or a date and time in UTC.
func parseTime(value string) (time.Time, error) {
	value = strings.TrimSuffix(strings.TrimSpace(value), " UTC")

	// The bounds keep a date such as 20300101, or milliseconds, from passing for seconds.
	const minSeconds = 1e8
	const maxBits = 36
	seconds, err := strconv.ParseInt(strings.TrimPrefix(value, "@"), 10, maxBits)
	if err == nil && seconds > minSeconds {
		return time.Unix(seconds, 0), nil
	}

	joined := strings.Replace(value, " ", "T", 1)
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, joined); err == nil {
			return at, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is no time; write it as 2030-01-01T12:00:00Z, or as Unix seconds", value)
}
