package evidence

import (
	"encoding/base64"
	"html"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"strings"
	"time"

	"fhauth/session/text"
)

var (
	printableEscape = text.Pattern(`=3D|=20\r?\n|=E2=80=|=C2=A0`)
	softBreak       = text.Pattern(`(?m)^.{70,75}=\r?\n\S`)
	htmlBreak       = text.Pattern(`(?i)<br[^>]*>|</(?:p|div|pre|tr|li)>`)
	htmlTag         = text.Pattern(`(?is)<style.*?</style>|<[^>]*>`)
	longDash        = text.Pattern(`([\s\p{Zs}])[–—]([a-z]{2,})`)
	terminalColour  = text.Pattern("\x1b\\[[0-9;]*[mK]")
)

// mailDate reads the date among a mail's headers, or gives the zero time.
func mailDate(content string) (date time.Time) {
	if message, err := mail.ReadMessage(strings.NewReader(content)); err == nil && message.Header.Get("From") != "" {
		date, _ = message.Header.Date()
	}
	return date
}

// unwrapMail undoes a mail's transfer encodings, in a whole message or in a
// piece that was cut from one.
func unwrapMail(content string) string {
	if message, err := mail.ReadMessage(strings.NewReader(content)); err == nil &&
		(message.Header.Get("MIME-Version") != "" || message.Header.Get("Content-Transfer-Encoding") != "") {
		return mailText(textproto.MIMEHeader(message.Header), message.Body, 0)
	}
	if head := content[:min(len(content), 1<<16)]; softBreak().MatchString(head) || printableEscape().MatchString(head) {
		if decoded, err := io.ReadAll(quotedprintable.NewReader(strings.NewReader(content))); err == nil {
			return text.Decode(decoded)
		}
	}
	if start := strings.ToLower(content[:min(len(content), 100)]); strings.Contains(start, "<html") && strings.Contains(content, "curl") {
		return htmlText(content)
	}
	return content
}

func mailText(header textproto.MIMEHeader, body io.Reader, depth int) string {
	kind, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	if strings.HasPrefix(kind, "multipart/") && depth < 8 {
		var parts []string
		for reader := multipart.NewReader(body, parameters["boundary"]); ; {
			part, err := reader.NextRawPart()
			if err != nil || kind == "multipart/alternative" && len(parts) > 0 {
				return strings.Join(parts, "\n\n")
			}
			parts = append(parts, mailText(part.Header, part, depth+1))
		}
	}
	switch strings.ToLower(header.Get("Content-Transfer-Encoding")) {
	case "quoted-printable":
		body = quotedprintable.NewReader(body)
	case "base64":
		body = base64.NewDecoder(base64.StdEncoding, body)
	}
	data, _ := io.ReadAll(body) // what was read before any damage is still evidence
	switch {
	case strings.HasPrefix(kind, "image/"):
		return ""
	case kind == "text/html":
		return htmlText(text.Decode(data))
	}
	return text.Decode(data)
}

func htmlText(page string) string {
	return html.UnescapeString(htmlTag().ReplaceAllString(htmlBreak().ReplaceAllString(page, "\n"), ""))
}

// tidy undoes what mail clients, chats and word processors do to text, and
// takes off quote marks and curl's marks of direction, which look the same.
func tidy(content string) string {
	if strings.ContainsAny(content, "–—") {
		content = longDash().ReplaceAllString(content, "$1--$2")
	}
	content = text.WithoutHidden(terminalColour().ReplaceAllString(content, ""))
	if strings.Contains(content, "&quot;") || strings.Contains(content, "&#39;") {
		content = html.UnescapeString(content)
	}
	content = strings.NewReplacer(
		"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n", "\x1a", "",
		"\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ",
		"“", `"`, "”", `"`, "„", `"`, "‘", "'", "’", "'", "–", "-", "—", "-", "‑", "-", "−", "-", "…", "...",
	).Replace(content)

	var out strings.Builder
	for line := range strings.SplitSeq(content, "\n") {
		line = strings.TrimRight(strings.TrimLeft(line, "> \t"), " \t")
		if line == "<" || strings.HasPrefix(line, "< ") {
			line = strings.TrimSpace(line[1:])
		}
		out.WriteString(line + "\n")
	}
	return out.String()
}
