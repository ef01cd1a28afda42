package widget

import (
	"slices"
	"strings"

	"fhauth/flows/catalogue"
	"fhauth/session/text"
	"fhauth/theme"
)

// MethodWidth is the room for a method in a list, with the space after it.
const MethodWidth = len("DELETE ")

// Method colours a method by what it may do.
func Method(th *theme.Theme, method string) string {
	style := th.Warn
	switch method {
	case "GET", "HEAD", "OPTIONS":
		style = th.Good
	case "DELETE":
		style = th.Bad
	}
	return style.Render(text.Visible(method))
}

// Endpoint draws all that the catalogue knows of one.
func Endpoint(th *theme.Theme, e *catalogue.Endpoint, width int) []string {
	lines := Hang(Method(th, e.Method)+" ", th.Strong, text.Visible(e.Path), width)
	lines = append(lines, Wrap(th.Text, text.Visible(e.Summary), width)...)
	if e.Notes != "" {
		lines = append(lines, Wrap(th.Muted, text.Visible(e.Notes), width)...)
	}

	addSection := func(title string, part catalogue.Part, content []string) {
		if slices.Contains(e.Undocumented, part) {
			content = append(content, th.Faint.Render("  not documented here"))
		}
		if len(content) > 0 {
			lines = slices.Concat(lines, []string{"", th.Title.Render(title)}, content)
		}
	}
	addSection("Path", "", parameters(th, e, catalogue.InPath, width))
	addSection("Query", catalogue.QueryPart, parameters(th, e, catalogue.InQuery, width))
	addSection("Its own headers", "", parameters(th, e, catalogue.InHeader, width))
	addSection("Body", catalogue.BodyPart, startingBody(th, e, width))
	addSection("Its fields", "", formFields(th, e, width))
	addSection("Reply", catalogue.ReplyPart, nil)
	return lines
}

func parameters(th *theme.Theme, e *catalogue.Endpoint, in catalogue.Location, width int) (lines []string) {
	for _, p := range e.Parameters {
		if p.In != in {
			continue
		}

		var remarks []string
		if p.Required && in != catalogue.InPath {
			remarks = append(remarks, "required")
		}
		if len(p.Choices) > 0 {
			remarks = append(remarks, strings.Join(p.Choices, ", "))
		}
		if p.About != "" {
			remarks = append(remarks, p.About)
		}

		name := "  " + th.Name.Render(text.Visible(text.Shorten(p.Name, 40)))
		if len(remarks) == 0 {
			lines = append(lines, name)
			continue
		}
		mark := name + "  "
		if width > 0 && Width(mark) > width/3 {
			lines = append(lines, name)
			mark = "    "
		}
		lines = append(lines, Hang(mark, th.Muted, strings.Join(remarks, " · "), width)...)
	}
	return lines
}

func formFields(th *theme.Theme, e *catalogue.Endpoint, width int) []string {
	var form catalogue.Endpoint
	for _, f := range e.Fields {
		p := catalogue.Parameter{Name: f.Name, Required: f.Required}
		if f.IsFile {
			p.About = "a file"
		}
		form.Parameters = append(form.Parameters, p)
	}
	return parameters(th, &form, "", width)
}

func startingBody(th *theme.Theme, e *catalogue.Endpoint, width int) (lines []string) {
	for line := range strings.Lines(e.StartingBody()) {
		content := strings.TrimSpace(line)
		indent, _, _ := strings.Cut(line, content)
		lines = append(lines, Hang("  "+indent, th.Muted, text.Visible(content), width)...)
	}
	return lines
}
