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
	"fhauth/flows/workspace"
	"fhauth/session/store"
	"fhauth/session/text"
	"fhauth/ui/screen"
)

const privateFile = 0o600

func (s *Screen) askWhereToSave() screen.Msg {
	entry := *s.response.entry // the history may drop its body meanwhile
	return screen.Ask(screen.Prompt{
		Title: "Save the response",
		Hint:  "The file to write its body to.",
		Value: suggestedName(entry.Response),
		Accept: func(typed string) (screen.Msg, error) {
			if strings.TrimSpace(typed) == "" {
				return nil, errors.New("type a file's name, or press esc")
			}
			return s.save(&entry, strings.TrimSpace(typed), false), nil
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

func (s *Screen) save(entry *workspace.Entry, typed string, overwrite bool) screen.Msg {
	write := func(context.Context) (string, error) {
		path := flows.ExpandPath(typed)
		if _, err := os.Lstat(path); err == nil && !overwrite {
			return path, fs.ErrExist
		}
		return path, store.Replace(path, entry.Response.Body, privateFile)
	}

	return screen.Start(&s.saving, write, func(path string, err error) screen.Msg {
		switch {
		case errors.Is(err, fs.ErrExist) && !overwrite:
			replace := func() screen.Msg { return s.save(entry, typed, true) }
			return screen.Confirm("Replace the file?", path+" exists already.", replace)
		case err != nil:
			return screen.Complain(err)
		case entry.Response.Truncated:
			return screen.Warn("Saved only the first " + text.Size(int64(entry.BodySize)) + " to " + path + ".")
		case len(entry.Response.Body) != entry.BodySize:
			return screen.Warn("Saved to " + path + " as it is shown, with its secrets masked.")
		}
		return screen.Say("Saved " + text.Size(int64(entry.BodySize)) + " to " + path + ".")
	})
}
