package wire

import (
	"encoding/hex"
	"strconv"
	"strings"
	"unicode/utf8"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/httptext"
	"fhauth/flows/evidence/logline"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// These dialects show the bytes that went over the connection, each in its own escaping.

var (
	curlTraceBlock = text.Pattern(`(=> Send|<= Recv) (header|data|SSL data), (\d+) bytes \(0x[0-9a-f]+\)$`)
	curlTraceHex   = text.Pattern(`^(?:[0-9a-f]{2} ){1,16}`)
	apacheLine     = text.Pattern(`(?:^|\s)((?:http-outgoing|ex|c|ep)-[0-9A-Fa-f]+|wire:?|headers:?)` +
		` (>>|<<)(?: (.*))?$`)
	apacheEscape   = text.Pattern(`\[(?:\\r|\\n|0x[0-9a-f]{1,2})\]`)
	quotedDump     = text.Pattern(`(?:` + transport.MethodPattern + ` \S+ HTTP/[\d.]+|HTTP/[\d.]+ \d{3}[\w ]*)\\r\\n`)
	urllib3Summary = text.Pattern(`^https?://\S+ "[A-Z]+ \S+ HTTP/[\d.]+" \d{3} `)
)

// readCurlTrace reads a block of curl's --trace or --trace-ascii.
func (r *reader) readCurlTrace() bool {
	if !strings.Contains(r.Text(), " bytes (0x") {
		return false
	}
	match := curlTraceBlock().FindStringSubmatch(r.Text())
	if match == nil {
		return false
	}

	direction := sent
	if match[1] == "<= Recv" {
		direction = received
	}
	data, rows := r.peekTraceRows(number(match[3]))
	switch match[2] {
	case "header":
		r.main.feed(notation{name: "curl --trace output", client: capture.Curl}, direction, data)
	case "data":
		r.main.body(direction, data)
	}

	for range rows + 1 {
		r.accept()
	}
	if match[2] == "data" && direction == received && r.repeatsBody() {
		r.accept()
	}
	return true
}

// repeatsBody reports the body that curl prints in the middle of its trace.
func (r *reader) repeatsBody() bool {
	return httptext.StartsJSON(r.Text()) && !strings.Contains(r.Text(), " bytes (0x")
}

// peekTraceRows puts together the rows below the current line, which each start with their offset.
func (r *reader) peekTraceRows(size int) (data string, count int) {
	const asciiWidth = 64
	var offsets []int
	var rows []string
	for {
		label, row, ok := strings.Cut(r.Ahead(len(rows)+1), ":")
		offset, err := strconv.ParseUint(label, 16, 31)
		if !ok || err != nil || len(label) < len("0000") {
			break
		}
		offsets = append(offsets, int(offset))
		rows = append(rows, strings.TrimPrefix(row, " "))
	}
	offsets = append(offsets, size)

	var out strings.Builder
	isHex := len(rows) > 0 && len(curlTraceHex().FindString(rows[0]+" ")) >= 3*min(max(size, 1), 16)
	for i, row := range rows {
		length := offsets[i+1] - offsets[i]
		switch missing := length - len(row); {
		case isHex:
			digits := strings.ReplaceAll(curlTraceHex().FindString(row+" "), " ", "")
			decoded, _ := hex.DecodeString(digits) // the pattern allows nothing else
			out.Write(decoded)
		case missing == 0:
			out.WriteString(row)
		case missing == 1:
			out.WriteString(row + " ")
		case length == asciiWidth && missing != len("\r\n"):
			out.WriteString(row)
		default:
			out.WriteString(row + "\r\n")
		}
	}

	if !isHex && httptext.StartsJSON(out.String()) {
		return withoutTraceDots(out.String()), len(rows)
	}
	return out.String(), len(rows)
}

// withoutTraceDots gives JSON back the white space that --trace-ascii shows as dots.
func withoutTraceDots(value string) string {
	out := []byte(value)
	isDigit := func(i int) bool { return i >= 0 && i < len(out) && out[i] >= '0' && out[i] <= '9' }
	inString := false
	for i := 0; i < len(out); i++ {
		switch c := out[i]; {
		case c == '"':
			inString = !inString
		case c == '\\':
			i++
		case c == '.' && !inString:
			if isDecimalPoint := isDigit(i-1) && isDigit(i+1); !isDecimalPoint {
				out[i] = ' '
			}
		}
	}
	return string(out)
}

// readApache reads a line of Apache HttpClient's wire log, or of its headers log.
func (r *reader) readApache() bool {
	line := r.Text()
	if !strings.Contains(line, ">>") && !strings.Contains(line, "<<") {
		return false
	}
	if strings.HasPrefix(line, `>> "`) || strings.HasPrefix(line, `<< "`) { // before 4.3, connections had no name
		line = "wire " + line
	}
	match := apacheLine().FindStringSubmatch(line)
	if match == nil {
		return false
	}

	direction := sent
	if match[2] == "<<" {
		direction = received
	}
	stream := r.stream(match[1])
	form := notation{name: "Apache HttpClient log", client: capture.Java}
	quoted, isBytes := strings.CutPrefix(match[3], `"`)

	isRemark := strings.HasPrefix(quoted, "[read] ") || strings.HasPrefix(quoted, "[write] ")

	understood := true
	switch {
	case isRemark, strings.HasPrefix(quoted, "end of stream"):
		understood = false // since it may be an error
	case isBytes:
		data := apacheEscape().ReplaceAllStringFunc(strings.TrimSuffix(quoted, `"`), unescapeApache)
		understood = stream.feed(form, direction, data)
	case !r.hasApacheBytes: // or else it only repeats them
		understood = stream.startLine(form, quoted) || stream.headerLine(direction, quoted)
	}

	if understood {
		r.accept()
	}
	return understood
}

func unescapeApache(escape string) string {
	switch escape {
	case `[\r]`:
		return "\r"
	case `[\n]`:
		return "\n"
	}
	value, _ := strconv.ParseUint(strings.Trim(escape, "[]"), 0, 8) // the pattern allows nothing else
	return string([]byte{byte(value)})
}

// readHTTPClientDebug reads what Python's http.client prints with a debuglevel.
func (r *reader) readHTTPClientDebug() bool {
	form := notation{name: "http.client debug output", client: capture.Python}
	label, rest, _ := strings.Cut(r.Text(), ": ")
	literal := strings.TrimPrefix(rest, "b")
	isLiteral := strings.HasPrefix(literal, "'") || strings.HasPrefix(literal, `"`)
	inExchange := r.main.current != nil && r.main.current.form == form

	var understood bool
	switch {
	case label == "send" && isLiteral:
		understood = r.main.feed(form, sent, unescapeUpTo(literal[1:], literal[0]))
	case label == "reply" && isLiteral:
		understood = r.main.startLine(form, strings.TrimSpace(unescapeUpTo(literal[1:], literal[0])))
	case label == "header" && inExchange:
		understood = r.main.headerLine(received, rest)
	case inExchange && r.main.current.isAnswered():
		understood = urllib3Summary().MatchString(r.Text())
	}

	if understood {
		r.accept()
	}
	return understood
}

// readRubyDebug reads what Net::HTTP prints with set_debug_output. Its arrows point from the server's side.
func (r *reader) readRubyDebug() bool {
	direction := sent
	literal, ok := strings.CutPrefix(r.Text(), `<- "`)
	if !ok {
		direction = received
		literal, ok = strings.CutPrefix(r.Text(), `-> "`)
	}

	if !ok || !r.main.feed(notation{name: "Net::HTTP debug output"}, direction, unescapeUpTo(literal, '"')) {
		return false
	}
	r.accept()
	return true
}

// readQuotedDump reads whole messages in a string, as Go's %q or a JSON logger writes a dump.
func (r *reader) readQuotedDump() bool {
	line := r.Text()
	isNodeObject := strings.Contains(line, `"_header":`) // its other members have the body and the answer
	if isNodeObject || !strings.Contains(line, `\r\n\r\n`) {
		return false
	}

	starts := quotedDump().FindAllStringIndex(line, -1)
	for i, start := range starts {
		end := len(line)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		quote := byte('"')
		if start[0] > 0 && line[start[0]-1] == '\'' {
			quote = '\''
		}

		dump := unescapeUpTo(line[start[0]:end], quote)
		direction := sent
		if strings.HasPrefix(dump, "HTTP/") {
			direction = received
		}
		r.main.feed(notation{}, direction, dump)
	}

	if len(starts) > 0 {
		r.accept()
	}
	return len(starts) > 0
}

// unescapeUpTo reads the inside of a string of Python, Go or JSON, up to its closing quote.
func unescapeUpTo(s string, quote byte) string {
	var out []byte
	for s != "" && s[0] != quote {
		r, isWide, rest, err := strconv.UnquoteChar(s, quote)
		switch {
		case err != nil: // such as \/, which stands for its character
			rest = s[min(2, len(s)):]
			out = append(out, s[1:len(s)-len(rest)]...)
		case isWide:
			out = utf8.AppendRune(out, r)
		default:
			out = append(out, byte(r&0xff))
		}
		s = rest
	}
	return string(out)
}

func showsApacheBytes(line logline.Line) bool {
	return strings.Contains(line.Text, `[\r][\n]`) || strings.Contains(line.Text, `[\\r][\\n]`)
}
