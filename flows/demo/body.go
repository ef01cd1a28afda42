package demo

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
)

// maxPaymentBodyBytes bounds the text that a wallet's records keep.
const maxPaymentBodyBytes = 64 << 10

// readBody fills body, a pointer to a struct, from the call's JSON object. Fields that
// the struct lacks are let through.
func (c *call) readBody(body any) *refusal {
	if len(c.body) > maxPaymentBodyBytes {
		return refuse(http.StatusBadRequest, "The body is too large for the Demo; keep it under 64 KiB")
	}
	if !bytes.HasPrefix(bytes.TrimSpace(c.body), []byte("{")) {
		return refuse(http.StatusBadRequest, "The body is not a JSON object; send the fields between { and }")
	}

	err := json.Unmarshal(c.body, body)
	var wrongType *json.UnmarshalTypeError
	switch {
	case errors.As(err, &wrongType):
		const advice = "; give it the type that it has in the catalogue's body"
		return badField(wrongType.Field, wrongType.Field+" cannot be a JSON "+wrongType.Value+advice)
	case err != nil:
		return refuse(http.StatusBadRequest, "The body is not valid JSON; check its quotes, commas and brackets")
	}
	return nil
}

// brokenRule refuses a call that is well formed but cannot be carried out.
func brokenRule(message string) *refusal { return refuse(http.StatusUnprocessableEntity, message) }
