package diagnose

import (
	"fmt"
	"testing"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

func TestTheQueueHandsOnEveryItemInOrder(t *testing.T) {
	for _, count := range []int{1, maxBatchItems, 3*maxBatchItems + 1} {
		items := &queue{judge: newJudge(Options{Now: testkit.Noon})}
		var want, got []string
		for i := range count {
			raw := testkit.SessionToken(testkit.Noon, time.Hour, fmt.Sprint(i))
			items.add(capture.Item{Token: raw})
			want = append(want, token.Fingerprint(raw))
		}
		items.finish()

		for _, use := range items.judge.uses {
			got = append(got, use.Fingerprint)
		}
		testkit.Equal(t, "tokens", got, want)
	}
}
