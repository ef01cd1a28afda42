package demo

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

// minorUnits counts cents or pence. It is never negative.
type minorUnits int64

const (
	scale         = 2
	minorPerMajor = 100
	// Far enough below the largest int64 that no sum of amounts overflows.
	maxAmount minorUnits = 1e15
)

func (m minorUnits) decimal() json.Number {
	return json.Number(fmt.Sprintf("%d.%02d", m/minorPerMajor, m%minorPerMajor))
}

// money is an amount as a reply gives it.
type money struct {
	Value    minorUnits `json:"value,string"`
	Currency string     `json:"currency"`
	Scale    int        `json:"scale"`
}

func (w *wallet) money(m minorUnits) money {
	return money{Value: m, Currency: w.currency, Scale: scale}
}
func (w *wallet) format(m minorUnits) string { return m.decimal().String() + " " + w.currency }

// sentMoney is an amount as a body gives it. FinHub's pages write the value both as
// a string and as a number.
type sentMoney struct {
	Value    json.RawMessage `json:"value"`
	Currency string          `json:"currency"`
	Scale    *int            `json:"scale"`
}

// readAmount checks the amount in a body's field against the wallet.
func (w *wallet) readAmount(field string, sent sentMoney) (minorUnits, *refusal) {
	value, err := strconv.ParseInt(strings.Trim(string(sent.Value), `"`), 10, 64)
	amount := minorUnits(value)

	switch {
	case err != nil || amount <= 0 || amount > maxAmount:
		const advice = ` to a whole number of minor units, from 1 to %d: "1000" is 10.00`
		return 0, badField(field+".value", fmt.Sprintf("Set %s.value"+advice, field, maxAmount))
	case sent.Scale != nil && *sent.Scale != scale:
		return 0, badField(field+".scale", "The Demo counts in hundredths; set "+field+".scale to 2")
	case sent.Currency != "" && !strings.EqualFold(sent.Currency, w.currency):
		return 0, brokenRule("This wallet holds another currency; set " + field + ".currency to " + w.currency)
	}
	return amount, nil
}
