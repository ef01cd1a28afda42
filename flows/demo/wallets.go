package demo

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"
)

// maxRecords is how many beneficiaries, consents and orders a wallet keeps of each.
const maxRecords = 100

// wallet is what the server holds for one account. Server.mu guards it, and a reply
// is written after that lock is released, so replies hold copies.
type wallet struct {
	id       string
	owner    string // a customer's ID
	name     string
	currency string
	iban     string
	active   bool

	balance       minorUnits
	updated       time.Time
	beneficiaries []beneficiary
	consents      []consent
	orders        []*order
}

func (s *Server) newWallets() []*wallet {
	now := s.Now()
	supplier := s.newBeneficiary(beneficiaryBody{CompanyName: "Supplier (made up)"})

	return []*wallet{
		{
			id: "wal-001", name: "Operating (made up)", currency: "EUR", iban: "LT00DEMO000000000001",
			owner: CustomerID, active: true, balance: 12840_50, updated: now, beneficiaries: []beneficiary{supplier},
		},
		{
			id: "wal-002", name: "Payroll (made up)", currency: "GBP", iban: "GB00DEMO00000000000002",
			owner: CustomerID, balance: 310_00, updated: now,
		},
	}
}

// remember adds a record, and forgets the oldest beyond maxRecords.
func remember[T any](records []T, record T) []T {
	records = append(records, record)
	return slices.Delete(records, 0, max(len(records)-maxRecords, 0))
}

// newID numbers the records of one kind, so that their IDs are short enough to read.
func (s *Server) newID(kind string) string {
	s.issued[kind]++
	return fmt.Sprintf("%s-%03d", kind, s.issued[kind])
}

// reserved is what the orders that can still be executed would take.
func (w *wallet) reserved(now time.Time) minorUnits {
	var total minorUnits
	for _, o := range w.orders {
		if o.operation != topUp && o.status(now) == prepared {
			total += o.amount
		}
	}
	return total
}

func (w *wallet) available(now time.Time) minorUnits { return w.balance - w.reserved(now) }

func (w *wallet) status() string {
	if w.active {
		return "ACTIVE"
	}
	return "INACTIVE"
}

// route is the path of one of the wallet's endpoints, for a refusal to point to.
func (w *wallet) route(rest string) string { return "/api/v2.1/fintrans/" + w.id + "/" + rest }

// onWallet lets through a call with a session, on a wallet that exists. Only an active
// wallet can be changed.
func (s *Server) onWallet(next func(*call, *wallet) (any, *refusal)) handler {
	const listRoute = "GET /api/v2.1/wallets/customer/" + CustomerID

	return s.requireSession(func(c *call) (any, *refusal) {
		i := slices.IndexFunc(s.wallets, func(w *wallet) bool { return w.id == c.PathValue("wallet") })
		if i < 0 {
			return nil, refuse(http.StatusNotFound, "There is no such wallet; take a walletId from "+listRoute)
		}

		w := s.wallets[i]
		if c.Method == http.MethodPost && !w.active {
			return nil, brokenRule("This wallet is not active; take an active one from " + listRoute)
		}
		return next(c, w)
	})
}

type walletReply struct {
	ID               string      `json:"id"`
	Name             string      `json:"name"`
	Currency         string      `json:"currency"`
	Balance          json.Number `json:"balance"`
	Active           bool        `json:"active"`
	WalletID         string      `json:"walletId"`
	CustomerID       string      `json:"customerId"`
	WalletType       string      `json:"walletType"`
	Status           string      `json:"status"`
	AvailableBalance json.Number `json:"availableBalance"`
	IBAN             string      `json:"iban"`
}

func (s *Server) describeWallets(c *call) ([]walletReply, *refusal) {
	customer := c.PathValue("customer")
	if customer != CustomerID && !slices.Contains(s.customers, customer) {
		return nil, refuse(http.StatusForbidden, "This customer is not yours; use "+CustomerID)
	}

	replies := []walletReply{}
	for _, w := range s.wallets {
		if w.owner != customer {
			continue
		}
		replies = append(replies, walletReply{
			ID:               w.id,
			Name:             w.name,
			Currency:         w.currency,
			Balance:          w.balance.decimal(),
			Active:           w.active,
			WalletID:         w.id,
			CustomerID:       w.owner,
			WalletType:       "FIAT",
			Status:           w.status(),
			AvailableBalance: w.available(c.now).decimal(),
			IBAN:             w.iban,
		})
	}
	return replies, nil
}

func (s *Server) listWallets(c *call) (any, *refusal) {
	wallets, refused := s.describeWallets(c)
	return success(wallets), refused
}

// transferWalletsReply has FinHub's fields, which come with no envelope, beside the
// envelope that this route has always had here.
type transferWalletsReply struct {
	envelope
	CustomerID string           `json:"customerId"`
	Wallets    []transferWallet `json:"wallets"`
}

type transferWallet struct {
	WalletID string   `json:"walletId"`
	Name     string   `json:"walletName"`
	Type     string   `json:"walletType"`
	Status   string   `json:"walletStatus"`
	Assets   []string `json:"assets"` // empty: an asset's fields are not documented
}

func (s *Server) listTransferWallets(c *call) (any, *refusal) {
	wallets, refused := s.describeWallets(c)
	reply := transferWalletsReply{envelope: success(wallets), CustomerID: c.PathValue("customer")}
	for _, w := range wallets {
		reply.Wallets = append(reply.Wallets, transferWallet{
			WalletID: w.WalletID, Name: w.Name, Type: w.WalletType, Status: w.Status, Assets: []string{},
		})
	}
	return reply, refused
}

type walletBalanceReply struct {
	WalletID    string   `json:"walletId"`
	AccountID   string   `json:"accountId"`
	Balances    balances `json:"balances"`
	LastUpdated string   `json:"lastUpdated"`
}

type balances struct {
	Available money `json:"available"`
	Pending   money `json:"pending"`
	Reserved  money `json:"reserved"`
	Total     money `json:"total"`
}

// walletPart serves /wallets/{wallet}/balance, which ServeMux does not take as a
// pattern because it overlaps /wallets/customer/{customer}.
func (s *Server) walletPart(c *call) (any, *refusal) {
	if c.PathValue("part") != "balance" {
		return s.notFound(c)
	}
	return s.onWallet(walletBalance)(c)
}

func walletBalance(c *call, w *wallet) (any, *refusal) {
	return success(walletBalanceReply{
		WalletID:  w.id,
		AccountID: w.id,
		Balances: balances{
			Available: w.money(w.available(c.now)),
			Pending:   w.money(0),
			Reserved:  w.money(w.reserved(c.now)),
			Total:     w.money(w.balance),
		},
		LastUpdated: timestamp(w.updated),
	}), nil
}

type accountBalanceReply struct {
	Current   minorUnits `json:"currentBalance"`
	Formatted string     `json:"currentBalanceFormatted"`
	Available minorUnits `json:"availableBalance"`
	Blocked   minorUnits `json:"blockedBalance"`
}

func accountBalance(c *call, w *wallet) (any, *refusal) {
	return success(accountBalanceReply{
		Current:   w.balance,
		Formatted: w.format(w.balance),
		Available: w.available(c.now),
		Blocked:   w.reserved(c.now),
	}), nil
}

func timestamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }
