package config

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/store"
	"fhauth/session/text"
)

// Save writes a saved environment. Before is how the user found it, or nil for
// a new one. Only what differs is written, so comments, other entries and other
// people's edits stay as they are.
func Save(ctx context.Context, path string, before *flows.Profile, after flows.Profile) error {
	if start, end := transport.ProxyPassword(after.Proxy); start < end && (before == nil || before.Proxy != after.Proxy) {
		return &flows.FieldError{Field: flows.Proxy, Err: errors.New("config.toml holds no secrets; give a proxy's password in HTTPS_PROXY or FHAUTH_PROXY")}
	}
	if err := after.CheckValues(); err != nil {
		return err
	}
	return edit(ctx, path, func(e *editor) {
		name := e.spelling(after.Name)
		switch {
		case before == nil && name != "":
			e.err = fmt.Errorf("%s is already saved; choose another name, or edit that one", name)
			return
		case name == "":
			name, before = after.Name, &flows.Profile{}
			e.addTable(name)
		}
		if before.Env != after.Env {
			e.set(name, "kind", after.Env.Kind)
		}
		for _, f := range slices.Concat([]*flows.Field{flows.BaseURL}, slices.DeleteFunc(slices.Clone(flows.Fields),
			func(f *flows.Field) bool { return f.Secret || f == flows.BaseURL })) {
			value := f.Given(&after)
			if value == f.Given(before) {
				continue
			}
			if f.File && !strings.HasPrefix(value, "~") {
				value = flows.ExpandPath(value) // in the file, a relative path starts at its folder
			}
			e.set(name, f.Name, value)
		}
	})
}

// Remove takes an environment out of the file. Lines of comment stay.
func Remove(ctx context.Context, path, name string) error {
	return edit(ctx, path, func(e *editor) {
		for _, entry := range slices.Backward(e.doc.under(e.spelling(name))) {
			if !entry.inline {
				start, end := e.doc.lineAround(entry.start, entry.end)
				e.doc.content = e.doc.content[:start] + e.doc.content[end:]
			}
		}
		if e.replace(0, 0, ""); e.err == nil && e.spelling(name) != "" {
			e.err = e.byHand(name)
		}
	})
}

// edit changes the file under its lock. A broken file is left alone, and so is
// a good one that the change would break.
func edit(ctx context.Context, path string, change func(*editor)) error {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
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
	content := text.Decode(data)
	if _, err := parse(path, content); err != nil {
		return fmt.Errorf("nothing was saved, since the file has a mistake: %w", err)
	}
	e := &editor{path: path, doc: &document{content: content}, newline: "\n"}
	if strings.Contains(content, "\r\n") {
		e.newline = "\r\n"
	}
	e.replace(0, 0, "")
	if change(e); e.err != nil {
		return e.err
	}
	if _, err := parse(path, e.doc.content); err != nil {
		return fmt.Errorf("nothing was saved: %w", err)
	}
	return write(path, e.doc.content, data)
}

// write keeps the old file's encoding and mode, and a link that leads to it.
func write(path, content string, old []byte) (err error) {
	data := []byte(content)
	if encoding := text.Encoding(old); encoding != nil {
		if data, err = encoding.NewEncoder().Bytes(data); err != nil {
			return err
		}
	}
	mode := fs.FileMode(0o600)
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode().Perm()
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return store.Replace(path, data, mode)
}

// editor changes a document's text, and keeps the first error.
type editor struct {
	path    string
	doc     *document
	newline string
	err     error
}

func (e *editor) replace(start, end int, with string) {
	if e.err != nil {
		return
	}
	doc, err := scan(e.path, e.doc.content[:start]+with+e.doc.content[end:])
	if err != nil {
		e.err = fmt.Errorf("nothing was saved, since the file's layout does not allow it; edit it by hand: %w", err)
		return
	}
	e.doc = doc
}

// spelling gives a name as the file has it, or "".
func (e *editor) spelling(name string) string {
	names := e.doc.names()
	if i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) }); i >= 0 {
		return names[i]
	}
	return ""
}

func (e *editor) byHand(name string) error {
	return fmt.Errorf("%s is not written as an [env.%s] table; edit it by hand in %s", name, name, e.path)
}

func (e *editor) addTable(name string) {
	if strings.Trim(strings.ToLower(name), "abcdefghijklmnopqrstuvwxyz0123456789-_") != "" {
		name = quote(name)
	}
	gap := ""
	if content := e.doc.content; content != "" && !strings.HasSuffix(content, e.newline+e.newline) {
		gap = strings.Repeat(e.newline, 2-strings.Count(content[len(content)-1:], "\n"))
	}
	end := len(e.doc.content)
	e.replace(end, end, gap+"[env."+name+"]"+e.newline)
}

// set changes, adds or, for an empty value, removes one setting.
func (e *editor) set(name, setting, value string) {
	entries := e.doc.under(name)
	i := slices.IndexFunc(entries, func(entry entry) bool { return entry.setting() == setting })
	switch {
	case i >= 0 && (value != "" || entries[i].inline || e.hasComment(entries[i])):
		e.replace(entries[i].valueStart, entries[i].end, quote(value))
	case i >= 0:
		start, end := e.doc.lineAround(entries[i].start, entries[i].end)
		e.replace(start, end, "")
	case value != "":
		e.insert(name, strings.ReplaceAll(setting, "-", "_")+" = "+quote(value))
	}
}

func (e *editor) hasComment(entry entry) bool {
	_, end := e.doc.lineAround(entry.start, entry.end)
	return strings.Contains(e.doc.content[entry.end:end], "#")
}

// insert adds a line after the last setting of an environment's table.
func (e *editor) insert(name, line string) {
	entries := e.doc.entries
	i := slices.IndexFunc(entries, func(entry entry) bool { return entry.header && slices.Equal(entry.key, []string{"env", name}) })
	if i < 0 {
		if e.err == nil {
			e.err = e.byHand(name)
		}
		return
	}
	last := entries[i].end
	for _, entry := range entries[i+1:] {
		if entry.header {
			break
		}
		last = max(last, entry.end)
	}
	_, at := e.doc.lineAround(last, last)
	if !strings.HasSuffix(e.doc.content[:at], "\n") {
		line = e.newline + line
	}
	e.replace(at, at, line+e.newline)
}

// quote writes a TOML string. Values were checked to hold no control character,
// and for the rest Go's escapes are TOML's.
func quote(value string) string {
	return strconv.Quote(strings.ToValidUTF8(value, string(utf8.RuneError)))
}
