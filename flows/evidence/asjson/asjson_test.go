package asjson

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"fhauth/session/testkit"
)

func TestYAMLKeepsScalarsAsWritten(t *testing.T) {
	got := fromYAML("a: &id 007\nb: [*id, null, True]\nc: !!binary aGk=\n")
	testkit.Equal(t, "JSON", got, `{"a":"007","b":["007",null,true],"c":"hi"}`)
}

func TestYAMLAliasesAreBounded(t *testing.T) {
	var bomb strings.Builder
	bomb.WriteString("a0: &a0 [x, x]\n")
	for i := range 25 {
		fmt.Fprintf(&bomb, "a%d: &a%[1]d [*a%[2]d, *a%[2]d, *a%[2]d]\n", i+1, i)
	}

	testkit.Equal(t, "a bomb", fromYAML(bomb.String()), "")
	testkit.Equal(t, "a loop", fromYAML("a: &a [*a]\n"), "")
}

func TestBru(t *testing.T) {
	const file = "post {\n  url: https://bank.example/a\n  body: json\n}\n\nheaders {\n  ~Off: 1\n  On: 2\n}\n\n" +
		"body:json {\n  {\n    \"a\": 1\n  }\n}\n"

	request := gjson.Get(fromBru(file), "request")
	testkit.Equal(t, "URL", request.Get("url").Str, "https://bank.example/a")
	testkit.Equal(t, "headers", request.Get("headers").Raw, `[{"key":"On","value":"2"}]`)
	testkit.Equal(t, "body", request.Get("body.json").Str, "{\n  \"a\": 1\n}")
	testkit.Equal(t, "cut off", fromBru(strings.TrimSuffix(file, "}\n")), "")
}
