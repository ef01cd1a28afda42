package catalogue

import (
	"slices"
	"strings"

	"fhauth/session/text"
)

// wordPattern also parts the words of bicSwiftCode and X-User-ID.
var wordPattern = text.Pattern(`\p{Lu}+[\p{Ll}\pN]*|[\p{Ll}\p{Lo}\pM\pN]+`)

// fillers say nothing about which endpoint is meant.
var fillers = strings.Fields("a an the s to of for in on my me i how do is and or with some")

// synonyms are words that APIs use for one another. The first of each line stands for the rest.
var synonyms = stemSynonyms(
	"create add new make register registration",
	"get read list show see view fetch find check",
	"update change edit modify",
	"delete remove",
	"business company organization organisation corporate",
	"customer client",
	"individual person",
	"beneficiary payee recipient",
	"verify verification",
)

// methodVerbs are what a method does, for an endpoint whose title does not say.
var methodVerbs = map[string]string{
	"GET": "get", "POST": "create", "PUT": "update", "PATCH": "update", "DELETE": "delete",
}

func stemSynonyms(lines ...string) map[string]string {
	standsFor := map[string]string{}
	for _, line := range lines {
		words := strings.Fields(line)
		for _, word := range words {
			standsFor[stem(word)] = stem(words[0])
		}
	}
	return standsFor
}

// terms reduces a text to the forms in which words are compared.
func terms(s string) (found []string) {
	for _, word := range wordPattern().FindAllString(s, -1) {
		word = strings.ToLower(word)
		if slices.Contains(fillers, word) {
			continue
		}

		term := stem(word)
		if common, ok := synonyms[term]; ok {
			term = common
		}
		found = append(found, term)
	}
	return found
}

// stem drops an English ending, so that activate, activating and activations meet.
func stem(word string) string {
	const minStem = 3
	word = singular(word)
	for _, ending := range []string{"ing", "ion", "ed", "al", "e"} {
		if rest, ok := strings.CutSuffix(word, ending); ok && len(rest) >= minStem {
			return rest
		}
	}
	return word
}
