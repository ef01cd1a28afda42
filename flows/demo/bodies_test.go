package demo_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/session/testkit"
)

const (
	register = "POST /api/v2.1/customer/individual/registration"
	activate = "POST /api/v2.1/customer/individual/{customerId}/activation"
)

// The bodies are those that the last release started from, and the fields those that it answered with.
func TestTheReleasedBodiesStillWalkTheChain(t *testing.T) {
	const (
		payee = `{"partyType":"","firstName":"","lastName":"","companyName":"","iban":"","currency":"EUR",
			"country":"","networkName":"","bicSwiftCode":"","customerId":"{customerId}"}`
		consent = `{"paymentType":"{operationType}","title":"First payment","description":"",
			"maxAmount":{"value":"1000","currency":"EUR","scale":2},"allowedBeneficiaries":["{beneficiaryId}"]}`
		prepare = `{"type":"{operationType}","amount":{"value":"1000","currency":"EUR","scale":2},"sourceAccount":{},
			"target":{"beneficiaryId":"{beneficiaryId}"},"reference":"First payment"}`
		execute = `{"preparedOrderId":"{preparedOrderId}","authenticationCode":"{authenticationCode}",
			"consentConfirmation":{"consentId":"{consentId}","confirmed":true}}`

		executed = "executionId orderId transactionId executedAt preparedOrderId status"
	)
	steps := []struct{ call, body, fields, gives, from string }{
		{addPayee, payee, "id iban type status currency networkName assetId", "beneficiaryId", "id"},
		{listPayees, "", "beneficiaries.1.beneficiaryId beneficiaries.1.name beneficiaries.1.type " +
			"beneficiaries.1.paymentMethod beneficiaries.1.iban beneficiaries.1.bic beneficiaries.1.status", "", ""},
		{askConsent, consent, "consentId id status walletId accountId magicLinkToken", "consentId", "consentId"},
		{prepareOrder, prepare, "preparedOrderId validUntil requiresConfirmation summary.type summary.amount.value " +
			"summary.beneficiaryId summary.reference", "preparedOrderId", "preparedOrderId"},
		{executeOrder, execute, executed, "orderId", "orderId"},
		{readOrder, "", executed + " type amount.value amount.currency amount.scale beneficiaryId reference", "", ""},
	}

	for operation, change := range map[string]int64{"transfer": -1000, "withdrawal": -1000, "topup": 1000} {
		p := newPayer(t)
		p.ids["operationType"] = operation
		for _, step := range steps {
			reply := p.mustSend(step.call, step.body)
			for field := range strings.FieldsSeq(step.fields) {
				testkit.Equal(t, step.call+" gives "+field, reply.Get(field).String() != "", true)
			}

			if step.gives != "" {
				p.ids[step.gives] = reply.Get(step.from).Str
			}
			if step.call == askConsent {
				p.takeCode(reply)
			}
		}
		p.wantBalance(openingAmount+change, openingAmount+change)
	}
}

func TestCarriedIDsAloneLeadFromARegistrationToAPayment(t *testing.T) {
	p := newPayer(t)
	var ids catalogue.IDs
	var order gjson.Result

	for _, call := range []string{register, activate, addPayee, askConsent, prepareOrder, executeOrder, readOrder} {
		method, path, _ := strings.Cut(call, " ")
		endpoint, _ := catalogue.BuiltIn(false).Match(method, path)
		draft := flows.Fill(flows.Draft{Path: path, Body: endpoint.StartingBody()}, "operationType", "transfer")
		for len(flows.Unfilled(draft)) > 0 {
			name := flows.Unfilled(draft)[0]
			candidates := ids.Candidates(name)
			if len(candidates) != 1 {
				t.Fatalf("%s has %d values for {%s}", call, len(candidates), name)
			}
			draft = flows.FillAll(draft, candidates[0].Values(name))
		}

		body, _, err := ids.Reveal(draft.Body)
		testkit.Must(t, err)
		code, reply := v21Call(p.server, method, draft.Path, body, p.headers)
		if code != http.StatusOK || reply.Get("data.demoWarnings").Exists() {
			t.Fatalf("%s: %s", call, reply)
		}
		ids.Learn(catalogue.ReadIDs(draft.Path, []byte(reply.Raw)))
		order = reply.Get("data")
	}

	testkit.Equal(t, "status", order.Get("status").Str, "COMPLETED")
	p.wantBalance(openingAmount, openingAmount)

	p.ids["customerId"] = ids.Candidates("customerId")[0].Value
	wallets := p.must("GET /api/v2.1/wallets/customer/{customerId}")
	testkit.Equal(t, "the new customer's balances", wallets.Get("#.balance").Raw, "[90.00]")
	p.wantRefusal(activate, "", http.StatusConflict, "active already")
}

func TestWhatThePagesRefuseIsTakenWithAWarning(t *testing.T) {
	const amount = `{"amount":{"value":1},`
	for _, test := range []struct{ call, body, says string }{
		{addPayee, `{"shortName":5}`, "requires iban, currency, country, bicSwiftCode, networkName, bankName"},
		{addPayee, `{"partyType":"BUSINESS_CUSTOMER"}`, "requires companyName"},
		{addPayee, `{"partyType":"INDIVIDUAL"}`, "Set partyType"},
		{addPayee, `{"iban":"DE00DEMO00000000000003"}`, "added before"},
		{askConsent, `{"paymentType":"transfer"}`, "Set paymentType to TRANSFER"},
		{prepareOrder, amount + `"type":"transfer"}`, "INTERNAL or EXTERNAL"},
		{prepareOrder, amount + `"sourceAccount":"x"}`, "sourceAccount.walletId"},
		{prepareOrder, amount + `"target":{"name":5}}`, "requires target.iban"},
		{prepareOrder, amount + `"target":{"beneficiaryId":"{beneficiaryId}"}}`, "top level"},
		{prepareOrder, amount + `"consent":{"consentReference":"x"}}`, "consent.consentReference"},
	} {
		testkit.Contains(t, newPayer(t).mustSend(test.call, test.body).Get("demoWarnings").Raw, test.says)
	}
}

func TestEachPagesNamesAreTaken(t *testing.T) {
	p := newPayer(t)
	p.ids["beneficiaryId"] = p.must(addPayee).Get("assetId").Str
	p.prepare()

	for kind := range strings.FieldsSeq("TRANSFER TOPUP EXTERNAL INTERNAL EXCHANGE WITHDRAW PAYMENT withdraw") {
		p.ids["operationType"] = kind
		p.consent()
	}
}
