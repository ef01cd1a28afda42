package asjson

import (
	"encoding/json"
	"strings"

	"fhauth/session/text"
)

const bruMethods = "get|post|put|patch|delete|head|options"

var (
	bruStart   = text.Pattern(`^(?:meta|headers|auth|vars(?::[\w-]+)?|` + bruMethods + `) [{\[]\s*$`)
	bruOpening = text.Pattern(`^([a-z][\w:-]*) [{\[]\s*$`)
	bruMethod  = text.Pattern(`^(?:` + bruMethods + `)$`)
)

// bruFile is a request, a folder's settings or an environment, much as Bruno exports them in JSON.
type bruFile struct {
	Tool         string           `json:"tool"`
	Name         string           `json:"name"`
	Request      bruRequest       `json:"request"`
	Environments []bruEnvironment `json:"environments,omitempty"`
}

type bruEnvironment struct {
	Variables []bruPair `json:"variables"`
}

type bruRequest struct {
	Method  string    `json:"method,omitempty"`
	URL     string    `json:"url,omitempty"`
	Headers []bruPair `json:"headers,omitempty"`
	Script  string    `json:"script,omitempty"`
	Auth    struct {
		Mode  string `json:"mode,omitempty"`
		Token string `json:"token,omitempty"`
	} `json:"auth"`
	Body struct {
		Mode string    `json:"mode,omitempty"`
		JSON string    `json:"json,omitempty"`
		Form []bruPair `json:"formUrlEncoded,omitempty"`
	} `json:"body"`
	Vars struct {
		Before []bruPair `json:"req,omitempty"`
		After  []bruPair `json:"res,omitempty"`
	} `json:"vars"`
}

type bruPair struct {
	Name  string `json:"key"` // with "name", a request would pass for a HAR's entry
	Value string `json:"value"`
}

func startsBru(line string) bool {
	const longest = 32
	return len(line) < longest && bruStart().MatchString(line)
}

func holdsBru(line string) bool {
	return isIndentedOrBlank(line) || closesBruBlock(line) || bruOpening().MatchString(line)
}

func closesBruBlock(line string) bool {
	line = strings.TrimRight(line, " \r\n")
	return line == "}" || line == "]"
}

func promisesBru(head string) bool {
	return strings.Contains(head, ": ") || strings.HasPrefix(head, "vars")
}

// fromBru turns down a file that is cut off inside a block, whose request would seem to lack things.
func fromBru(document string) string {
	file := bruFile{Tool: "Bruno"}
	var name string
	var block strings.Builder
	for line := range strings.Lines(document) {
		switch opening := bruOpening().FindStringSubmatch(line); {
		case opening != nil && name == "":
			name = opening[1]
			block.Reset()
		case closesBruBlock(line):
			file.addBlock(name, block.String())
			name = ""
		default:
			block.WriteString(strings.TrimPrefix(line, "  "))
		}
	}

	converted, err := json.Marshal(file)
	if err != nil || name != "" {
		return ""
	}
	return string(converted)
}

func (f *bruFile) addBlock(name, content string) {
	request := &f.Request
	pairs := bruPairs(content)
	switch {
	case bruMethod().MatchString(name):
		request.Method = name
		request.URL = bruValue(pairs, "url")
		request.Body.Mode = bruValue(pairs, "body")
		request.Auth.Mode = bruValue(pairs, "auth")
	case name == "headers":
		request.Headers = pairs
	case name == "auth:bearer":
		request.Auth.Token = bruValue(pairs, "token")
	case name == "body:json":
		request.Body.JSON = strings.TrimSpace(content)
	case name == "body:form-urlencoded":
		request.Body.Form = pairs
	case name == "vars:pre-request":
		request.Vars.Before = pairs
	case name == "vars:post-response":
		request.Vars.After = pairs
	case name == "vars", name == "vars:secret":
		f.Environments = append(f.Environments, bruEnvironment{Variables: pairs})
	case strings.HasPrefix(name, "script:"), name == "tests":
		request.Script += content
	}
}

// bruPairs leaves out what a tilde switches off. A list of secrets gives names with no values.
func bruPairs(block string) (pairs []bruPair) {
	for line := range strings.Lines(block) {
		name, value, _ := strings.Cut(line, ":")
		name = strings.Trim(name, " \t\r\n,\"")
		if name != "" && name[0] != '~' {
			pairs = append(pairs, bruPair{Name: name, Value: strings.TrimSpace(value)})
		}
	}
	return pairs
}

func bruValue(pairs []bruPair, name string) string {
	for _, pair := range pairs {
		if pair.Name == name {
			return pair.Value
		}
	}
	return ""
}
