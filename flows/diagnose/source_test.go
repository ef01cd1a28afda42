package diagnose

import (
	"os"
	"path/filepath"
	"testing"

	"fhauth/session/testkit"
)

// Each sample builds a sound request in a roundabout way, or names errors that did not happen.
func TestHealthySourceCodeShowsNoError(t *testing.T) {
	files, err := filepath.Glob("testdata/healthy-code/*.txt")
	testkit.Must(t, err)
	testkit.Equal(t, "there are samples", len(files) > 0, true)

	for _, file := range files {
		code, err := os.ReadFile(file)
		testkit.Must(t, err)
		testkit.Equal(t, file, findingIDs(read(t, string(code), Options{}).Findings), "")
	}
}
