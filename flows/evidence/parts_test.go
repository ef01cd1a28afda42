package evidence

import (
	"archive/zip"
	"io"
	"slices"
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/session/testkit"
)

// zipOfParts takes names and contents in turn.
func zipOfParts(tb testing.TB, files ...string) string {
	tb.Helper()
	var out strings.Builder
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		entry, err := w.Create(file[0])
		testkit.Must(tb, err)
		_, err = io.WriteString(entry, file[1])
		testkit.Must(tb, err)
	}
	testkit.Must(tb, w.Close())
	return out.String()
}

func TestAnArchiveWithNoEvidenceSaysWhatItHolds(t *testing.T) {
	archive := zipOfParts(t, "error.pdf", "%PDF-1.4")
	_, err := Scan(t.Context(), strings.NewReader(archive), 0, receiverOf(func(capture.Item) {}))
	testkit.Fails(t, err, "error.pdf: it is a PDF")
}
