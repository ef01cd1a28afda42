package transport_test

import (
	"regexp"
	"testing"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestThePatternAndTheFunctionKnowTheSameMethods(t *testing.T) {
	pattern := regexp.MustCompile("^" + transport.MethodPattern + "$")
	for word, want := range map[string]bool{
		"GET": true, "PATCH": true, "OPTIONS": true, "CONNECT": true, "TRACE": true,
		"get": false, "GETS": false, "INFO": false, "GET|POST": false, "": false,
	} {
		testkit.Equal(t, word, transport.IsMethod(word), want)
		testkit.Equal(t, word+" by the pattern", pattern.MatchString(word), want)
	}
}
