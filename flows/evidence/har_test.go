package evidence

import (
	"strings"
	"testing"

	"fhauth/session/testkit"
)

func TestAHAREntryOfManyMegabytesIsRead(t *testing.T) {
	large := `{"log":{"entries":[{"_frames":[` + strings.Repeat(`"a\\\"\\",`, 1<<19) + `0],` +
		`"request":{"method":"GET","url":"https://bank.example/api/v2.1/wallets"},"response":{"status":401}}]}}`

	for _, content := range []string{large, "Here it is:\n" + large} {
		items, summary := scanText(t, content)
		testkit.Equal(t, "items", len(items), 1)
		testkit.Equal(t, "status", items[0].Response.Status, 401)
		testkit.Equal(t, "damage", summary.Damage, "")
	}
}
