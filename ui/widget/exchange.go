package widget

import (
	"net/url"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/theme"
)

// Bounds on what is drawn of a request, so that a huge one costs no more.
const (
	maxValueShown = 2000
	maxBodyShown  = 20_000
	maxBodyRows   = 200
)

// Request draws a request whose secrets are already masked.
func Request(th *theme.Theme, request transport.Request, width int) []string {
	lines := requestLine(th, request, width)
	lines = append(lines, Headers(th, request.Headers, width)...)
	if request.Body == "" {
		return lines
	}

	body, isJSON := text.Indent([]byte(text.Shorten(request.Body, maxBodyShown)))
	var pager Pager
	pager.Show(NewDocument(body, isJSON))
	rows, _ := pager.View(th, nil, Rect{W: width, H: maxBodyRows})

	lines = append(lines, "")
	return append(lines, rows...)
}

// requestLine draws the method and the URL. A long one reads better when it is
// broken after the origin.
func requestLine(th *theme.Theme, request transport.Request, width int) []string {
	method := text.Visible(request.Method) + " "
	lines := Hang(th.Title.Render(method), th.Text, text.Shorten(request.URL, maxValueShown), width)
	address, err := url.Parse(request.URL)
	if err != nil || len(lines) == 1 {
		return lines
	}

	origin := address.Scheme + "://" + address.Host
	path := text.Shorten(strings.TrimPrefix(request.URL, origin), maxValueShown)
	lines = Hang(th.Title.Render(method), th.Muted, origin, width)
	return append(lines, Hang(Pad("", len(method)), th.Text, path, width)...)
}

// Headers draws headers whose secrets are already masked.
func Headers(th *theme.Theme, headers transport.Headers, width int) (lines []string) {
	for _, header := range headers {
		name := text.Visible(header.Name) + ":"
		wrapped := Wrap(th.Text, name+" "+text.Shorten(header.Value, maxValueShown), width)
		if rest, ok := strings.CutPrefix(wrapped[0], name); ok {
			wrapped[0] = th.Name.Render(name) + rest
		}
		lines = append(lines, wrapped...)
	}
	return lines
}
