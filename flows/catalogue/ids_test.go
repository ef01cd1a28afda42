package catalogue_test

import (
	"fmt"
	"strings"
	"testing"

	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/session/testkit"
)

func listed(ids *catalogue.IDs, name string) string {
	var all []string
	for _, candidate := range ids.Candidates(name) {
		all = append(all, strings.TrimSpace(candidate.Value+" "+candidate.Label))
	}
	return strings.Join(all, ", ")
}

func TestIDsAreReadFromAnyReply(t *testing.T) {
	const wallets = `{"data":[{"id":"1","walletId":"w","customerId":"c","name":"Main","currency":"EUR"}]}`
	cases := []struct{ path, body, name, want string }{
		{"/wallets/customer/7", wallets, "walletId", "w Main · EUR"},
		{"/wallets/customer/7", wallets, "accountId", "w Main · EUR"},
		{"/wallets/customer/7", `[{"id":"w"}]`, "customerId", ""},
		{"/customers/7/wallet", `{"id":"w"}`, "walletId", "w"},
		{"/x", `{"walletId":"w","accountId":"a"}`, "accountId", "a"},
		{"/x", `{"data":{"executionId":"e","status":"DONE"}}`, "orderId", "e DONE"},
		{"/x", `{"Pet_ID":9007199254740993}`, "petId", "9007199254740993"},
		{"/x", `{"beneficiaries":{"items":[{"id":1},{"id":2},{"id":1}]}}`, "beneficiaryId", "1, 2"},
		{"/x", `{"invoiceIds":["a","b"]}`, "invoice_id", "a, b"},
		{"/v3/pet/findByStatus?status=sold", `[{"id":4,"category":{"id":5}}]`, "petId", "4"},
		{"/fintrans/7/payment-consents/types/transfer", `{"data":{"id":"k"}}`, "consentId", "k"},
		{"/fintrans/7/beneficiaries", `{"id":"i","assetId":"a","beneficiaryId":"b"}`, "beneficiaryId", "b"},
		{"/fintrans/7/beneficiaries", `{"data":{"id":"i","assetId":"a"}}`, "beneficiaryId", "a"},
		{"/fintrans/7/beneficiaries", `{"data":{"id":"i"}}`, "beneficiaryId", "i"},
		{"/x", `{"accounts":[{"id":"i","assetId":"a"}]}`, "beneficiaryId", ""},
		{"/api/v2.1/customer/individual/registration", `{"id":"c","user":{"id":"u"}}`, "customerId", "c"},
		{"/x", `{"token":"t","secrets":{"id":"s"}}`, "token", ""},
		{"/x", `{"petId":"\u001b[2J"}`, "petId", ""},
		{"/x", `{"petId":null}`, "petId", ""},
		{"/x", `{"petId":"cut off"`, "petId", ""},
	}
	for _, c := range cases {
		testkit.Equal(t, c.name+" in "+c.body, listed(catalogue.ReadIDs(c.path, []byte(c.body)), c.name), c.want)
	}
}

func TestATargetComesOnlyWithItsOwnBeneficiary(t *testing.T) {
	var ids catalogue.IDs
	learn := func(path, body string) { ids.Learn(catalogue.ReadIDs(path, []byte(body))) }
	learn("/7/beneficiaries", `[{"beneficiaryId":"a","name":"Supplier","iban":"DE01"}]`)
	learn("/7/beneficiaries", `{"assetId":"b","iban":"DE02"}`)
	learn("/7/orders/8", `{"beneficiaryId":"a","name":"An order","iban":"LT03"}`)

	var got []string
	for _, candidate := range ids.Candidates("beneficiaryId") {
		draft := flows.Draft{Body: `"{beneficiaryId}" "{targetName}" "{targetIban}"`}
		got = append(got, flows.FillAll(draft, candidate.Values("beneficiaryId")).Body)
	}
	testkit.Equal(t, "bodies", got, []string{`"a" "Supplier" "DE01"`, `"b" "{targetName}" "DE02"`})
	testkit.Equal(t, "names on their own", listed(&ids, "targetName"), "")
}

func TestTheNewestComeFirstAndTheOldestAreForgotten(t *testing.T) {
	var ids catalogue.IDs
	learn := func(body string) { ids.Learn(catalogue.ReadIDs("/pets", []byte(body))) }

	learn(`[{"id":1,"name":"Rex"},{"id":2,"name":"Tom"}]`)
	learn(`{"id":2}`)
	testkit.Equal(t, "pets", listed(&ids, "petId"), "2 Tom, 1 Rex")

	for i := range 300 {
		learn(fmt.Sprintf(`{"orderId":%d,"name%d":1}`, i, i))
	}
	testkit.Equal(t, "orders", len(ids.Candidates("orderId")), 100)
	testkit.Equal(t, "the newest", ids.Candidates("orderId")[0].Value, "299")
	testkit.Equal(t, "pets", listed(&ids, "petId"), "")
}

func TestABareIDLeadsOnlyToItsOwnResource(t *testing.T) {
	api := catalogue.Catalogue{Endpoints: []catalogue.Endpoint{
		{Method: "DELETE", Path: "/pets/{id}"},
		{Method: "GET", Path: "/orders/{id}"},
		{Method: "GET", Path: "/pets/{pet_id}/photos/{photoId}"},
		{Method: "GET", Path: "/pets/{id}"},
	}}
	calls := api.NextCalls(flows.Draft{Method: "GET", Path: "/pets"}, catalogue.ReadIDs("/pets", []byte(`[{"id":7}]`)))

	var got []string
	for _, call := range calls {
		got = append(got, call.Endpoint.Method+" "+flows.FillAll(flows.Draft{Path: call.Endpoint.Path}, call.Values).Path)
	}
	testkit.Equal(t, "calls", strings.Join(got, ", "), "GET /pets/7, GET /pets/7/photos/{photoId}, DELETE /pets/7")
}
