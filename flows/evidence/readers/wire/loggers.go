package wire

import (
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/httptext"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// These dialects put a message's start line in words of their own.

var (
	arrowRequest  = text.Pattern(`^(.{0,120}?)---?> (?:HTTP )?(` + transport.MethodPattern + `) (https?://\S+)`)
	arrowResponse = text.Pattern(`^(.{0,120}?)<---? (?:HTTP(?:/[\d.]+)? )?([1-5]\d\d)\b(?:.*? (https?://\S+))?`)
	wgetStart     = text.Pattern(`^--(?:\d{4}-\d\d-\d\d )?[\d:]{8}--\s+(?:\(try: ?\d+\)\s+)?(https?://\S+)$`)
	wgetBody      = text.Pattern(`^Skipping \d+ bytes of body: \[`)
	jdkRequest    = text.Pattern(`^REQUEST: (https?://\S+) ([A-Z]+)$`)
	jdkResponse   = text.Pattern(`^RESPONSE: \(([A-Z]+) (\S+)\) (\d{3})\b`)
	dotNetSending = text.Pattern(`^(Start processing|Sending) HTTP request "?([A-Z]+)"? "?([^\s"]+)`)
	dotNetAnswer  = text.Pattern(`^(?:Received HTTP response|End processing HTTP request).* - (\d{3})$`)
	dotNetRequest = text.Pattern(`\bMethod: ([A-Z]+), RequestUri: '([^']*)', Version: .*Headers:\s*(\{.*)?$`)
	dotNetStatus  = text.Pattern(`\bStatusCode: (\d{3}), ReasonPhrase: .*Headers:\s*(\{.*)?$`)
	dotNetGap     = text.Pattern(`\s{2,}`)
)

// arrowBlock is a message of OkHttp or Feign that has not yet come to its END.
type arrowBlock struct {
	direction direction
	lead      string // what stands before each of its lines
	inBody    bool
	bodyLines []int
}

// readArrows reads a line of OkHttp's logging interceptor, or of Feign's logger.
// Each thread has a stream, since their lines may be mixed.
func (r *reader) readArrows() bool {
	line := r.Text()
	if (strings.Contains(line, "--> ") || strings.Contains(line, "<--")) && r.readArrow() {
		return true
	}

	stream := r.streams[r.arrowOrigin()]
	if stream == nil || stream.block == nil {
		return false
	}

	block := stream.block
	content, ok := strings.CutPrefix(line, block.lead)
	switch {
	case !block.inBody && ok && stream.headerLine(block.direction, content):
		r.accept()
	case !block.inBody && strings.TrimSpace(content) != "" && !r.startsArrowBody(content):
		stream.block = nil // at this level, the logger shows only start lines
		return false
	default:
		block.inBody = true
		block.bodyLines = append(block.bodyLines, r.At)
		return false // it is a body only if END follows
	}
	return true
}

func (r *reader) startsArrowBody(content string) bool {
	content = strings.TrimSpace(content)
	looksLikeBody := httptext.StartsJSON(content) || httptext.StartsMarkup(content) || isFormBody(content)
	return looksLikeBody || r.Texts[r.At-1] == ""
}

// arrowOrigin names the stream of the current line. A body's further lines have no prefix.
func (r *reader) arrowOrigin() string {
	if line := r.Lines[r.At]; line.Prefixed || r.lastOrigin == "" {
		r.lastOrigin = "arrows " + line.Origin
	}
	return r.lastOrigin
}

func (r *reader) readArrow() bool {
	line := r.Text()
	form := notation{name: "OkHttp log", client: capture.Java, shows: ownHeaders}
	if strings.Contains(line, "---> ") || strings.Contains(line, "<--- ") {
		form.name = "Feign log"
	}
	stream := r.stream(r.arrowOrigin())

	if match := arrowRequest().FindStringSubmatch(line); match != nil {
		stream.request(form, match[2], match[3])
		stream.current.isCutOff = true
		stream.block = &arrowBlock{direction: sent, lead: strings.TrimSpace(match[1])}
	} else if match := arrowResponse().FindStringSubmatch(line); match != nil {
		stream.status(form, number(match[2]))
		if stream.current.Request.URL == "" {
			stream.current.Request.URL = match[3]
		}
		if _, body, ok := strings.Cut(line, ` {"`); ok {
			stream.body(received, `{"`+body)
		}
		stream.block = &arrowBlock{direction: received, lead: strings.TrimSpace(match[1])}
	} else if stream.block != nil && (strings.Contains(line, "-> END ") || strings.Contains(line, "-- END ")) {
		r.endArrowBlock(stream)
	} else {
		return false
	}

	r.accept()
	return true
}

func (r *reader) endArrowBlock(stream *stream) {
	block := stream.block
	for _, i := range block.bodyLines {
		stream.body(block.direction, strings.TrimPrefix(r.Texts[i], block.lead)+"\n")
		r.Use(i, i+1)
	}
	if block.direction == sent {
		stream.current.isCutOff = false
	}
	stream.block = nil
}

// readWget reads what wget -d and -S put round plain HTTP.
func (r *reader) readWget() bool {
	line := r.Text()
	switch {
	case strings.HasPrefix(line, "--") && wgetStart().MatchString(line):
		address := wgetStart().FindStringSubmatch(line)[1]
		r.announce("", address)
		r.overPlainHTTP = strings.HasPrefix(address, "http://")
		return false // an error may need it
	case strings.HasPrefix(line, "[BODY data: "):
		r.readWgetBody(sent, len("[BODY data: "), "]")
	case strings.HasPrefix(line, "Skipping ") && wgetBody().MatchString(line):
		r.readWgetBody(received, len(wgetBody().FindString(line)), "] done.")
	case strings.HasPrefix(line, "Setting --") && strings.Contains(line, ") to "):
	default:
		return false
	}
	r.accept()
	return true
}

// readWgetBody reads a body that starts at a column, and stops on its last line.
func (r *reader) readWgetBody(direction direction, column int, closing string) {
	body := strings.TrimSuffix(r.Text()[column:], closing)
	further := 0
	if strings.HasPrefix(body, "{") {
		body, further, _ = r.PeekJSON(column)
	}

	r.main.body(direction, strings.TrimSuffix(body, closing))
	r.Use(r.At, r.At+further)
	r.At += further
}

// readJDK reads the start lines of jdk.httpclient.HttpClient.log. Its headers come as sections.
func (r *reader) readJDK() bool {
	line := r.Text()
	if !strings.HasPrefix(line, "RE") {
		return false
	}

	form := notation{name: "JDK HttpClient log", client: capture.Java}
	if match := jdkRequest().FindStringSubmatch(line); match != nil {
		r.main.request(form, match[2], match[1])
	} else if match := jdkResponse().FindStringSubmatch(line); match != nil {
		if e := r.main.current; e == nil || !strings.HasSuffix(match[2], e.Request.URL) {
			r.main.request(form, match[1], match[2])
		}
		r.main.restate(form, number(match[3]))
	} else {
		return false
	}
	r.accept()
	return true
}

// readDotNetLog reads the start lines of IHttpClientFactory's log, in which an outer and
// an inner handler both tell of each request. Its headers come as sections.
func (r *reader) readDotNetLog() bool {
	line := r.Text()
	if !strings.Contains(line, " HTTP re") {
		return false
	}

	form := notation{name: ".NET HttpClient log", client: capture.DotNet, shows: ownHeaders}
	if match := dotNetSending().FindStringSubmatch(line); match != nil {
		e := r.main.current
		isUnderWay := e != nil && e.Response == nil && e.Request.URL == match[3]
		if match[1] == "Sending" && isUnderWay {
			e.Request.Headers = nil // the inner handler shows what the others added
		} else {
			r.main.request(form, match[2], match[3])
		}
	} else if match := dotNetAnswer().FindStringSubmatch(line); match != nil {
		r.main.restate(form, number(match[1]))
	} else {
		return false
	}
	r.accept()
	return true
}

// readDotNetMessage reads the ToString of an HttpRequestMessage or an HttpResponseMessage.
func (r *reader) readDotNetMessage() bool {
	line := r.Text()
	if !strings.Contains(line, ", Version: ") {
		return false
	}

	form := notation{name: ".NET HTTP message", client: capture.DotNet, shows: listedHeaders}
	direction := sent
	var inline string
	if match := dotNetRequest().FindStringSubmatch(line); match != nil {
		r.main.request(form, match[1], match[2])
		inline = match[3]
	} else if match := dotNetStatus().FindStringSubmatch(line); match != nil {
		r.main.status(form, number(match[1]))
		direction = received
		inline = match[2]
	} else {
		return false
	}
	r.accept()

	// A debugger or a logger may have put it all on one line.
	for _, header := range dotNetGap().Split(strings.Trim(inline, "{} "), -1) {
		r.main.headerLine(direction, header)
	}
	if !strings.HasSuffix(inline, "}") {
		r.readDotNetHeaders(direction)
	}

	if direction == received || mayHaveBody(r.main.current.Request.Method) {
		r.readPlainBody(direction, nil)
	}
	return true
}

func (r *reader) readDotNetHeaders(direction direction) {
	for r.Text() == "{" || r.main.headerLine(direction, r.Text()) {
		r.accept()
	}
	if r.Text() == "}" {
		r.accept()
	}
}
