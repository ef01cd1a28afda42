package unpack

import (
	"html"
	"strings"

	"fhauth/session/text"
)

var (
	htmlUnseen = text.Pattern(`(?is)<!--.*?-->|<(?:style|script)\b.*?</(?:style|script)>`)
	htmlTag    = text.Pattern(`<(/?)([A-Za-z!?][\w:]*)[^<>]*>`)
	htmlWrap   = text.Pattern(`[ \t]*[\r\n]\s*`)
	keepsLines = text.Pattern(`white-space:\s*pre`)
)

// isSavedPage tells a saved mail or ticket from a server's error page, which is
// evidence as it stands.
func isSavedPage(start string) bool {
	opening, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(start)), "</html>")
	isPage := strings.HasPrefix(opening, "<html") || strings.HasPrefix(opening, "<!doctype html")
	return isPage && (strings.Contains(opening, "curl") || strings.Contains(opening, "/api/v"))
}

// htmlText gives the lines that a browser would show.
func htmlText(page string) string {
	page = htmlUnseen().ReplaceAllString(page, "")
	styledAsCode := keepsLines().MatchString(page)

	var out strings.Builder
	atLineStart := true
	inPre := false
	inCell := false
	write := func(s string) {
		if s != "" {
			out.WriteString(s)
			atLineStart = strings.HasSuffix(s, "\n")
		}
	}

	done := 0
	for _, tag := range htmlTag().FindAllStringSubmatchIndex(page, -1) {
		between := page[done:tag[0]]
		done = tag[1]
		if !inPre && !styledAsCode {
			between = htmlWrap().ReplaceAllString(between, " ")
			if atLineStart {
				between = strings.TrimLeft(between, " ")
			}
		}
		write(html.UnescapeString(between))

		opens := tag[2] == tag[3]
		switch name := strings.ToLower(page[tag[4]:tag[5]]); name {
		case "br":
			write("\n")
		case "td", "th":
			inCell = opens
			if opens && !atLineStart {
				write("\t")
			}
		case "title", "p", "div", "pre", "tr", "li", "blockquote", "h1", "h2", "h3", "h4":
			if name == "pre" {
				inPre = opens
			}
			mayEndCell := inCell && !opens
			if !atLineStart && !mayEndCell {
				write("\n")
			}
		}
	}
	return out.String() + html.UnescapeString(page[done:])
}
