package source

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers/source/loose"
	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// maxRequests bounds the requests read from one source text, each of which is traced through all of it.
const maxRequests = 50

// program is source code, indexed by what its statements are about. A request is the
// statement that names an endpoint, with all that shares a variable with it.
type program struct {
	*loose.Text
	client    capture.Client
	base      string
	isHooked  bool           // headers may be added where the reader cannot follow
	addresses map[int]string // of the statements that make a request
	about     map[string][]*loose.Statement
	functions map[string][]*loose.Statement
}

func requestsInSource(read *loose.Text, client capture.Client) (requests []*exchange, tooMany bool) {
	p := newProgram(read, client)
	anchors := slices.Sorted(maps.Keys(p.addresses))
	tooMany = len(anchors) > maxRequests
	anchors = anchors[:min(len(anchors), maxRequests)]

	traces := make([]*trace, len(anchors))
	isTraced := map[int]bool{}
	for i, anchor := range anchors {
		traces[i] = p.trace(p.Code[anchor])
		maps.Copy(isTraced, traces[i].linked)
	}

	// Headers that could not be traced to a request may reach any of them.
	stray := &exchange{written: true}
	for _, s := range p.Code {
		if !isTraced[s.Index] {
			stray.readStatement(s)
		}
	}

	for _, t := range traces {
		if x := p.request(t, stray); x.method != "" || x.isEnough() {
			requests = append(requests, x)
		}
	}
	if len(anchors) == 0 && stray.isEnough() {
		stray.line = p.Code[0].First
		requests = append(requests, stray)
	}
	for _, x := range requests {
		x.first = p.Code[0].First
		x.last = slices.MaxFunc(p.Code, func(a, b *loose.Statement) int { return a.Last - b.Last }).Last
	}
	return requests, tooMany
}

func newProgram(read *loose.Text, client capture.Client) *program {
	p := &program{
		Text: read, client: client, addresses: map[int]string{},
		about: map[string][]*loose.Statement{}, functions: map[string][]*loose.Statement{},
	}
	for _, s := range p.Code {
		p.isHooked = p.isHooked || slices.ContainsFunc(s.Words, isHook)
		p.about[s.Subject] = append(p.about[s.Subject], s)
		p.functions[s.Function] = append(p.functions[s.Function], s)
		eachEntry(s.Entries, func(e loose.Entry) {
			if e.IsText && isBaseURL(e.Value) && !strings.Contains(strings.ToLower(e.Name), "refer") {
				p.base = cmp.Or(p.base, e.Value)
			}
		})
	}

	for _, s := range p.Code {
		if address := p.addressIn(s); address != "" && !s.Plain && !printsOnly(s) {
			p.addresses[s.Index] = address
		}
	}

	// A URL may be used in a way that cannot be followed.
	for i := len(p.Code) - 1; i >= 0 && len(p.addresses) == 0; i-- {
		if address := p.addressIn(p.Code[i]); address != "" && p.Code[i].Plain {
			p.addresses[i] = address
		}
	}
	return p
}

func eachEntry(entries []loose.Entry, visit func(loose.Entry)) {
	for _, e := range entries {
		visit(e)
		eachEntry(e.Children, visit)
	}
}

func (p *program) addressIn(s *loose.Statement) (address string) {
	eachEntry(s.Entries, func(e loose.Entry) {
		_, found := addressIn(e, true)
		followsBase := isAPIRoot(p.base) && e.Call && methodInName(e.Name) != "" && len(e.Children) > 0 &&
			e.Children[0].IsText && strings.Contains(e.Children[0].Value, "/")
		if followsBase && !isAPIAddress(e.Children[0].Value) {
			found = e.Children[0].Value
		}
		address = cmp.Or(address, found)
	})
	return address
}

var printing = text.Pattern(`(?i)^(?:print|puts|echo|console\.|_?log|system\.(?:out|err)|` +
	`fmt\.print|write-|raise|throw)`)

func printsOnly(s *loose.Statement) bool {
	sends := slices.ContainsFunc(s.Words, func(word string) bool { return methodInName(word) != "" })
	return len(s.Words) > 0 && printing().MatchString(s.Words[0]) && !sends && !s.Assigns
}

var methodName = text.Pattern(`^(?:http|method_?|(?:http_)?meth_|prepare|curlopt_)?(get|post|put|patch|delete)` +
	`(?:async|(?:as|from)?json(?:async)?|for\w+|form)?$`)

// methodInName gives the method in a name such as session.post, HttpGet or PostAsJsonAsync.
func methodInName(name string) string {
	name = strings.TrimSuffix(name, ".new")
	if match := methodName().FindStringSubmatch(loose.LastName(name)); match != nil {
		return strings.ToUpper(match[1])
	}
	return ""
}

// trace is the statements that make up one request.
type trace struct {
	*program
	anchor *loose.Statement
	linked map[int]bool
	asked  map[string]bool
}

var sending = text.Pattern(`(?i)(?:send|exec|newcall|\.do$|urlopen|\.request$|^fetch$|^axios$)`)

