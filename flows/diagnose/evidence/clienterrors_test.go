package evidence

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"fhauth/session/testkit"
)

// describeErrors gives a line for each item: its client, request, and answer or cause.
func describeErrors(tb testing.TB, content string) string {
	tb.Helper()
	var lines []string
	describe := func(item Item) {
		line := fmt.Sprint(item.Client, " ", item.Request.Method, " ", item.Request.URL, " ")
		if item.Response != nil {
			line += fmt.Sprintf("%d %s ", item.Response.Status, item.Response.Body)
		}
		if item.Failure != nil {
			line += string(item.Failure.Cause)
		}
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}

	_, err := Scan(tb.Context(), strings.NewReader(content), 0, testkit.Noon, describe)
	if !errors.Is(err, ErrUnrecognised) {
		testkit.Must(tb, err)
	}
	return strings.Join(lines, "\n")
}

// Each case in the file is a line "=== " and the items wanted, parted by " ; ", and then the text.
func TestClientErrors(t *testing.T) {
	cases, err := os.ReadFile("testdata/clienterrors.txt")
	testkit.Must(t, err)

	expand := strings.NewReplacer("$URL", "https://api.finhub.cloud/api/v2/accounts",
		"$BODY", `{"code":401,"message":"No"}`)
	for _, c := range strings.Split(expand.Replace("\n"+string(cases)), "\n===")[1:] {
		want, content, _ := strings.Cut(c, "\n")
		got := strings.ReplaceAll(describeErrors(t, content), "\n", " ; ")
		if got != strings.TrimSpace(want) {
			t.Errorf("%s\n got: %s\nwant:%s", content, got, want)
		}
	}
}

func TestAFailureQuotesOnlyTheTable(t *testing.T) {
	failure := connectionFailure("curl: (7) made-up-secret: connection REFUSED")
	testkit.Equal(t, "message", failure.Message,
		"no connection could be made to the server (the client reported “curl: (7)”)")
}

func TestAnErrorInALogKeepsItsTime(t *testing.T) {
	items, _ := scanText(t,
		"2030-01-01T10:00:00Z ERROR 401 Client Error: Unauthorized for url: https://x.example/api/v2/a")
	testkit.Equal(t, "sent", items[0].Sent.UTC().Format("15:04"), "10:00")
	testkit.Equal(t, "headers", items[0].Seen.Headers, None)
}
