package demo

import (
	"fmt"
	"net/http"
	"slices"
)

// openingBalance lets a new customer pay at once.
const openingBalance minorUnits = 100_00

type registeredReply struct {
	ID       string `json:"id"`
	TenantID string `json:"tenantId"`
	Type     string `json:"customerType"`
	Status   string `json:"customerStatus"`
	User     struct {
		ID string `json:"id"`
	} `json:"user"`
}

// register takes any object, as FinHub's pages show only part of this body. The new
// user cannot sign in: the Demo's one account acts for them.
func (s *Server) register(c *call) (any, *refusal) {
	if refused := c.readBody(&struct{}{}); refused != nil {
		return nil, refused
	}
	if len(s.customers) == maxRecords {
		return nil, brokenRule("The Demo holds no more customers; start it again")
	}

	reply := registeredReply{ID: s.newID("cust"), TenantID: Tenant, Type: "INDIVIDUAL", Status: "REGISTERED"}
	reply.User.ID = s.newID("user")
	s.customers = append(s.customers, reply.ID)
	return success(reply), nil
}

type activatedReply struct {
	Wallet struct {
		ID string `json:"walletId"`
	} `json:"wallet"`
	IBAN   string `json:"iban"`
	Status string `json:"activationStatus"`
}

// activate opens a registered customer's wallet. It asks for no code, verification or consent.
func (s *Server) activate(c *call) (any, *refusal) {
	if refused := c.readBody(&struct{}{}); refused != nil {
		return nil, refused
	}

	customer := c.PathValue("customer")
	switch {
	case slices.ContainsFunc(s.wallets, func(w *wallet) bool { return w.owner == customer }):
		const problem = "This customer is active already; see GET /api/v2.1/wallets/customer/"
		return nil, refuse(http.StatusConflict, problem+customer)
	case !slices.Contains(s.customers, customer):
		const problem = "There is no such customer; take an id from POST /api/v2.1/customer/individual/registration"
		return nil, refuse(http.StatusNotFound, problem)
	}

	number := len(s.wallets) + 1
	opened := &wallet{
		id: fmt.Sprintf("wal-%03d", number), name: "Personal (made up)", currency: "EUR",
		iban: fmt.Sprintf("LT00DEMO%012d", number), owner: customer, active: true,
		balance: openingBalance, updated: c.now,
	}
	s.wallets = append(s.wallets, opened)

	reply := activatedReply{IBAN: opened.iban, Status: opened.status()}
	reply.Wallet.ID = opened.id
	return success(reply), nil
}
