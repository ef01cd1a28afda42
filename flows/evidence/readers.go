package evidence

import (
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/body"
	"fhauth/flows/evidence/readers/certificate"
	"fhauth/flows/evidence/readers/clienterror"
	"fhauth/flows/evidence/readers/curl"
	"fhauth/flows/evidence/readers/document"
	"fhauth/flows/evidence/readers/har"
	"fhauth/flows/evidence/readers/logs"
	"fhauth/flows/evidence/readers/newman"
	"fhauth/flows/evidence/readers/postman"
	"fhauth/flows/evidence/readers/source"
	"fhauth/flows/evidence/readers/tokens"
	"fhauth/flows/evidence/readers/wire"
)

// textReaders each get a pass over every excerpt, the most exact first.
var textReaders = []readers.Reader{
	hideManual,
	hideMetrics,
	certificate.Read,
	newman.Read,
	hidePassedTests,
	curl.Read,
	wire.Read,
	logs.Read,
	body.Read,
	hideCleanRun,
	clienterror.Read,
	source.Read,
	tokens.Read,
}

// newExports lists the readers of forms that are one JSON value. The first that knows a value reads it.
func newExports() []readers.Export {
	return []readers.Export{
		har.New(),
		postman.New(),
		document.Notebooks(),
		document.Recordings(),
		document.SavedRequests(),
	}
}
