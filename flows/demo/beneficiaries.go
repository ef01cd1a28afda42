package demo

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
)

type beneficiary struct {
	ID            string `json:"beneficiaryId"`
	Name          string `json:"name"`
	Type          string `json:"type"`
	PaymentMethod string `json:"paymentMethod"`
	IBAN          string `json:"iban"`
	BIC           string `json:"bic"`
	Status        string `json:"status"`

	assetID string // of one that was added; one page has a payment name it by this
}

func (s *Server) newBeneficiary(sent beneficiaryBody) beneficiary {
	person := strings.TrimSpace(sent.FirstName + " " + sent.LastName)
	partyType := "INDIVIDUAL"
	if sent.CompanyName != "" {
		partyType = "ORGANIZATION"
	}

	return beneficiary{
		ID:            s.newID("ben"),
		Name:          cmp.Or(sent.CompanyName, person, "Unnamed (made up)"),
		Type:          cmp.Or(sent.PartyType, partyType),
		PaymentMethod: cmp.Or(sent.NetworkName, "SEPA"),
		IBAN:          cmp.Or(sent.IBAN, "DE00DEMO00000000000003"),
		BIC:           cmp.Or(sent.BIC, "DEMODE00"),
		Status:        "ACTIVE",
	}
}

// checkBeneficiary refuses an ID that is not one of the wallet's. None at all is let through.
func (w *wallet) checkBeneficiary(id string) *refusal {
	isNamed := func(b beneficiary) bool { return b.ID == id || b.assetID == id }
	if id == "" || slices.ContainsFunc(w.beneficiaries, isNamed) {
		return nil
	}
	const problem = "This wallet has no such beneficiary; take a beneficiaryId from GET "
	return refuse(http.StatusNotFound, problem+w.route("beneficiaries"))
}

type beneficiariesReply struct {
	Beneficiaries []beneficiary `json:"beneficiaries"`
}

func listBeneficiaries(_ *call, w *wallet) (any, *refusal) {
	return success(beneficiariesReply{Beneficiaries: append([]beneficiary{}, w.beneficiaries...)}), nil
}

type beneficiaryBody struct {
	PartyType   string `json:"partyType"`
	FirstName   string `json:"firstName"`
	LastName    string `json:"lastName"`
	CompanyName string `json:"companyName"`
	IBAN        string `json:"iban"`
	Currency    string `json:"currency"`
	NetworkName string `json:"networkName"`
	BIC         string `json:"bicSwiftCode"`
}

type addedBeneficiaryReply struct {
	ID          string `json:"id"`
	IBAN        string `json:"iban"`
	Type        string `json:"type"`
	Status      string `json:"status"`
	Currency    string `json:"currency"`
	NetworkName string `json:"networkName"`
	AssetID     string `json:"assetId"`

	BeneficiaryID string `json:"beneficiaryId"`
	Name          string `json:"name"`
	warned
}

func (s *Server) addBeneficiary(c *call, w *wallet) (any, *refusal) {
	var sent beneficiaryBody
	if refused := c.readBody(&sent); refused != nil {
		return nil, refused
	}

	warnings := w.beneficiaryWarnings(c.body)
	added := s.newBeneficiary(sent)
	added.assetID = s.newID("asset")
	w.beneficiaries = remember(w.beneficiaries, added)

	return success(addedBeneficiaryReply{
		ID:          added.ID,
		IBAN:        added.IBAN,
		Type:        added.Type,
		Status:      added.Status,
		Currency:    cmp.Or(sent.Currency, w.currency),
		NetworkName: added.PaymentMethod,
		AssetID:     added.assetID,

		BeneficiaryID: added.ID,
		Name:          added.Name,
		warned:        warnings,
	}), nil
}
