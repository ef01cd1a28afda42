package evidence

import (
	"strings"
	"testing"

	"fhauth/session/testkit"
)

const newmanPlain = `newman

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

const newmanVerbose = `→ Sign in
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

func TestNewmanGivesEachRequestOnce(t *testing.T) {
	testkit.Equal(t, "items", describeErrors(t, newmanPlain),
		`Postman POST https://bank.example/api/v2/auth/token 401 {"code":401,"message":"Account is locked"}`+"\n"+
			"Postman GET https://bank.example/api/v2/accounts 200\n"+
			"Postman GET https://cards.example/api/v2/cards connection-refused")
}

func TestNewmanBodiesAreUnwrapped(t *testing.T) {
	ascii := strings.NewReplacer("★", "*", "↑", "^", "↓", "v", "┌", "-", "└", "-", "│", "|").Replace(newmanVerbose)
	for _, output := range []string{newmanVerbose, ascii} {
		items, _ := scanText(t, output)
		testkit.Equal(t, "items", len(items), 1)
		testkit.Equal(t, "sent", items[0].Request.Body, `{"username":"kim@example.com","password":"made up pass word"}`)
		testkit.Equal(t, "received", string(items[0].Response.Body),
			`{"code":401,"message":"Invalid username or password or both"}`)
		testkit.Equal(t, "seen", items[0].Seen, Seen{Body: All, ResponseBody: All})
	}
}

func TestNewmanSaysWhenItCutABodyShort(t *testing.T) {
	items, _ := scanText(t, strings.Replace(newmanVerbose, ` word"}`, "(showing 2.05kB/3kB)", 1))
	testkit.Equal(t, "seen", items[0].Seen.Body, Some)
}
