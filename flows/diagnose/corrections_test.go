package diagnose

import (
	"os"
	"strings"
	"testing"
	"time"
)

func TestAWarningBesideTheCauseIsNotCorrected(t *testing.T) {
	evidence, err := os.ReadFile("testdata/corpus/causes/signature-redacted-as-advised.txt")
	if err != nil {
		t.Fatal(err)
	}

	options := Options{Now: time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)}
	d, err := Read(t.Context(), strings.NewReader(string(evidence)), 0, options)
	if err != nil {
		t.Fatal(err)
	}

	const ofWarning = "+ deviceId"
	if all := diffBlock(d.RequestLines(d.Case)); !strings.Contains(all, ofWarning) {
		t.Errorf("the whole request lacks the warning's correction:\n%s", all)
	}
	if report := d.Report(); strings.Contains(report, ofWarning) {
		t.Errorf("the report corrects what is not the cause:\n%s", report)
	}
}
