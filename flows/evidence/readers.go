package evidence

import (
	"io"

	"fhauth/flows/evidence/readers/body"
	"fhauth/flows/evidence/readers/certificate"
	"fhauth/flows/evidence/readers/clienterror"
	"fhauth/flows/evidence/readers/curl"
	"fhauth/flows/evidence/readers/newman"
	"fhauth/flows/evidence/readers/source"
	"fhauth/flows/evidence/readers/wire"
)

// streamReader reads a form that may be too large to hold. It has the part to itself.
type streamReader struct {
	// knows looks at the part's start, which is all of it unless it is over maxText.
	knows func(head []byte) bool
	// read emits the items as it goes. Size is r's length, or 0 if unknown.
	read func(s *scanner, r io.Reader, size int64) error
}

// streamReaders is the table of them. The first that knows a part reads it.
var streamReaders = []streamReader{
	{knowsExport, (*scanner).readExport},

	{knowsLargeText, (*scanner).readLargeLog},
}

// textReader reads one form out of a text that may hold several, as a mail does.
// It adds the items that it finds and takes the lines that it understood, which
// later readers then do not see. A text that it does not know it leaves alone.
type textReader func(*document)

// textReaders is the table of them, the most exact first.
var textReaders = []textReader{
	pass(certificate.Read),
	readPastedExports,
	pass(newman.Read),

	pass(curl.Read),
	pass(wire.Read),

	readLogRecords,
	pass(body.Read),

	pass(clienterror.Read),
	pass(source.Read),

	readTokens,
}

// excerptReaders are those of them that read the text around a failure in a streamed log.
var excerptReaders = []textReader{pass(wire.Read), pass(clienterror.Read), pass(source.Read)}
