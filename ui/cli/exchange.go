package cli

import (
	"context"
	"io"
	"net/url"
	"os"
	"os/signal"
	"syscall"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
)

// maxKeptBody is how much of a body is kept to explain it, or to lay it out.
const maxKeptBody = 1 << 20

// exchange sends a request, streams its answer and explains a failure. The body
// goes to file, unless that is nil.
func (c *commandLine) exchange(
	ctx context.Context, client *flows.Client, s session.Session, request transport.Request, o requestOptions,
	file *download,
) error {
	if o.verbose {
		c.traceRequest(request)
	}

	// After ctrl+c no temporary file may be left, and no write may go untold.
	hasTemporaryFile := file != nil && file.target != ""
	if hasTemporaryFile || finhub.IsWrite(request.Method, request.URL) {
		var stop context.CancelFunc
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
		defer stop()
	}

	screen := &screenWriter{out: c.out, howToSave: "To save it, add -o FILE."}
	var stdout io.Writer = c.out.file
	if c.out.terminal {
		stdout = screen
	}
	onResponse := func(response *transport.Response) io.Writer {
		c.printResponseHead(request, response, o)
		screen.headers = response.Headers
		if file != nil {
			return file.file
		}
		return stdout
	}
	exchange, err := client.Send(ctx, request, transport.Receiver{Keep: maxKeptBody, Stream: onResponse})
	if err != nil && ctx.Err() != nil && !transport.MayHaveBeenCarriedOut(err) {
		return ctx.Err()
	}
	if exchange == nil {
		return err
	}

	client.NoteAnswer(ctx, s, exchange)
	findings := diagnose.Answer(exchange, client.Profile().Env, s)
	if file != nil && err == nil && len(findings) > 0 {
		screen.howToSave = "To save a refusal, add > FILE."
		file.copyTo(stdout)
	}
	screen.finish()

	if o.verbose {
		c.log.say("* " + exchange.Timings.String())
	}
	c.log.findings(findings)
	if failed := err != nil || len(findings) > 0; failed && file != nil {
		c.log.say(file.name + " was not written, since the request failed.")
	}
	return conclude(exchange, err, len(findings) > 0, file)
}

// conclude keeps the file of an exchange that succeeded, and gives the command's result.
func conclude(exchange *transport.Exchange, err error, hasFindings bool, file *download) error {
	switch {
	case exchange.Failure != nil:
		return explained{err}
	case err != nil:
		return problem{err}
	case hasFindings:
		return errFound
	case file != nil:
		if err := file.keep(); err != nil {
			return problem{err}
		}
	}
	return nil
}

func (c *commandLine) traceRequest(request transport.Request) {
	secrets := (&transport.Exchange{Request: request}).Secrets()
	address, _ := url.Parse(request.URL) // Prepare built it

	requestLine := request.Method + " " + secrets.Redact(address.RequestURI()) + " HTTP/1.1"
	headers := transport.Headers{{Name: "Host", Value: address.Host}}
	headers = append(headers, request.Headers.Masked(secrets)...)
	c.log.httpHead("> ", requestLine, headers)
}

func (c *commandLine) printResponseHead(request transport.Request, response *transport.Response, o requestOptions) {
	statusLine := "HTTP/1.1 " + response.StatusLine()
	if o.verbose {
		secrets := (&transport.Exchange{Request: request, Response: response}).Secrets()
		c.log.httpHead("< ", statusLine, response.Headers.Masked(secrets))
	}
	if o.include {
		c.out.httpHead("", statusLine, response.Headers)
	}
}

// httpHead prints a first line and headers, as curl does.
func (o *output) httpHead(prefix, first string, headers transport.Headers) {
	lines := []string{prefix + o.th.Strong.Render(text.Visible(first))}
	for _, header := range headers {
		name := o.th.Name.Render(text.Visible(header.Name) + ":")
		lines = append(lines, prefix+name+" "+text.Visible(header.Value))
	}
	lines = append(lines, prefix)
	o.lines(lines...)
}
