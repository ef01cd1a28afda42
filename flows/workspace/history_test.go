package workspace

import (
	"fmt"
	"testing"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestTheHistoryMasksWhatARequestCarriedAndItsEcho(t *testing.T) {
	entry := newEntry(&transport.Exchange{
		Request: transport.Request{
			URL:     "https://api.example/consent/verification/verify/Zq7magic",
			Headers: transport.Headers{{Name: "X-Partner", Value: "Zq7partner"}, {Name: "X-Tenant-ID", Value: "acme-bank"}},
			Body:    `{"password":"Zqletters","confirmationCode":"Zq7code"}`,
		},
		Response: &transport.Response{
			Status:  302,
			Headers: transport.Headers{{Name: "Location", Value: "https://ada:Zq7pw@login.example/?code=Zq7grant"}},
			Body:    []byte("Refused Zqletters, Zq7code, Zq7partner and Zq7magic"),
		},
	}, nil, "", nil)

	shown := fmt.Sprint(entry.Request, entry.Response.Headers, entry.Response.Text())
	testkit.Lacks(t, shown, "Zq")
	testkit.Contains(t, shown, "acme-bank", "login.example", "Refused")
}
