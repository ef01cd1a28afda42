package newman

import (
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

const plain = `newman

❏ Auth
↳ Sign in
  POST https://bank.example/api/v2/auth/token [401 Unauthorized, 209B, 316ms]
  ┌
  │ '{"code":401,"message":"Account is loc
  │ ked"}'
  └
  1. ok

→ Accounts
  GET https://bank.example/api/v2/accounts [200 OK, 1.2kB, 1.1s]

→ Cards
  GET https://cards.example/api/v2/cards [errored]
     connect ECONNREFUSED 127.0.0.1:443

┌────────────┬──────────┬────────┐
│   requests │        3 │      1 │
└────────────┴──────────┴────────┘

  #  failure         detail

 1.  AssertionError  ok
                     expected response to have status code 200 but got 401
                     inside "Auth / Sign in"

 2.  Error
                     connect ECONNREFUSED 127.0.0.1:443
                     at request
`

const verbose = `→ Sign in
  POST https://bank.example/api/v2/auth/token  
  401 Unauthorized ★ 153ms time ★ 430B↑ 209B↓ size ★ 9↑ 3↓ headers ★ 0 cookies
  ┌ ↑ raw ★ 138B
  │ {"username":"kim@example.com","password":"made up pass
  │  word"}
  └ 
  ┌ ↓ application/json ★ text ★ json ★ utf8 ★ 108B
  │ {"code":401,"message":"Invalid username or password or
  │  both"}
  └
  prepare   wait   dns-lookup   tcp-handshake   total 
  62ms      45ms   2ms          9ms             224ms 
`

func read(output string) *readers.Pass {
	p := readers.NewPass(output, testkit.Noon)
	Read(p)
	return p
}

func TestEachRequestIsGivenOnce(t *testing.T) {
	p := read(plain)
	testkit.Equal(t, "items", len(p.Parts), 3)
	testkit.Equal(t, "URL", p.Parts[0].Request.URL, "https://bank.example/api/v2/auth/token")
	testkit.Equal(t, "logged body", p.Parts[0].Response.Text(), `{"code":401,"message":"Account is locked"}`)
	testkit.Equal(t, "status", p.Parts[1].Response.Status, 200)
	testkit.Equal(t, "cause", p.Parts[2].Failure.Cause, transport.ConnectionRefused)
	testkit.Lacks(t, p.Rest(), "401", "ECONNREFUSED")
}

func TestWhatAScriptLoggedIsHandedOnInOnePiece(t *testing.T) {
	p := read(strings.Replace(plain, "401 Unauthorized", "200 OK", 1))
	testkit.Equal(t, "inner", p.Inner, []readers.Inner{{Line: 5, Text: `'{"code":401,"message":"Account is locked"}'`}})
	testkit.Lacks(t, p.Rest(), "Account is")
}

func TestBodiesAreUnwrapped(t *testing.T) {
	ascii := strings.NewReplacer("★", "*", "↑", "^", "↓", "v", "┌", "-", "└", "-", "│", "|").Replace(verbose)
	for _, output := range []string{verbose, ascii} {
		items := read(output).Parts
		testkit.Equal(t, "items", len(items), 1)
		testkit.Equal(t, "sent", items[0].Request.Body, `{"username":"kim@example.com","password":"made up pass word"}`)
		testkit.Equal(t, "received", string(items[0].Response.Body),
			`{"code":401,"message":"Invalid username or password or both"}`)
		testkit.Equal(t, "seen", items[0].Seen, capture.Seen{Body: capture.All, ResponseBody: capture.All})
	}
}

func TestABodyThatWasCutShortIsNotWhole(t *testing.T) {
	items := read(strings.Replace(verbose, ` word"}`, "(showing 2.05kB/3kB)", 1)).Parts
	testkit.Equal(t, "seen", items[0].Seen.Body, capture.Some)
}