func (p *program) trace(anchor *loose.Statement) *trace {
	t := &trace{program: p, anchor: anchor, linked: map[int]bool{}, asked: map[string]bool{}}
	t.link(anchor)

	// A request that is an object goes on being filled in, until it is sent.
	firstWords := anchor.Words[:min(2, len(anchor.Words))]
	isSent := !anchor.Assigns && slices.ContainsFunc(firstWords, func(w string) bool { return methodInName(w) != "" })
	if isSent || anchor.Subject == "" {
		return t
	}
	for _, s := range p.Code[anchor.Index+1:] {
		_, isAnchor := p.addresses[s.Index]
		startsAfresh := s.Assigns && !slices.Contains(s.Uses, s.Subject)
		if s.Subject == anchor.Subject && (isAnchor || startsAfresh) {
			break
		}
		if s.Subject == anchor.Subject {
			t.link(s)
		}
		if slices.Contains(s.Uses, anchor.Subject) && slices.ContainsFunc(s.Words, sending().MatchString) && !isAnchor {
			t.link(s)
			break
		}
	}
	return t
}

// link adds a statement, and those that set up the variables and functions that it uses.
func (t *trace) link(s *loose.Statement) {
	_, isAnchor := t.addresses[s.Index]
	if t.linked[s.Index] || (isAnchor && s != t.anchor) {
		return
	}
	t.linked[s.Index] = true

	for _, name := range s.Uses {
		isAssignedHere := name == s.Subject && s.Assigns
		if name == "" || t.asked[name] || isAssignedHere {
			continue
		}
		t.asked[name] = true
		for _, other := range t.setting(name, s) {
			t.link(other)
		}
	}
}

// setting gives the statements that make a variable what it is at a statement, or a function's own.
func (t *trace) setting(name string, at *loose.Statement) (found []*loose.Statement) {
	makesRequest := func(s *loose.Statement) bool { return t.addresses[s.Index] != "" }
	if body := t.functions[name]; len(body) > 0 {
		if slices.ContainsFunc(body, makesRequest) {
			return nil
		}
		return body
	}

	isLocal := slices.ContainsFunc(t.about[name], func(s *loose.Statement) bool {
		return s.Assigns && s.Function == at.Function && s.Index < at.Index
	})
	for _, s := range t.about[name] {
		isLater := s.Index > at.Index && s.Function == at.Function
		isOthers := s.Function != at.Function && isLocal && at.Function != ""
		if isLater || isOthers {
			continue
		}
		if s.Assigns && s.Function == at.Function && !slices.Contains(s.Uses[min(1, len(s.Uses)):], name) {
			found = nil
		}
		found = append(found, s)
	}

	if len(found) > 0 && found[0].Assigns && makesRequest(found[0]) {
		return nil // it is another request's reply
	}
	return found
}

func (x *exchange) readStatement(s *loose.Statement) {
	isSimpleValue := len(s.Entries) > 0 && s.Entries[0].Children == nil
	if s.Plain && s.Subject != "" && isSimpleValue {
		return // it counts where it is used
	}
	if holdsAnswer(s) {
		return
	}
	for _, e := range s.Entries {
		owner := s.Subject
		if len(s.Words) > 0 && isListName(s.Words[0]) {
			owner = s.Words[0]
		}
		x.readRequest([]loose.Entry{e}, owner)
	}
	eachEntry(s.Entries, x.readBodyText)
}

func (p *program) request(t *trace, stray *exchange) *exchange {
	x := &exchange{written: true, line: t.anchor.First}
	statements := make([]*loose.Statement, 0, len(t.linked))
	for _, index := range slices.Sorted(maps.Keys(t.linked)) {
		statements = append(statements, p.Code[index])
		x.readStatement(p.Code[index])
	}
	x.url = p.addresses[t.anchor.Index]
	x.base = cmp.Or(x.base, p.base, hostIn(statements))

	isSignIn := finhub.IsAuthentication(x.url)
	if isSignIn && len(x.fields) == 0 && x.body == "" {
		x.fields = stray.fields
		x.body = stray.body
	}
	x.method = cmp.Or(x.method, methodIn(t.anchor), methodIn(statements...), stray.method)
	looksLikeGet := len(x.fields) == 0 && !isSignIn && len(x.headers) > 0
	if x.method == "" && looksLikeGet {
		x.method = http.MethodGet
	}

	x.allHeaders = t.showsAllHeaders(statements) && len(stray.headers) == 0
	for _, header := range stray.headers {
		needsSession := finhub.IsOwnHeader(header.Name) || strings.EqualFold(header.Name, finhub.AuthorizationHeader)
		if !isSignIn || !needsSession || strings.EqualFold(header.Name, finhub.TenantHeader) {
			x.addHeaderIfAbsent(header.Name, header.Value)
		}
	}
	x.readIdioms(statements, p.client)
	return x
}

// methodIn finds a method among the arguments or in the name of a call.
func methodIn(statements ...*loose.Statement) (method string) {
	for _, s := range statements {
		eachEntry(s.Entries, func(e loose.Entry) {
			if e.IsText && e.Name == "" {
				method = cmp.Or(method, methodNamed(e.Value))
			}
		})
		for _, word := range s.Words {
			isCollections := strings.HasSuffix(word, ".put") && s.Subject != "" && !s.Assigns && len(statements) > 1
			isLookUp := containsAnyOf(word, []string{"environ", "onfig", "json"}) && strings.HasSuffix(word, "get")
			if !isCollections && !isLookUp {
				method = cmp.Or(method, methodInName(word))
			}
		}
	}
	return method
}

var hostName = text.Pattern(`^[\w.-]+\.finhub\.cloud(?::\d+)?$`)

// hostIn finds FinHub's host where it is given apart from the path.
func hostIn(statements []*loose.Statement) (base string) {
	for _, s := range statements {
		eachEntry(s.Entries, func(e loose.Entry) {
			if e.IsText && hostName().MatchString(e.Value) {
				base = "https://" + e.Value
			}
		})
	}
	return base
}
