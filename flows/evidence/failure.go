package evidence

import (
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/transport"
)

// connectionFailure recognises a client's error message, or gives nil.
func connectionFailure(line string) *transport.Failure {
	symptom := errortext.FindSymptom(line)
	if symptom == nil {
		return nil
	}
	return symptom.Failure()
}
