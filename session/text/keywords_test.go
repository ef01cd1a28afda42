package text_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fhauth/session/testkit"
	"fhauth/session/text"
)

func TestKeywordsFindWhatASearchForEachWouldFind(t *testing.T) {
	words := []string{"abc", "abca", "bca", "A-b", "cc_"}
	keywords := text.NewKeywords(words...)

	testkit.Seed()
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.StringOf(rapid.RuneFrom([]rune("abcABC-_\r"))).Draw(t, "text")
		var got, want [][2]int
		for at, word := range keywords.All(s) {
			got = append(got, [2]int{at, word})
		}
		for at := range len(s) {
			for i, word := range words {
				if strings.HasPrefix(strings.ToLower(s[at:]), strings.ToLower(word)) {
					want = append(want, [2]int{at, i})
				}
			}
		}
		if !slices.Equal(got, want) || keywords.In(s) != (len(want) > 0) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
