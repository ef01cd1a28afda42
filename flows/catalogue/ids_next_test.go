package catalogue

import (
	"testing"

	"fhauth/flows"
	"fhauth/session/testkit"
)

func TestWhatWasJustMadeIsFollowedUpWithCallsNotYetMade(t *testing.T) {
	api := Catalogue{Endpoints: []Endpoint{
		{Method: "GET", Path: "/audit/{petId}"},
		{Method: "POST", Path: "/shop/pets"},
		{Method: "POST", Path: "/shop/pets/{petId}/photos", Undocumented: []Part{BodyPart}},
		{Method: "GET", Path: "/shop/pets/{petId}"},
		{Method: "POST", Path: "/shop/pets/{petId}/adopt"},
	}}
	asked := flows.Draft{Method: "POST", Path: "/shop/pets"}
	earlier := flows.Draft{Method: "GET", Path: "/shop/pets/3"}

	var got []string
	for _, call := range api.NextCalls(asked, ReadIDs(asked.Path, []byte(`{"id":7}`)), earlier) {
		got = append(got, call.Endpoint.Path)
	}
	want := []string{"/shop/pets/{petId}/adopt", "/audit/{petId}", "/shop/pets/{petId}/photos", "/shop/pets/{petId}"}
	testkit.Equal(t, "the order", got, want)
}

func TestARegistrationLeadsToItsActivation(t *testing.T) {
	asked := flows.Draft{Method: "POST", Path: "/api/v2.1/customer/individual/registration"}
	reply := ReadIDs(asked.Path, []byte(`{"data":{"id":"c-9","userId":"u-9","tenantId":"t-1"}}`))

	first := BuiltIn(false).NextCalls(asked, reply)[0]
	testkit.Equal(t, "the path", first.Endpoint.Path, "/api/v2.1/customer/individual/{customerId}/activation")
	testkit.Equal(t, "the customer", first.Values["customerId"], "c-9")
}
