package diagnose_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf8"

	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/session/testkit"
	"fhauth/session/text"
)

var update = flag.Bool("update", false, "write the generated part of each corpus case anew")

const (
	corpusFolder = "testdata/corpus"
	wantSuffix   = ".want"
	divider      = "--- written by -update ---\n"
)

// corpusCase is some evidence and what is expected of it. The corpus's README describes the format.
type corpusCase struct {
	path     string
	evidence string

	head    string // as a person wrote it
	options diagnose.Options
	label   string
	shows   []string
	hides   []string
	also    []string

	generated string
}

// eachCase runs a test on every file of the corpus, so one without its expectation fails.
func eachCase(t *testing.T, test func(*testing.T, corpusCase)) {
	t.Helper()
	paths, err := filepath.Glob(corpusFolder + "/*/*")
	testkit.Must(t, err)
	testkit.Equal(t, "there are cases", len(paths) > 0, true)

	for _, path := range paths {
		if evidence, isWant := strings.CutSuffix(path, wantSuffix); isWant {
			testkit.Equal(t, path+" has its evidence", slices.Contains(paths, evidence), true)
			continue
		}
		t.Run(filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			test(t, loadCase(t, path))
		})
	}
}

func loadCase(t *testing.T, path string) corpusCase {
	t.Helper()
	c := corpusCase{path: path, evidence: testkit.Read(t, path)}
	c.head, c.generated, _ = strings.Cut(testkit.Read(t, path+wantSuffix), divider)

	for line := range strings.Lines(c.head) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			key, value, _ := strings.Cut(line, ": ")
			testkit.Must(t, c.set(key, value))
		}
	}
	if c.label == "" || c.options.Now.IsZero() {
		t.Fatalf("%s needs the lines \"at:\" and \"label:\"", path+wantSuffix)
	}
	return c
}

func (c *corpusCase) set(key, value string) (err error) {
	switch key {
	case "at":
		c.options.Now, err = time.Parse(time.RFC3339, value)
	case "env":
		if c.options.Env = finhub.EnvironmentOfKind(value); c.options.Env == nil {
			err = fmt.Errorf("there is no environment %q", value)
		}
	case "tenant":
		c.options.Tenant = value
	case "label":
		c.label = value
	case "shows":
		c.shows = append(c.shows, value)
	case "hides":
		c.hides = append(c.hides, value)
	case "also":
		c.also = append(c.also, value)
	default:
		err = fmt.Errorf("the head has an unknown line %q", key)
	}
	return err
}

// result is a diagnosis, or the error that was given in its place.
type result struct {
	*diagnose.Diagnosis
	err error
}

// diagnose reads the parts as one text, by the options of the case.
func (c corpusCase) diagnose(t *testing.T, parts ...string) result {
	t.Helper()
	var readers []io.Reader
	var size int64
	for _, part := range parts {
		readers = append(readers, strings.NewReader(part))
		size += int64(len(part))
	}

	d, err := diagnose.Read(t.Context(), io.MultiReader(readers...), size, c.options)
	return result{d, err}
}

// label is the first finding, or the verdict if there is none.
func (r result) label() string {
	switch {
	case r.err != nil:
		return "error"
	case len(r.Findings) > 0:
		return r.Findings[0].ID
	}
	return string(r.Verdict)
}

// outputs is all the text that a user can get from the result.
func (r result) outputs(t *testing.T) string {
	t.Helper()
	if r.err != nil {
		return r.err.Error()
	}

	encoded, err := json.Marshal(r.Diagnosis)
	testkit.Must(t, err)

	all := []any{string(encoded), r.Report(), r.Opening(), r.Summary, r.Notes, r.Unread, r.Facts()}
	for _, f := range r.Findings {
		all = append(all, f.Message, f.Cause, f.Fix, f.Corrections)
	}
	for _, e := range r.Exchanges {
		all = append(all, e.Path, r.RequestLines(e.Case), r.AnswerLine(e.Case))
	}
	return fmt.Sprintln(all...)
}

// outline is what must stay the same however much harmless text stands before the evidence.
func (r result) outline() string {
	if r.err != nil {
		return "error\n"
	}

	var out strings.Builder
	fmt.Fprintf(&out, "verdict: %s\n", r.Verdict)
	for _, f := range r.Findings {
		fmt.Fprintf(&out, "finding: %s (%s): %s\n", f.ID, f.Severity, f.Message)
	}
	for _, e := range r.Exchanges {
		fmt.Fprintf(&out, "exchange: %s\n", describeExchange(e))
	}
	return out.String()
}

