package ui

import (
	"net/url"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

// requestLines draws a request whose secrets are already masked.
func requestLines(th *theme.Theme, request transport.Request, width int) []string {
	method := text.Visible(request.Method) + " "
	lines := widget.Hang(th.Title.Render(method), th.Text, text.Shorten(request.URL, 2000), width)
	if address, err := url.Parse(request.URL); err == nil && len(lines) > 1 { // it reads better broken after the origin
		origin := address.Scheme + "://" + address.Host
		lines = append(widget.Hang(th.Title.Render(method), th.Muted, origin, width),
			widget.Hang(widget.Pad("", len(method)), th.Text, text.Shorten(strings.TrimPrefix(request.URL, origin), 2000), width)...)
	}
	lines = append(lines, headerBlock(th, request.Headers, width)...)
	if request.Body == "" {
		return lines
	}
	body, isJSON := text.Indent([]byte(text.Shorten(request.Body, 20_000)))
	var pager widget.Pager
	pager.Show(widget.NewDocument(body, isJSON))
	rows, _ := pager.View(th, nil, widget.Rect{W: width, H: 200})
	return append(append(lines, ""), rows...)
}

func headerBlock(th *theme.Theme, headers transport.Headers, width int) (lines []string) {
	for _, header := range headers {
		name := text.Visible(header.Name) + ":"
		for i, line := range widget.Wrap(th.Text, name+" "+text.Shorten(header.Value, 2000), width) {
			if rest, ok := strings.CutPrefix(line, name); ok && i == 0 {
				line = th.Name.Render(name) + rest
			}
			lines = append(lines, line)
		}
	}
	return lines
}
