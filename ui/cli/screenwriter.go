package cli

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

// maxDecodedBody is how much a terminal is shown of a body that has to be decoded first.
const maxDecodedBody = 16 << 20

// screenWriter shows a body on a terminal. Plain text goes out as it comes, with its controls
// escaped. JSON of a modest size is laid out, other encodings are undone, and what is not text is only named.
type screenWriter struct {
	out       *output
	headers   transport.Headers
	howToSave string

	held      []byte
	size      int64
	holdsAll  bool // until the end, since it is not plain text
	streaming bool
	midLine   bool
}

func (w *screenWriter) response() *transport.Response {
	return &transport.Response{Headers: w.headers, Body: w.held, Truncated: w.size > maxDecodedBody}
}

func (w *screenWriter) Write(p []byte) (int, error) {
	w.size += int64(len(p))
	w.held = append(w.held, p[:min(len(p), maxDecodedBody-len(w.held))]...)

	if !w.streaming && !w.holdsAll {
		w.holdsAll = !isPlainText(w.response())
		w.streaming = !w.holdsAll && (!mayBeJSON(w.held) || len(w.held) > maxKeptBody)
	}
	if w.streaming {
		w.show(completeLength(w.held))
	}
	return len(p), w.out.err
}

func isPlainText(start *transport.Response) bool {
	isUTF8 := text.Encoding(start.Body) == nil && utf8.Valid(start.Body[:completeLength(start.Body)])
	return isUTF8 && !start.NeedsDecoding() && start.NotText() == ""
}

func mayBeJSON(body []byte) bool {
	start := body[:min(len(body), 64)]
	start = bytes.TrimSpace(start)
	return len(start) == 0 || start[0] == '{' || start[0] == '['
}

// completeLength leaves out a character or a CRLF that the next write may finish.
func completeLength(data []byte) int {
	for i := max(len(data)-utf8.UTFMax, 0); i < len(data); i++ {
		tail := data[i:]
		partialRune := utf8.RuneStart(tail[0]) && !utf8.FullRune(tail)
		if partialRune || string(tail) == "\r" {
			return i
		}
	}
	return len(data)
}

// show prints the first n bytes that are held.
func (w *screenWriter) show(n int) {
	if n == 0 {
		return
	}

	w.out.raw(text.VisibleLines(string(w.held[:n])))
	w.midLine = w.held[n-1] != '\n'
	w.held = slices.Delete(w.held, 0, n)
}

func (w *screenWriter) finish() {
	if !w.holdsAll || w.size == 0 {
		w.showRest()
		return
	}

	response := w.response()
	response.Inflate(maxDecodedBody)
	if kind := response.NotText(); kind != "" {
		size := max(w.size, int64(len(response.Body)))
		w.out.say("The body is " + text.Size(size) + " of " + kind + ". " + w.howToSave)
		return
	}

	w.held = []byte(response.Text())
	w.showRest()
	if response.Truncated {
		w.out.say("That is only the first " + text.Size(maxDecodedBody) + " of the body. " + w.howToSave)
	}
}

func (w *screenWriter) showRest() {
	if !w.streaming && len(w.held) <= maxKeptBody {
		if indented, isJSON := text.Indent(w.held); isJSON {
			w.out.lines(widget.NewDocument(indented, true).Colour(w.out.th))
			return
		}
	}

	w.show(len(w.held))
	if w.midLine {
		w.out.raw("\n")
	}
}
