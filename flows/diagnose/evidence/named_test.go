package evidence

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fhauth/session/testkit"
)

// describeNamed gives an item on one line, with ? for what is unknown.
func describeNamed(item Item) string {
	words := []string{item.Request.Method, item.Request.URL, []string{"none", "some", "all"}[item.Seen.Headers]}
	for _, header := range item.Request.Headers {
		words = append(words, header.Name+"="+header.Value)
	}
	words = append(words, item.Request.Body)
	if item.Response != nil {
		words = append(words, fmt.Sprint("-> ", item.Response.Status), string(item.Response.Body))
	}
	return strings.Join(strings.Fields(strings.ReplaceAll(strings.Join(words, " "), Unknown, "?")), " ")
}

// Each file in testdata/named holds a text, a line of equals signs, and the exchanges in it.
func TestNamedValuesAreReadInAnyLanguage(t *testing.T) {
	files, err := filepath.Glob("testdata/named/*.txt")
	testkit.Must(t, err)
	testkit.Equal(t, "there are samples", len(files) > 0, true)

	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			sample, err := os.ReadFile(file)
			testkit.Must(t, err)
			content, want, _ := strings.Cut(string(sample), "\n=====\n")

			var got strings.Builder
			for _, item := range namedItems(content) {
				got.WriteString(describeNamed(item) + "\n")
			}
			testkit.Equal(t, "exchanges", got.String(), want)
		})
	}
}
