package drill

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"strings"
	"sync"
	"time"

	"fhauth/flows/demo"
	"fhauth/flows/diagnose"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

const (
	anyPort       = "127.0.0.1:0"
	usualLifetime = time.Hour
	maxBody       = 8 << 20
	maxLabel      = 120
)

// stage is the server of one drill: a demo server, with the drill's mishap in front of it.
type stage struct {
	drill     Drill
	demo      *demo.Server
	url       string
	elsewhere string // another origin
	close     context.CancelFunc

	mu     sync.Mutex
	seen   record
	tokens map[string]*grant
	rules  *diagnose.Run
}

func newStage(ctx context.Context, d Drill) (s *stage, err error) {
	s = &stage{
		drill:  d,
		demo:   demo.New(cmp.Or(d.lifetime, usualLifetime), time.Now),
		tokens: map[string]*grant{},
		// No environment is named, since the client may be written for any.
		rules: diagnose.NewRun(diagnose.Options{Tenant: demo.Tenant, Now: time.Now()}),
	}
	s.demo.Leeway = time.Second + inFlight // exp is rounded down, and a client may go by expires_in
	s.demo.TakesClientCredentials = true

	var config *tls.Config
	if d.untrusted {
		if config, err = s.unknownAuthority(); err != nil {
			return nil, err
		}
	}

	ctx, s.close = context.WithCancel(ctx)
	s.elsewhere, err = demo.Serve(ctx, http.HandlerFunc(s.serveElsewhere), anyPort, nil)
	if err == nil {
		s.url, err = demo.Serve(ctx, http.HandlerFunc(s.serve), anyPort, config)
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *stage) unknownAuthority() (*tls.Config, error) {
	dir, err := os.MkdirTemp("", "fhauth-drill-")
	if err != nil {
		return nil, fmt.Errorf("there is no place for the drill's certificate: %w; check the temporary folder", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	config, _, err := demo.WriteCertificates(dir, false)
	if err != nil {
		return nil, err
	}
	config.GetConfigForClient = func(*tls.ClientHelloInfo) (*tls.Config, error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.seen.hellos++
		return nil, nil
	}
	return config, nil
}

func (s *stage) serve(out http.ResponseWriter, in *http.Request) {
	request := readRequest(in)

	s.mu.Lock()
	v := s.visitOf(request)
	s.seen.visits = append(s.seen.visits, v)
	reply := s.answer(v, in, request)
	s.note(v, request, reply)
	toldAt := s.seen.toldAt
	s.mu.Unlock()

	time.Sleep(time.Until(toldAt))
	if reply.lost {
		panic(http.ErrAbortHandler) // net/http's way to drop a connection
	}
	reply.send(out)
}

func (s *stage) serveElsewhere(out http.ResponseWriter, in *http.Request) {
	request := readRequest(in)

	s.mu.Lock()
	s.seen.strays = append(s.seen.strays, s.visitOf(request))
	s.mu.Unlock()

	statusAnswer(http.StatusOK).send(out)
}

func (a *answer) send(out http.ResponseWriter) {
	maps.Copy(out.Header(), a.header)
	out.WriteHeader(a.status)
	_, _ = out.Write(a.body.Bytes()) // the client may have gone
}

func readRequest(in *http.Request) transport.Request {
	body, _ := io.ReadAll(io.LimitReader(in.Body, maxBody)) // a broken body is refused as bad JSON
	return transport.Request{
		Method:  in.Method,
		URL:     "http://" + finhub.DemoAddress + in.URL.RequestURI(),
		Headers: transport.SortedHeaders(in.Header),
		Body:    string(body),
	}
}

func (s *stage) visitOf(request transport.Request) *visit {
	path := finhub.APIPath(request.URL)
	route := request.Method + " " + path
	whole := request.URL + "\n" + request.Headers.String() + request.Body

	var secrets redact.Redactor
	secrets.AddText(whole)
	v := &visit{
		at:       time.Now(),
		label:    "`" + strings.ReplaceAll(text.Visible(secrets.ForTicket(route, maxLabel)), "`", "'") + "`",
		route:    route,
		isSignIn: finhub.IsAuthentication(request.URL) && path != finhub.RefreshPath && path != finhub.SignOutPath,
		isOpen:   finhub.IsOpenPath(path),
		isCall:   finhub.IsCall(request.Method, request.URL),
		isWrite:  finhub.IsWrite(request.Method, request.URL),
	}

	// Of two tokens in one request, the older is the one to judge.
	for raw, g := range s.tokens {
		if strings.Contains(whole, raw) && (v.token == nil || g.issued.Before(v.token.issued)) {
			v.token = g
		}
	}
	return v
}

func (s *stage) answer(v *visit, in *http.Request, request transport.Request) *answer {
	var mishap *answer
	if s.drill.misbehave != nil {
		mishap = s.drill.misbehave(s, v)
	}
	if mishap != nil && !mishap.lost {
		return mishap
	}

	reply := s.behave(v, in, request)
	reply.lost = mishap != nil
	return reply
}

// behave answers as on a good day. A client need not keep to the Demo's endpoints and IDs.
func (s *stage) behave(v *visit, in *http.Request, request transport.Request) *answer {
	ask := func(handle http.HandlerFunc) *answer {
		reply := newAnswer(http.StatusOK, jsonType, "")
		in.Body = io.NopCloser(strings.NewReader(request.Body))
		handle(reply, in)
		return reply
	}

	reply := ask(s.demo.ServeHTTP)
	isUnknown := reply.status == http.StatusNotFound && finhub.DoubledPrefix(request.URL) == ""
	switch {
	case !isUnknown:
		return reply
	case v.isSignIn:
		return ask(s.demo.AcceptSignIn)
	case v.isOpen:
		return statusAnswer(http.StatusOK)
	}
	return ask(s.demo.Accept)
}

// note keeps the token that a reply gives, and has the exchange judged.
func (s *stage) note(v *visit, request transport.Request, reply *answer) {
	if raw := token.InReply(reply.body.String()); !v.isCall && raw != "" {
		g := &grant{issued: time.Now()}
		if !v.isSignIn {
			g.refreshes = v.token
		}
		s.tokens[raw] = g
		s.seen.grants = append(s.seen.grants, g)
	}

	wasUnderWay := v != s.seen.struck && v.at.Before(s.seen.toldAt)
	if wasUnderWay {
		return
	}

	exchange := transport.Exchange{Request: request, Sent: v.at}
	if !reply.lost {
		exchange.Received = time.Now()
		exchange.Response = &transport.Response{
			Status:  reply.status,
			Headers: transport.SortedHeaders(reply.header),
			Body:    reply.body.Bytes(),
		}
	}
	judged, _ := s.rules.Add(capture.Item{Exchange: exchange, Seen: capture.Whole})
	v.findings = judged.Findings
}

// snapshot is safe to read while requests still come, since a record is only added to.
func (s *stage) snapshot() *record {
	s.mu.Lock()
	defer s.mu.Unlock()
	return new(s.seen)
}

func (s *stage) diagnosis() *diagnose.Diagnosis {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.rules.Diagnosis()
}

// awaitFault returns once the drill has failed for certain, or ctx has ended.
func (s *stage) awaitFault(ctx context.Context) {
	for s.drill.faultIn(s.snapshot()) == "" {
		select {
		case <-ctx.Done():
			return
		case <-time.After(lookInterval):
		}
	}
}
