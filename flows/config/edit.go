package config

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/session/store"
	"fhauth/session/text"
)

const (
	lockTimeout = 10 * time.Second
	newFileMode = fs.FileMode(0o600)
)

// Save writes a saved environment. Before is how the user found it, or nil for
// a new one. Only what differs is written, so comments, other entries and other
// people's edits stay as they are.
func Save(ctx context.Context, path string, before *flows.Profile, after flows.Profile) error {
	proxyChanged := before == nil || before.Proxy != after.Proxy
	if after.HasProxyPassword() && proxyChanged {
		err := errors.New("config.toml holds no secrets; leave the proxy's password out, " +
			"and give it when you sign in (FHAUTH_PROXY or HTTPS_PROXY)")
		return &flows.FieldError{Field: finhub.Proxy, Err: err}
	}
	if err := after.CheckValues(); err != nil {
		return err
	}

	return edit(ctx, path, func(e *editor) {
		name := e.savedName(after.Name)
		switch {
		case before == nil && name != "":
			e.err = fmt.Errorf("%s is already saved; choose another name, or edit that one", name)
			return
		case name == "":
			name = after.Name
			before = &flows.Profile{}
			e.addTable(name)
		}

		if before.Env != after.Env {
			e.set(name, "kind", after.Env.Kind)
		}
		e.setChangedFields(name, before, &after)
		if before.Env == nil {
			for _, line := range extraSettings(after) {
				e.insert(name, line)
			}
		}
	})
}

func (e *editor) setChangedFields(name string, before, after *flows.Profile) {
	for _, f := range Fields() {
		value := f.Given(after)
		if value == f.Given(before) {
			continue
		}
		if f.File && !strings.HasPrefix(value, "~") {
			value = flows.ExpandPath(value) // in the file, a relative path starts at its folder
		}
		e.set(name, f.Name, value)
	}
}

// Fields lists the fields that the file can hold, in the order that they are written.
func Fields() []*finhub.Field {
	fields := []*finhub.Field{finhub.BaseURL}
	for _, f := range finhub.Fields {
		if !f.Secret && f != finhub.BaseURL {
			fields = append(fields, f)
		}
	}
	return fields
}

// extraSettings writes the settings that have no field.
func extraSettings(p flows.Profile) (lines []string) {
	if p.Timeout > 0 {
		lines = append(lines, "timeout = "+quote(p.Timeout.String()))
	}
	if p.OpenAPI != "" {
		lines = append(lines, "openapi = "+quote(flows.ExpandPath(p.OpenAPI)))
	}
	if p.Insecure {
		lines = append(lines, "insecure = true")
	}
	for _, header := range p.Headers {
		lines = append(lines, "headers."+quote(header.Name)+" = "+quote(header.Value))
	}
	return lines
}

// Remove takes an environment out of the file. Lines of comment stay.
func Remove(ctx context.Context, path, name string) error {
	return edit(ctx, path, func(e *editor) {
		for _, entry := range slices.Backward(e.doc.entriesOf(e.savedName(name))) {
			if !entry.inline {
				start, end := e.doc.lineAround(entry.start, entry.end)
				e.doc.content = e.doc.content[:start] + e.doc.content[end:]
			}
		}
		e.rescan()
		if e.err == nil && e.savedName(name) != "" {
			e.err = e.notATableError(name)
		}
	})
}

// edit changes the file under its lock. A broken file is left alone, and so is
// a good one that the change would break.
func edit(ctx context.Context, path string, change func(*editor)) error {
	ctx, cancel := context.WithTimeout(ctx, lockTimeout)
	defer cancel()

	unlock, err := store.LockFile(ctx, path)
	if err != nil {
		return err
	}
	defer unlock()

	data, err := read(path)
	if err != nil {
		return err
	}

	if warning := encodingWarning(path, data); warning != "" {
		return errors.New("nothing was saved, since that would keep any misread letters. " + warning)
	}

	content := text.DecodeMixed(data)
	if _, err := parse(path, content); err != nil {
		return fmt.Errorf("nothing was saved, since the file has a mistake: %w", err)
	}

	e := &editor{path: path, doc: &document{content: content}, newline: "\n"}
	if strings.Contains(content, "\r\n") {
		e.newline = "\r\n"
	}

	e.rescan()
	change(e)
	if e.err != nil {
		return e.err
	}
	if _, err := parse(path, e.doc.content); err != nil {
		return fmt.Errorf("nothing was saved: %w", err)
	}
	return write(path, e.doc.content, data)
}

// write keeps the old file's mode, its encoding if that is Unicode, and a link that leads to it.
func write(path, content string, old []byte) (err error) {
	data := []byte(content)
	if encoding := text.Encoding(old); encoding != nil {
		if data, err = encoding.NewEncoder().Bytes(data); err != nil {
			return err
		}
	}

	mode := newFileMode
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode().Perm()
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return store.Replace(path, data, mode)
}
