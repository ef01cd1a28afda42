package errortext

import (
	"net/http"
	"testing"

	"fhauth/session/testkit"
)

func TestEachSymptomIsFoundInItsSample(t *testing.T) {
	for i := range symptoms {
		row := &symptoms[i]
		found := FindSymptom(row.sample)
		if found == nil || found.symptom != row {
			t.Errorf("%q is not read as %q", row.sample, row.meaning)
			continue
		}
		testkit.Equal(t, row.sample, found.Voice(row.sample), Program)
	}
}

// A phrase that holds an earlier one can never be found, and is to be deleted or moved up.
func TestNoPhraseIsShadowed(t *testing.T) {
	for _, p := range phrases() {
		found := FindSymptom("Error: " + p.words)
		switch {
		case found == nil:
			t.Errorf("%q is not found", p.words)
		case found.rank != p.rank:
			t.Errorf("%q is read as %q", p.words, found.words)
		}
	}
}

func TestEachStatusFormatIsTheFirstToMatchItsSample(t *testing.T) {
	for i, format := range statusFormats {
		found, _ := matchStatusFormat(format.sample)
		testkit.Equal(t, format.sample, found, i)

		refusal := FindRefusal(format.sample)
		if refusal == nil || refusal.Status != http.StatusUnauthorized || refusal.Voice != Program {
			t.Errorf("%q is read as %+v", format.sample, refusal)
		}
	}
}

func TestWhoWroteALine(t *testing.T) {
	for line, want := range map[string]Voice{
		"requests.exceptions.ConnectTimeout: gave up": Program,
		"except requests.exceptions.ConnectTimeout:":  Source,
		"Hello, we get connection refused every day":  Prose,
	} {
		testkit.Equal(t, line, FindSymptom(line).Voice(line), want)
	}
}

func TestNamesThatOnlyLookLikeErrorsAreNone(t *testing.T) {
	for _, line := range []string{"java.io.FileNotFoundException: a.txt", "client.setReadTimeout(30)"} {
		testkit.Equal(t, line, FailureIn(line), nil)
	}
}

func TestFindBody(t *testing.T) {
	for _, c := range []struct {
		printed, want string
		whole         bool
	}{
		{`401: "{"code":401,<EOL>"data":{"a":"}"}}" at x`, `{"code":401, "data":{"a":"}"}}`, true},
		{`{"code":401,"data":{"a":1,"b":2},"message":"Auth (truncated...)`, `{"code":401,"data":{"a":1,"b":2}}`, false},
		{`{"code":401,"data":{"a":1,"b`, `{"code":401}`, false},
		{`{"message":"a, b" ...`, `{"message":"a, b"}`, false},
		{`Response{protocol=h2, code=401}`, "", false},
		{`{}`, "", false},
	} {
		body, whole := FindBody(c.printed)
		testkit.Equal(t, c.printed, string(body), c.want)
		testkit.Equal(t, c.printed, whole, c.whole)
	}
}
