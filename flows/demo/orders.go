package demo

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"
)

const orderLifetime = 15 * time.Minute

type operation string

const (
	topUp      operation = "topup"
	transfer   operation = "transfer"
	withdrawal operation = "withdrawal"
)

// operation reads the path's operation type, in any of the ways that the pages write it.
func (c *call) operation() (operation, *refusal) {
	switch op := operation(strings.ToLower(c.PathValue("operation"))); op {
	case topUp, transfer, withdrawal:
		return op, nil
	case "withdraw":
		return withdrawal, nil
	}
	const message = "There is no such operation type; put transfer, topup or withdraw in the path"
	return "", badField("operationType", message)
}

type orderStatus string

const (
	prepared  orderStatus = "PREPARED"
	expired   orderStatus = "EXPIRED"
	completed orderStatus = "COMPLETED"
)

type order struct {
	preparedID    string
	operation     operation
	amount        minorUnits
	beneficiaryID string
	reference     string
	validUntil    time.Time

	execution execution // zero until it is executed
}

type execution struct {
	ExecutionID   string `json:"executionId"`
	OrderID       string `json:"orderId"`
	TransactionID string `json:"transactionId"`
	ExecutedAt    string `json:"executedAt"`
}

func (o *order) status(now time.Time) orderStatus {
	switch {
	case o.execution.OrderID != "":
		return completed
	case now.Before(o.validUntil):
		return prepared
	}
	return expired
}

type orderSummary struct {
	Type          string `json:"type"`
	Amount        money  `json:"amount"`
	BeneficiaryID string `json:"beneficiaryId,omitempty"`
	Reference     string `json:"reference,omitempty"`
}

func (w *wallet) summarise(o *order) orderSummary {
	return orderSummary{
		Type:          strings.ToUpper(string(o.operation)),
		Amount:        w.money(o.amount),
		BeneficiaryID: o.beneficiaryID,
		Reference:     o.reference,
	}
}

type prepareBody struct {
	Amount        sentMoney `json:"amount"`
	Reference     string    `json:"reference"`
	BeneficiaryID string    `json:"beneficiaryId"`
	Target        struct {
		BeneficiaryID string `json:"beneficiaryId"`
	} `json:"target"`
}

type preparedReply struct {
	PreparedOrderID      string       `json:"preparedOrderId"`
	Summary              orderSummary `json:"summary"`
	ValidUntil           string       `json:"validUntil"`
	RequiresConfirmation bool         `json:"requiresConfirmation"`
	warned
}

func (s *Server) prepare(c *call, w *wallet) (any, *refusal) {
	var sent prepareBody
	op, unknownOperation := c.operation()
	if refused := cmp.Or(unknownOperation, c.readBody(&sent)); refused != nil {
		return nil, refused
	}

	amount, badAmount := w.readAmount("amount", sent.Amount)
	beneficiaryID := cmp.Or(sent.Target.BeneficiaryID, sent.BeneficiaryID)
	if refused := cmp.Or(badAmount, w.checkBeneficiary(beneficiaryID)); refused != nil {
		return nil, refused
	}

	available := w.available(c.now)
	switch {
	case op == topUp && w.balance+amount > maxAmount:
		return nil, brokenRule("The wallet cannot hold so much; lower the amount")
	case op != topUp && amount > available:
		const advice = " is available; lower the amount, or prepare and execute a topup"
		return nil, brokenRule("Insufficient funds: " + w.format(available) + advice)
	}

	o := &order{
		preparedID:    s.newID("prep"),
		operation:     op,
		amount:        amount,
		beneficiaryID: beneficiaryID,
		reference:     sent.Reference,
		validUntil:    c.now.Add(orderLifetime),
	}
	w.orders = remember(w.orders, o)

	return success(preparedReply{
		PreparedOrderID:      o.preparedID,
		Summary:              w.summarise(o),
		ValidUntil:           timestamp(o.validUntil),
		RequiresConfirmation: true,
		warned:               w.prepareWarnings(c.body, op),
	}), nil
}

type executeBody struct {
	PreparedOrderID    string `json:"preparedOrderId"`
	AuthenticationCode string `json:"authenticationCode"`
	Confirmation       struct {
		ConsentID string `json:"consentId"`
	} `json:"consentConfirmation"`
}

type executedReply struct {
	execution
	PreparedOrderID string      `json:"preparedOrderId"`
	Status          orderStatus `json:"status"`
}

func (o *order) executed() executedReply {
	return executedReply{execution: o.execution, PreparedOrderID: o.preparedID, Status: completed}
}

func (s *Server) execute(c *call, w *wallet) (any, *refusal) {
	var sent executeBody
	op, unknownOperation := c.operation()
	if refused := cmp.Or(unknownOperation, c.readBody(&sent)); refused != nil {
		return nil, refused
	}

	o, notExecutable := w.findExecutable(sent.PreparedOrderID, op, c.now)
	notPermitted := w.checkConsent(sent.Confirmation.ConsentID, sent.AuthenticationCode, op, c.now)
	if refused := cmp.Or(notExecutable, notPermitted); refused != nil {
		return nil, refused
	}

	if op == topUp {
		w.balance += o.amount
	} else {
		w.balance -= o.amount // preparing reserved it
	}
	w.updated = c.now

	o.execution = execution{
		ExecutionID:   s.newID("exec"),
		OrderID:       s.newID("ord"),
		TransactionID: s.newID("txn"),
		ExecutedAt:    timestamp(c.now),
	}
	return success(o.executed()), nil
}

// findExecutable returns the prepared order with this ID, if it is still waiting.
func (w *wallet) findExecutable(id string, op operation, now time.Time) (*order, *refusal) {
	prepare := "POST " + w.route("types/"+string(op)+"/prepare")
	if id == "" {
		return nil, badField("preparedOrderId", "There is no preparedOrderId; take one from "+prepare)
	}

	i := slices.IndexFunc(w.orders, func(o *order) bool { return o.preparedID == id })
	if i < 0 {
		const problem = "This wallet has no such prepared order; take a preparedOrderId from "
		return nil, refuse(http.StatusNotFound, problem+prepare)
	}

	o := w.orders[i]
	switch {
	case o.status(now) == completed:
		see := "GET " + w.route("orders/"+o.execution.OrderID)
		return nil, brokenRule("This order has been executed already; prepare another, or see it with " + see)
	case o.status(now) == expired:
		return nil, brokenRule("This order was not executed within 15 minutes; prepare another with " + prepare)
	case o.operation != op:
		execute := "POST " + w.route("types/"+string(o.operation)+"/execute")
		return nil, brokenRule("This order was prepared as another type; execute it with " + execute)
	}
	return o, nil
}

// orderReply is the Demo's own: FinHub's pages do not show this reply.
type orderReply struct {
	executedReply
	orderSummary
}

func showOrder(c *call, w *wallet) (any, *refusal) {
	i := slices.IndexFunc(w.orders, func(o *order) bool { return o.execution.OrderID == c.PathValue("order") })
	if i < 0 {
		const problem = "This wallet has no such order; take an orderId from POST "
		return nil, refuse(http.StatusNotFound, problem+w.route("types/transfer/execute"))
	}

	o := w.orders[i]
	return success(orderReply{executedReply: o.executed(), orderSummary: w.summarise(o)}), nil
}
