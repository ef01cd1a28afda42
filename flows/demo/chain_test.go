package demo_test

import (
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/tidwall/gjson"

	"fhauth/flows/catalogue"
	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

const (
	account       = "/api/v2.1/fintrans/{accountId}"
	readBalance   = "GET " + account + "/balance"
	listPayees    = "GET " + account + "/beneficiaries"
	addPayee      = "POST " + account + "/beneficiaries"
	askConsent    = "POST " + account + "/payment-consents/types/{operationType}"
	prepareOrder  = "POST " + account + "/types/{operationType}/prepare"
	executeOrder  = "POST " + account + "/types/{operationType}/execute"
	readOrder     = "GET " + account + "/orders/{orderId}"
	openingAmount = 12840_50
)

// payer is a signed-in user, who fills each {name} from earlier replies.
type payer struct {
	t       *testing.T
	server  *demo.Server
	headers map[string]string
	ids     map[string]string
}

// newPayer has listed the wallets and beneficiaries, and has a consent.
func newPayer(t *testing.T) *payer {
	t.Helper()
	server := demo.New(24*time.Hour, time.Now)
	_, reply := v21Call(server, "POST", individualPath, withTenantKey, nil)
	p := &payer{
		t:       t,
		server:  server,
		headers: map[string]string{"Authorization": "Bearer " + reply.Get("data.token").Str},
		ids:     map[string]string{"customerId": demo.CustomerID, "operationType": "transfer"},
	}

	p.ids["walletId"] = p.must("GET /api/v2.1/wallets/customer/{customerId}").Get("0.walletId").Str
	p.ids["accountId"] = p.ids["walletId"]
	p.ids["beneficiaryId"] = p.must(listPayees).Get("beneficiaries.0.beneficiaryId").Str
	p.consent()
	return p
}

// send makes a call with this body, or else with the catalogue's.
func (p *payer) send(call, body string) (int, gjson.Result) {
	method, path, _ := strings.Cut(call, " ")
	for _, endpoint := range catalogue.BuiltIn(false).Endpoints {
		if body == "" && endpoint.Method == method && endpoint.Path == path {
			body = endpoint.StartingBody()
		}
	}

	for name, value := range p.ids {
		path = strings.ReplaceAll(path, "{"+name+"}", value)
		body = strings.ReplaceAll(body, "{"+name+"}", value)
	}
	return v21Call(p.server, method, path, body, p.headers)
}

func (p *payer) must(call string) gjson.Result {
	p.t.Helper()
	return p.mustSend(call, "")
}

func (p *payer) mustSend(call, body string) gjson.Result {
	p.t.Helper()
	code, reply := p.send(call, body)
	if code != http.StatusOK {
		p.t.Fatalf("%s: %s", call, reply)
	}
	return reply.Get("data")
}

func (p *payer) consent() {
	p.t.Helper()
	p.takeCode(p.must(askConsent))
}

func (p *payer) takeCode(reply gjson.Result) {
	p.t.Helper()
	claims := jwt.MapClaims{}
	_, _, err := jwt.NewParser().ParseUnverified(reply.Get("magicLinkToken").Str, claims)
	testkit.Must(p.t, err)

	p.ids["consentId"] = reply.Get("consentId").Str
	p.ids["authenticationCode"], _ = claims["answer"].(string)
}

func (p *payer) prepare() { p.ids["preparedOrderId"] = p.must(prepareOrder).Get("preparedOrderId").Str }

func (p *payer) wantBalance(current, available int64) {
	p.t.Helper()
	flat := p.must(readBalance)
	testkit.Equal(p.t, "currentBalance", flat.Get("currentBalance").Int(), current)
	testkit.Equal(p.t, "availableBalance", flat.Get("availableBalance").Int(), available)

	nested := p.must("GET /api/v2.1/wallets/{walletId}/balance").Get("balances")
	testkit.Equal(p.t, "total", nested.Get("total.value").Int(), current)
	testkit.Equal(p.t, "available", nested.Get("available.value").Int(), available)
}

func TestTheCataloguesBodiesWalkTheChain(t *testing.T) {
	for operation, want := range map[string]struct{ reserved, change int64 }{
		"transfer": {1000, -1000},
		"TRANSFER": {1000, -1000},
		"withdraw": {1000, -1000},
		"topup":    {0, 1000},
	} {
		t.Run(operation, func(t *testing.T) {
			p := newPayer(t)
			p.ids["operationType"] = operation
			p.ids["beneficiaryId"] = p.must(addPayee).Get("id").Str

			p.prepare()
			p.wantBalance(openingAmount, openingAmount-want.reserved)

			p.ids["orderId"] = p.must(executeOrder).Get("orderId").Str
			p.wantBalance(openingAmount+want.change, openingAmount+want.change)

			order := p.must(readOrder)
			testkit.Equal(t, "status", order.Get("status").Str, "COMPLETED")
			testkit.Equal(t, "beneficiary", order.Get("beneficiaryId").Str, p.ids["beneficiaryId"])
		})
	}
}

func TestARefusalSaysWhyAndMovesNothing(t *testing.T) {
	for name, test := range map[string]struct {
		call, body, id, value string
		status                int
		says                  string
	}{
		"wallet":      {call: readBalance, id: "accountId", value: "x", status: 404, says: "take a walletId"},
		"beneficiary": {call: prepareOrder, id: "beneficiaryId", value: "x", status: 404, says: "take a beneficiaryId"},
		"consent":     {call: executeOrder, id: "consentId", value: "x", status: 404, says: "take a consentId"},
		"prepared":    {call: executeOrder, id: "preparedOrderId", value: "x", status: 404, says: "take a prepared"},
		"order":       {call: readOrder, id: "orderId", value: "x", status: 404, says: "take an orderId"},
		"inactive":    {call: addPayee, id: "accountId", value: "wal-002", status: 422, says: "not active"},
		"wrong code":  {call: executeOrder, id: "authenticationCode", value: "x", status: 422, says: "is wrong"},
		"no code":     {call: executeOrder, id: "authenticationCode", status: 422, says: "no authenticationCode"},
		"other type":  {call: executeOrder, id: "operationType", value: "topup", status: 422, says: "transfer/execute"},
		"no type":     {call: askConsent, id: "operationType", value: "x", status: 400, says: "put transfer"},
		"reserved":    {call: prepareOrder, body: `{"amount":{"value":1284050}}`, status: 422, says: "12830.50 EUR"},
		"currency":    {call: prepareOrder, body: `{"amount":{"value":1,"currency":"X"}}`, status: 422, says: "EUR"},
		"negative":    {call: prepareOrder, body: `{"amount":{"value":"-1"}}`, status: 400, says: "minor units"},
		"fraction":    {call: prepareOrder, body: `{"amount":{"value":1.5}}`, status: 400, says: "minor units"},
		"field type":  {call: prepareOrder, body: `{"amount":5}`, status: 400, says: "amount cannot be"},
		"cut short":   {call: askConsent, body: `{"title":`, status: 400, says: "not valid JSON"},
		"null":        {call: addPayee, body: `null`, status: 400, says: "not a JSON object"},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPayer(t)
			p.prepare()

			right := p.ids[test.id]
			p.ids[test.id] = test.value
			p.wantRefusal(test.call, test.body, test.status, test.says)

			p.ids[test.id] = right
			p.wantBalance(openingAmount, openingAmount-1000)
		})
	}
}

func (p *payer) wantRefusal(call, body string, status int, says string) {
	p.t.Helper()
	code, reply := p.send(call, body)
	if code != status || !strings.Contains(reply.Get("message").Str, says) {
		p.t.Errorf("%s: got %s, want %d saying %q", call, reply, status, says)
	}
}

func TestOrdersAndConsentsRunOut(t *testing.T) {
	p := newPayer(t)
	p.prepare()
	p.server.AdvanceClock(15 * time.Minute)
	p.wantRefusal(executeOrder, "", 422, "within 15 minutes")
	p.wantBalance(openingAmount, openingAmount)

	p.server.AdvanceClock(time.Hour)
	p.prepare()
	p.wantRefusal(executeOrder, "", 422, "consent has run out")
}

func TestAnOrderIsExecutedOnce(t *testing.T) {
	p := newPayer(t)
	p.prepare()

	var calls sync.WaitGroup
	for range 8 {
		calls.Go(func() { p.send(executeOrder, "") })
	}
	calls.Wait()

	p.wantRefusal(executeOrder, "", 422, "executed already")
	p.wantBalance(openingAmount-1000, openingAmount-1000)
}

func TestAWalletKeepsItsLatestRecords(t *testing.T) {
	p := newPayer(t)
	for range 120 {
		p.prepare()
	}
	p.wantBalance(openingAmount, openingAmount-100*1000)
	p.must(executeOrder)
}

func TestOnlyRightHeadersAreCalledRight(t *testing.T) {
	p := newPayer(t)
	calls := []string{"GET /api/v2.1/admin/consents", "GET /api/v2.1/wallets/{walletId}/x"}
	for _, call := range calls {
		p.wantRefusal(call, "", 404, "The headers were right, but the Demo does not have this endpoint")
	}

	p.headers["deviceId"] = ""
	for _, call := range calls {
		p.wantRefusal(call, "", 404, "would refuse this call: Missing required header deviceId")
	}
}
