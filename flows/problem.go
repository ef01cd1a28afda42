package flows

import (
	"fmt"
	"html"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Problem is a server's refusal, read from whichever shape it came in. Its text
// is the server's, and may repeat a secret.
type Problem struct {
	Status int    // the body's code, where HTTP said 200
	Words  string // what the server said, or what came in place of words
	Ours   bool   // Words describe the answer, and do not quote it

	Locked       bool
	Lockout      string // how long, or until when
	AttemptsLeft string
}

// ResponseProblem reads a failure: a status of 300 or more, or an HTTP 200 whose
// body says otherwise or is a web page.
func ResponseProblem(response *transport.Response) (problem Problem, failed bool) {
	content := text.Decode(response.Body[:min(len(response.Body), maxReply)])
	body := text.Object(content)
	problem = Problem{Status: response.Status, Words: serverWords(body)}
	saysNo := body.Get("success").Type == gjson.False || body.Get("data.success").Type == gjson.False
	switch code := int(body.Get("code").Int()); {
	case response.Status >= 400:
	case response.Status >= 300 && response.Status != http.StatusNotModified:
		problem.Words, problem.Ours = "a redirect to "+response.Headers.Get("Location"), true
	case code >= 400 && code <= 599:
		problem.Status = code
	case saysNo || code >= 600 && body.Get("message").Exists():
		problem.Words = strings.TrimSuffix("success: false; "+problem.Words, "; ")
	case !isPage(content):
		return Problem{}, false
	}
	if problem.Words == "" {
		problem.Words, problem.Ours = describeBody(content[:min(len(content), 1<<16)]), true
	}
	problem.readLockout(body)
	return problem, true
}

func saysLocked(words string) bool {
	words = strings.ToLower(words)
	return strings.Count(words, "locked") > strings.Count(words, "blocked")+strings.Count(words, "unlocked")
}

func (p *Problem) readLockout(body gjson.Result) {
	attempts, most := replyField(body, "attempts"), replyField(body, "maxAttempts")
	counted := attempts.Exists() && most.Exists()
	if counted {
		p.AttemptsLeft = fmt.Sprintf("%d of %d", max(most.Int()-attempts.Int(), 0), most.Int())
	}
	until, lasts := replyField(body, "lockoutTime"), replyField(body, "lockoutDuration")
	switch {
	case saysLocked(replyField(body, "errorType").Str), p.Status == http.StatusLocked:
		p.Locked = true
	case counted:
		p.Locked = attempts.Int() >= most.Int()
	default: // "will be locked after 5 attempts" is a warning
		p.Locked = until.Exists() || saysLocked(p.Words) &&
			!strings.Contains(p.Words, "be locked") && !strings.Contains(p.Words, "before")
	}
	for _, value := range []struct {
		label string
		gjson.Result
	}{{"duration ", lasts}, {"time ", until}} {
		if value.Exists() {
			p.Lockout = strings.TrimPrefix(p.Lockout+", "+value.label+text.Scalar(value.Result), ", ")
		}
	}
}

// serverWords gathers every sentence that an error body holds.
func serverWords(body gjson.Result) string {
	var words []string
	add := func(prefix string, value gjson.Result) {
		if s := strings.TrimSpace(value.Str); s != "" && len(words) < 20 && !slices.Contains(words, prefix+s) {
			words = append(words, prefix+s)
		}
	}
	for _, holder := range []gjson.Result{body, body.Get("data"), body.Get("error")} {
		if !holder.IsObject() {
			continue
		}
		for _, name := range []string{"message", "msg", "error", "error_description", "title", "detail", "details", "suggestions"} {
			for _, value := range holder.Get(name).Array() {
				add("", value)
			}
		}
		add("field ", holder.Get("field"))
		for _, entry := range holder.Get("errors").Array() {
			add("", entry)
			add(strings.TrimPrefix(entry.Get("field").Str+": ", ": "), entry.Get("message"))
		}
	}
	return strings.Join(words, "; ")
}

var (
	htmlTitle = text.Pattern(`(?is)<(?:title|h1)[^>]*>([^<]+)<`)
	htmlNoise = text.Pattern(`(?is)<(?:script|style).*?</(?:script|style)>|<[^>]*>`)
)

// isPage reports a body that is a web page, which no call to the API returns.
func isPage(body string) bool {
	start := strings.ToLower(strings.TrimSpace(body[:min(len(body), 200)]))
	return strings.HasPrefix(start, "<html") || strings.HasPrefix(start, "<!doctype html") || strings.HasPrefix(start, "<head")
}

// describeBody names a body that holds no words of FinHub's.
func describeBody(body string) string {
	oneLine := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	body = strings.TrimSpace(body)
	switch {
	case body == "":
		return "an empty body"
	case !strings.HasPrefix(http.DetectContentType([]byte(body)), "text/html"):
		return "the text “" + oneLine(body) + "”"
	}
	if title := htmlTitle().FindStringSubmatch(body); title != nil {
		body = title[1]
	}
	return "an HTML page, “" + oneLine(html.UnescapeString(htmlNoise().ReplaceAllString(body, " "))) + "”"
}
