package request

import (
	"context"
	"errors"
	"io/fs"
	"mime"
	"os"
	"strings"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/store"
	"fhauth/session/text"
	"fhauth/ui/screen"
)

const privateFile = 0o600

// file is something to save.
type file struct {
	what    string
	name    string // to suggest
	content []byte
	caveat  string // how it differs from what the user may expect
}

func (s *Screen) saveResponse() screen.Msg {
	entry := s.response.entry
	f := file{what: "the response", name: suggestedName(entry.Response), content: entry.Response.Body}
	switch {
	case entry.Response.Truncated:
		f.caveat = "That is only its start."
	case len(entry.Response.Body) != entry.BodySize:
		f.caveat = "It is as it is shown, with its secrets masked."
	case s.response.masked != "":
		f.caveat = "The file holds the secrets that are masked on screen."
	}
	return s.askWhereToSave(f)
}

func (s *Screen) askWhereToSave(f file) screen.Msg {
	return screen.Ask(screen.Prompt{
		Title: "Save " + f.what,
		Hint:  "The file to write it to.",
		Value: f.name,
		Accept: func(typed string) (screen.Msg, error) {
			if strings.TrimSpace(typed) == "" {
				return nil, errors.New("type a file's name, or press esc")
			}
			return s.save(f, strings.TrimSpace(typed), false), nil
		},
	})
}

func suggestedName(response *transport.Response) string {
	kind, _, _ := mime.ParseMediaType(response.Headers.Get("Content-Type"))
	for _, known := range []string{"json", "pdf", "csv", "xml", "html", "zip", "png", "jpeg"} {
		if strings.HasSuffix(kind, known) {
			return "response." + known
		}
	}
	return "response.txt"
}

func (s *Screen) save(f file, typed string, overwrite bool) screen.Msg {
	write := func(context.Context) (string, error) {
		path := flows.ExpandPath(typed)
		if _, err := os.Lstat(path); err == nil && !overwrite {
			return path, fs.ErrExist
		}
		return path, store.Replace(path, f.content, privateFile)
	}

	return screen.Start(&s.saving, write, func(path string, err error) screen.Msg {
		switch {
		case errors.Is(err, fs.ErrExist) && !overwrite:
			replace := func() screen.Msg { return s.save(f, typed, true) }
			return screen.Confirm("Replace the file?", path+" exists already.", replace)
		case err != nil:
			return screen.Complain(err)
		}
		saved := "Saved " + text.Size(int64(len(f.content))) + " to " + path + ". " + f.caveat
		return screen.Notice{Text: strings.TrimSpace(saved), IsError: f.caveat != ""}
	})
}
