// Package config reads and edits config.toml, and settles what a profile holds
// when the table, that file, a stored session and the flags all have a say.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

const maxNameLength = 64

// Path is the config file in a folder.
func Path(dir string) string { return filepath.Join(dir, "config.toml") }

// Load returns the built-in environments, with the file's changes to them, and
// then the saved ones. On an error it returns the built-in ones as they are.
func Load(path string) ([]flows.Profile, error) {
	data, err := read(path)
	if err != nil {
		return builtIn(), err
	}
	profiles, err := parse(path, text.DecodeMixed(data))
	if err != nil {
		return builtIn(), err
	}
	return profiles, nil
}

// read takes a missing file for an empty one.
func read(path string) ([]byte, error) {
	data, err := text.ReadFile("config file", path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}

func builtIn() (profiles []flows.Profile) {
	for _, env := range finhub.Environments {
		profiles = append(profiles, flows.NewProfile(env.Kind, env))
	}
	return profiles
}

// Find picks a profile by its name in any letter case.
func Find(profiles []flows.Profile, name string) (flows.Profile, error) {
	if i := indexOf(profiles, name); i >= 0 {
		return profiles[i], nil
	}
	names := make([]string, len(profiles))
	for i, p := range profiles {
		names[i] = p.Name
	}
	err := fmt.Errorf("there is no environment %q; use one of %s", name, strings.Join(names, ", "))
	return flows.Profile{}, err
}

func indexOf(profiles []flows.Profile, name string) int {
	name = strings.TrimSpace(name)
	return slices.IndexFunc(profiles, func(p flows.Profile) bool { return strings.EqualFold(p.Name, name) })
}

// errorAt is an error at a line of the file. It never quotes a value that could
// be a secret.
func errorAt(path string, line int, err error) error {
	return fmt.Errorf("%s, line %d: %w", path, line, err)
}

func parse(path, content string) ([]flows.Profile, error) {
	doc, err := scan(path, content)
	if err != nil {
		return nil, err
	}

	for _, e := range doc.entries {
		if !e.inEnvironment() {
			err := fmt.Errorf("%s is outside any environment; put settings under a line such as [env.acme]",
				e.lastKey())
			return nil, errorAt(path, e.line, cmp.Or(checkCharacters(e), err))
		}
	}

	profiles := builtIn()
	for _, name := range doc.names() {
		p, line, err := readProfile(name, doc.entriesOf(name), filepath.Dir(path))
		i := indexOf(profiles, name)
		switch {
		case err != nil:
			return nil, errorAt(path, line, cmp.Or(lookAlikeAt(doc.entries, line), err))
		case i < 0:
			profiles = append(profiles, p)
		case profiles[i].Saved:
			err := fmt.Errorf("%s differs from %s only in letter case; rename one", name, profiles[i].Name)
			return nil, errorAt(path, line, err)
		default:
			profiles[i] = p
		}
	}
	return profiles, nil
}

// readProfile returns the line of its first entry, or of the mistake.
func readProfile(name string, entries []entry, dir string) (p flows.Profile, line int, err error) {
	kind := name
	line = entries[0].line
	if i := slices.IndexFunc(entries, func(e entry) bool { return e.setting() == "kind" }); i >= 0 {
		kind = entries[i].value
		line = entries[i].line
	}
	if p, err = NewProfile(name, kind); err != nil {
		return p, line, err
	}

	for _, e := range entries {
		if err := applyEntry(&p, e, dir); err != nil {
			return p, e.line, err
		}
	}

	p.Configured = p.Settings
	return p, entries[0].line, nil
}

// NewProfile starts a saved environment, if its name and kind are allowed.
func NewProfile(name, kind string) (flows.Profile, error) {
	env := finhub.EnvironmentOfKind(kind)
	builtInEnv := finhub.EnvironmentOfKind(name)
	validName := name != "" && len(name) <= maxNameLength && !strings.ContainsFunc(name, text.Unsafe)
	kinds := strings.Join(finhub.Kinds(), ", ")
	switch {
	case !validName:
		return flows.Profile{}, fmt.Errorf("an environment needs a name of 1 to %d characters, such as acme",
			maxNameLength)
	case env == nil && kind == name:
		return flows.Profile{}, fmt.Errorf("%s has no kind; add kind = one of %s", name, kinds)
	case env == nil:
		return flows.Profile{}, fmt.Errorf("%q is no kind; use one of %s", kind, kinds)
	case builtInEnv != nil && builtInEnv != env:
		err := fmt.Errorf("%s is built in and cannot be of kind %s; choose another name", name, env.Kind)
		return flows.Profile{}, err
	case builtInEnv != nil:
		name = env.Kind
	}

	p := flows.NewProfile(name, env)
	p.Saved = true
	return p, nil
}

func applyEntry(p *flows.Profile, e entry, dir string) (err error) {
	setting := e.setting()
	opensEnvironment := e.table && len(e.key) == environmentDepth
	opensHeaders := e.table && len(e.key) == settingDepth && setting == "headers"
	switch {
	case opensEnvironment || opensHeaders:
		return nil
	case setting == "headers" && len(e.key) == headerDepth && e.scalar:
		header := transport.Header{Name: e.lastKey(), Value: strings.TrimSpace(e.value)}
		p.Headers = append(p.Headers, header)
		return header.Check()
	case setting == "headers":
		return errors.New(`headers is a table of names and values; write headers = { Name = "value" }`)
	case len(e.key) != settingDepth || !e.scalar:
		return fmt.Errorf("%s takes one value; write it as key = \"value\"", e.lastKey())
	case setting == "kind":
		return nil
	case setting == "timeout":
		p.Timeout, err = ParseTimeout(e.value)
		return err
	case setting == "openapi":
		p.OpenAPI, err = plainValue(e, dir)
		return err
	case setting == "insecure":
		return applyInsecure(p, e.value)
	}
	return applyField(p, e, dir)
}

func applyInsecure(p *flows.Profile, value string) error {
	insecure, err := strconv.ParseBool(value)
	if err != nil || (insecure && !p.Env.AllowsInsecureTLS) {
		return errors.New("insecure is true or false, and true only for Playground; elsewhere, set cacert")
	}
	p.Insecure = insecure
	return nil
}

func applyField(p *flows.Profile, e entry, dir string) (err error) {
	i := slices.IndexFunc(finhub.Fields, func(f *finhub.Field) bool { return f.Name == e.setting() })
	if i < 0 {
		return fmt.Errorf("%s is no setting; "+
			"the usual ones are kind, base_url, tenant, username, cert, cacert, proxy and headers", e.lastKey())
	}

	f := finhub.Fields[i]
	if f.Secret {
		return fmt.Errorf("this file holds no secrets; remove %s, and give it when you sign in (%s, or the prompt)",
			e.lastKey(), f.Source())
	}
	if !f.File {
		dir = ""
	}
	value, err := plainValue(e, dir)
	if value == "" {
		return err
	}

	f.Set(p, value)
	switch f {
	case finhub.BaseURL:
		_, err = p.Base()
	case finhub.SignIn:
		err = p.CheckSignIn()
	case finhub.Proxy:
		_, err = transport.ParseProxy(value)
	}
	return err
}

// plainValue is an entry's text. Given a folder it is a path, and a relative one starts there.
func plainValue(e entry, dir string) (string, error) {
	value := strings.TrimSpace(e.value)
	isRelative := value != "" && !filepath.IsAbs(value) && !strings.HasPrefix(value, "~")
	switch {
	case strings.ContainsFunc(value, text.Unsafe):
		return "", fmt.Errorf("%s holds a line break or a control character; write a Windows path in 'single quotes'",
			e.lastKey())
	case dir != "" && isRelative:
		return filepath.Join(dir, value), nil
	}
	return value, nil
}

// ParseTimeout reads a time limit: a number of seconds, or one with a unit.
func ParseTimeout(value string) (time.Duration, error) {
	timeout, err := time.ParseDuration(value)
	if err != nil {
		timeout, err = time.ParseDuration(value + "s")
	}
	if err != nil || timeout <= 0 {
		return 0, fmt.Errorf("%q is no timeout; write one such as 30s or 2m", value)
	}
	return timeout, nil
}