// generated is the part of a case that -update writes.
func (r result) generated() string {
	if r.err != nil {
		return "error: " + r.err.Error() + "\n"
	}

	var out strings.Builder
	out.WriteString(r.outline())
	for _, unread := range r.Unread {
		fmt.Fprintf(&out, "unread: %s\n", unread)
	}
	fmt.Fprintf(&out, "evidence: %s\n", r.Evidence)
	fmt.Fprintf(&out, "as of: %s (%s)\n", r.AsOf.UTC().Format(time.RFC3339), r.AsOfSource)
	fmt.Fprintf(&out, "summary: %s\n", r.Summary)
	return out.String() + r.asRead()
}

// asRead shows what the readers made of each exchange, which a finding shows only when it is wrong.
func (r result) asRead() string {
	const maxValue = 120

	var out strings.Builder
	add := func(name, value string) {
		if value = strings.Join(strings.Fields(value), " "); value != "" {
			fmt.Fprintf(&out, "  %s: %s\n", name, text.Shorten(text.Visible(value), maxValue))
		}
	}
	for _, e := range r.Exchanges {
		fmt.Fprintf(&out, "as read: %s\n", describeExchange(e))
		add("URL", e.Case.Request.URL)
		for _, header := range e.Case.Request.Headers {
			add("header", header.Name+": "+header.Value)
		}
		add("body", e.Case.Request.Body)
		add("server's message", e.Case.Problem.Message)
	}
	return out.String()
}

func describeExchange(e diagnose.Exchange) string {
	status := "no status"
	if e.Status != nil {
		status = fmt.Sprint(*e.Status)
	}

	line := strings.TrimSpace(e.Method + " " + e.Path + " -> " + status)
	if e.Count > 1 {
		line += fmt.Sprintf(", %d times", e.Count)
	}
	return line
}

func TestCorpus(t *testing.T) {
	eachCase(t, func(t *testing.T, c corpusCase) {
		r := c.diagnose(t, c.evidence)
		testkit.Equal(t, "label", r.label(), c.label)

		outputs := r.outputs(t)
		testkit.Contains(t, outputs, c.shows...)
		testkit.Lacks(t, outputs, c.hides...)

		if *update {
			testkit.Must(t, os.WriteFile(c.path+wantSuffix, []byte(c.head+divider+r.generated()), 0o600))
			return
		}
		expectSame(t, "the diagnosis (-update accepts it)", r.generated(), c.generated)
	})
}

func expectSame(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s\n--- got\n%s--- want\n%s", what, got, want)
	}
}

// dressings are what a case may ask for with "also:".
var dressings = map[string][]logger{
	"CRLF":         {{"CRLF", "{line}\r\n"}},
	"line ends":    {{"CRLF", "{line}\r\n"}, {"CR", "{line}\r"}, {"CRCRLF", "{line}\r\r\n"}},
	"log prefixes": prefixLoggers,
	"loggers":      loggers,
}

func TestCorpusInOtherDress(t *testing.T) {
	eachCase(t, func(t *testing.T, c corpusCase) {
		for _, name := range c.also {
			testkit.Equal(t, "there is a dressing "+name, len(dressings[name]) > 0, true)

			plain := c.diagnose(t, c.evidence)
			testkit.Must(t, plain.err)

			for _, d := range dressings[name] {
				dressed := c.diagnose(t, d.write(c))
				what := "as " + d.name + " writes it"
				if dressed.err != nil {
					t.Fatalf("%s: %v", what, dressed.err)
				}
				testkit.Equal(t, what, dressed.label(), c.label)
				expectSame(t, what, dressed.asRead(), plain.asRead())
			}
		}
	})
}

// padding is 5 MB of a log that says nothing about any request.
var padding = sync.OnceValue(func() string {
	var out strings.Builder
	for i := 0; out.Len() < 5<<20; i++ {
		fmt.Fprintf(&out, "2029-12-31T08:00:00Z INFO worker-%d finished batch %d of the nightly stock count\n", i%8, i)
	}
	return out.String()
})

var lineNumbers = regexp.MustCompile(`\b([Ll]ines?) \d[\d,]*`)

// isPlainText leaves out archives, other encodings and whole mails, which are known by how they start.
func (c corpusCase) isPlainText() bool {
	isBinary := !utf8.ValidString(c.evidence) || strings.Contains(c.evidence, "\x00")
	return !isBinary && !strings.HasPrefix(c.evidence, "\ufeff") && filepath.Ext(c.path) != ".eml"
}

func TestCorpusBehindALongLog(t *testing.T) {
	unnumbered := func(r result) string { return lineNumbers.ReplaceAllString(r.outline(), "$1 N") }
	eachCase(t, func(t *testing.T, c corpusCase) {
		if !c.isPlainText() {
			return
		}

		padded := c.diagnose(t, padding(), c.evidence)
		expectSame(t, "behind the log", unnumbered(padded), unnumbered(c.diagnose(t, c.evidence)))
		testkit.Lacks(t, padded.outputs(t), c.hides...)
	})
}
