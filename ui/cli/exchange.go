package cli

import (
	"bytes"
	"context"
	"io"
	"net/url"
	"unicode/utf8"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

// explainable is how much of a body is kept to explain it, or to lay it out.
const explainable = 1 << 20

// exchange sends a request, streams its answer and explains a failure.
func (c *commandLine) exchange(ctx context.Context, client *flows.Client, s session.Session, request transport.Request, o requestOptions) error {
	if o.verbose {
		c.traceRequest(request)
	}
	screen := &screenWriter{out: c.out}
	exchange, err := client.Send(ctx, request, transport.Receiver{Keep: explainable, Stream: func(response *transport.Response) io.Writer {
		status := "HTTP/1.1 " + response.StatusLine()
		if o.verbose {
			secrets := flows.SecretsIn(&transport.Exchange{Request: request, Response: response})
			c.log.head("< ", status, flows.MaskHeaders(response.Headers, secrets))
		}
		if o.include {
			c.out.head("", status, response.Headers)
		}
		if c.out.terminal {
			return screen
		}
		return c.out.file
	}})
	screen.finish()
	if exchange == nil {
		return err
	}
	if o.verbose {
		c.log.say("* " + exchange.Timings.String())
	}
	findings := diagnose.Answer(exchange, client.Profile().Env, s)
	c.log.findings(findings)
	switch {
	case exchange.Failure != nil:
		return explained{err}
	case err != nil:
		return problem{err}
	case len(findings) > 0:
		return errFound
	}
	return nil
}

func (c *commandLine) traceRequest(request transport.Request) {
	secrets := flows.SecretsIn(&transport.Exchange{Request: request})
	address, _ := url.Parse(request.URL) // Prepare built it
	headers := append(transport.Headers{{Name: "Host", Value: address.Host}}, flows.MaskHeaders(request.Headers, secrets)...)
	c.log.head("> ", request.Method+" "+secrets.Redact(address.RequestURI())+" HTTP/1.1", headers)
}

// head prints a first line and headers, as curl does.
func (o *output) head(mark, first string, headers transport.Headers) {
	lines := []string{mark + o.th.Strong.Render(text.Visible(first))}
	for _, header := range headers {
		lines = append(lines, mark+o.th.Name.Render(text.Visible(header.Name)+":")+" "+text.Visible(header.Value))
	}
	o.lines(append(lines, mark)...)
}

// screenWriter shows a body on a terminal: JSON of a modest size laid out and
// coloured, and anything else as it comes, with its controls escaped.
type screenWriter struct {
	out       *output
	held      []byte
	streaming bool
	midLine   bool
}

func (w *screenWriter) Write(p []byte) (int, error) {
	w.held = append(w.held, p...)
	start := bytes.TrimSpace(w.held[:min(len(w.held), 64)])
	maybeJSON := len(start) == 0 || start[0] == '{' || start[0] == '['
	w.streaming = w.streaming || !maybeJSON || len(w.held) > explainable
	if w.streaming {
		// A character or a CRLF may be split between two writes.
		end := len(w.held)
		for i := max(end-utf8.UTFMax, 0); i < len(w.held); i++ {
			if utf8.RuneStart(w.held[i]) && (!utf8.FullRune(w.held[i:]) || string(w.held[i:]) == "\r") {
				end = i
				break
			}
		}
		w.show(end)
	}
	return len(p), w.out.err
}

func (w *screenWriter) show(end int) {
	if end > 0 {
		w.out.raw(text.VisibleLines(string(w.held[:end])))
		w.midLine = w.held[end-1] != '\n'
		w.held = append(w.held[:0], w.held[end:]...)
	}
}

func (w *screenWriter) finish() {
	if indented, isJSON := text.Indent(w.held); isJSON && !w.streaming {
		w.out.lines(widget.NewDocument(indented, true).Colour(w.out.th))
	} else if w.show(len(w.held)); w.midLine {
		w.out.raw("\n")
	}
}
