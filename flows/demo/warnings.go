package demo

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// warned is the Demo's own part of a reply: where the body departs from FinHub's pages.
// These are no refusals, because the pages disagree and scripts rely on the Demo taking
// such bodies. For the same reason a field of any JSON type is let through.
type warned struct {
	Warnings []string `json:"demoWarnings,omitempty"`
}

func (w *warned) warnIf(applies bool, warning string) {
	if applies {
		w.Warnings = append(w.Warnings, warning)
	}
}

func (w *warned) require(body gjson.Result, fields ...string) {
	missing := slices.DeleteFunc(fields, func(field string) bool { return body.Get(field).String() != "" })
	w.warnIf(len(missing) > 0, "One of FinHub's pages requires "+strings.Join(missing, ", "))
}

func (w *wallet) beneficiaryWarnings(raw []byte) (found warned) {
	body := gjson.ParseBytes(raw)
	found.require(body, "shortName", "iban", "currency", "country", "bicSwiftCode", "networkName", "bankName")

	switch body.Get("partyType").Str {
	case "INDIVIDUAL_CUSTOMER":
		found.require(body, "firstName", "lastName")
	case "BUSINESS_CUSTOMER":
		found.require(body, "companyName")
	default:
		found.warnIf(true, "Set partyType to INDIVIDUAL_CUSTOMER or BUSINESS_CUSTOMER")
	}

	hasIBAN := func(b beneficiary) bool { return b.IBAN == body.Get("iban").Str }
	found.warnIf(slices.ContainsFunc(w.beneficiaries, hasIBAN), "FinHub refuses an IBAN that was added before")
	return found
}

func consentWarnings(raw []byte, pathType string) (found warned) {
	want := strings.ToUpper(pathType)
	found.warnIf(gjson.GetBytes(raw, "paymentType").Str != want, "Set paymentType to "+want+", the path's type")
	return found
}

func (w *wallet) prepareWarnings(raw []byte, op operation) (found warned) {
	body := gjson.ParseBytes(raw)
	found.require(body, "amount.scale", "amount.currency", "currency", "description")
	found.warnIf(body.Get("target.beneficiaryId").Exists(), "Move beneficiaryId from target to the top level")

	if op == transfer {
		found.require(body, "target.name", "target.iban")
		isKnownType := slices.Contains([]string{"INTERNAL", "EXTERNAL"}, body.Get("type").Str)
		found.warnIf(!isKnownType, "Set type to INTERNAL or EXTERNAL")
		found.warnIf(body.Get("sourceAccount.walletId").Str != w.id, "Set sourceAccount.walletId to "+w.id)
	}

	reference := body.Get("consent.consentReference")
	isKnown := slices.ContainsFunc(w.consents, func(c consent) bool { return c.id == reference.Str })
	found.warnIf(reference.Exists() && !isKnown, "Set consent.consentReference to a consentId of this wallet")
	return found
}
