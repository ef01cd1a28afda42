package catalogue

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"fhauth/session/testkit"
)

const bankFile = `openapi: 3.1.0
servers:
  - url: https://{region}.bank.example/{base}/
    variables: {region: {default: eu}, base: {default: pay/v1}}
x-shared: &paged
  parameters:
    - {name: page, in: query, required: true}
paths:
  /orders/{id}:
    parameters:
      - $ref: '#/components/parameters/an~1id'
      - {name: X-Tenant-ID, in: header, required: true}
    get:
      <<: *paged
      tags: [Orders]
      description: "Read one.\nMore words."
  //elsewhere.example/x:
    post:
      requestBody: {$ref: 'other.yaml#/Body'}
  /orders:
    post:
      tags: [Orders]
      summary: Place one
      parameters:
        - {name: Idempotency-Key, in: header, schema: {enum: [a, b]}}
      requestBody:
        content:
          application/json; charset=utf-8:
            schema: {type: object, required: [amount]}
components:
  parameters:
    an/id: {name: id, in: path, description: The order}
`

func TestAnOpenAPIFileBecomesACatalogue(t *testing.T) {
	missing := syscall.ENOENT.Error()
	want := []Endpoint{
		{
			Group: "Orders", Method: "GET", Path: "/pay/v1/orders/{id}", Summary: "Read one.",
			Parameters: []Parameter{
				{Name: "id", In: InPath, Required: true, About: "The order"},
				{Name: "page", In: InQuery, Required: true},
			},
		},
		{
			Group: "Orders", Method: "POST", Path: "/pay/v1/orders", Summary: "Place one",
			Parameters: []Parameter{{Name: "Idempotency-Key", In: InHeader, Choices: []string{"a", "b"}}},
			Body:       json.RawMessage(`{"amount":null}`),
		},
		{
			Group: "elsewhere.example", Method: "POST", Path: "/pay/v1/elsewhere.example/x",
			Parameters: []Parameter{},
			Notes:      "The $ref other.yaml#/Body is not read: " + missing + ".",
		},
	}

	for name, content := range map[string]string{
		"UTF-8":  bankFile,
		"UTF-16": testkit.UTF16(strings.ReplaceAll(bankFile, "\n", "\r\n")),
	} {
		c, err := loadOpenAPI(testkit.File(t, "bank.yaml", content), "")
		testkit.Must(t, err)
		testkit.Equal(t, name, c.Endpoints, want)
	}
}

func TestJSONThatYAMLWouldRefuse(t *testing.T) {
	endpoints, err := readOpenAPI("{\n\t\"openapi\": \"3.0.3\",\n\t\"paths\": {\"\\/a\": {\"get\": " +
		`{"summary": "\ud83d\ude00"}}}}`)
	testkit.Must(t, err)
	testkit.Equal(t, "the endpoint", endpoints[0].Path+endpoints[0].Summary, "/a😀")
}

func fileWithBody(media, schemas string) string {
	return "openapi: 3.0.0\npaths: {/a: {post: {requestBody: {content: {application/json: " + media + "}}}}}\n" +
		"components: {schemas: {" + strings.ReplaceAll(schemas, "@", "#/components/schemas/") + "}}\n"
}

func TestWhereABodyComesFrom(t *testing.T) {
	const isA = `{schema: {$ref: '#/components/schemas/A'}}`
	for _, c := range []struct{ media, schemas, want string }{
		{`{example: {z: 1.50, a: 2026-01-02, id: 007, on: True}}`, "", `{"z":1.50,"a":"2026-01-02","id":"007","on":true}`},
		{`{examples: {one: {value: [1]}, two: {value: [2]}}}`, "", `[1]`},
		{`{example: '{"a": 1}'}`, "", `{"a": 1}`},
		{
			isA,
			`A: {required: [s, n, e, id], properties: {s: {type: [string, "null"]}, n: {type: integer, minimum: 1},` +
				` e: {enum: [x, y]}, id: {type: string, readOnly: true}, optional: {type: string}}}`,
			`{"s":"","n":1,"e":"x"}`,
		},
		{
			isA,
			`A: {allOf: [{$ref: '@B'}, {required: [c], properties: {c: {oneOf: [{type: "null"}, {type: boolean}]}}}]},` +
				`B: {required: [b], example: {b: part}, properties: {b: {default: 5}}}`,
			`{"b":5,"c":false}`,
		},
		{
			isA,
			`A: {required: [parent, children], properties: {parent: {$ref: '@A'}, children: {items: {$ref: '@A'}}}}`,
			`{"parent":{},"children":[]}`,
		},
		{
			isA,
			`A: {required: [x, y], properties: {x: {$ref: '@B'}, y: {$ref: '@B'}}},` +
				`B: {required: [v], properties: {v: {type: string}}}`,
			`{"x":{"v":""},"y":{"v":""}}`,
		},
	} {
		endpoints, err := readOpenAPI(fileWithBody(c.media, c.schemas))
		testkit.Must(t, err)
		testkit.Equal(t, c.media+c.schemas, string(endpoints[0].Body), c.want)
	}
}

func TestABodyThatDoublesAtEachLevelStaysSmall(t *testing.T) {
	var schemas strings.Builder
	for i := range 60 {
		fmt.Fprintf(&schemas, `S%d: {required: [a, b], properties: {a: {$ref: '@S%d'}, b: {$ref: '@S%[2]d'}}},`, i, i+1)
	}
	endpoints, err := readOpenAPI(fileWithBody(`{schema: {$ref: '#/components/schemas/S0'}}`, schemas.String()+"S60: {}"))
	testkit.Must(t, err)
	testkit.Equal(t, "valid and small", json.Valid(endpoints[0].Body) && len(endpoints[0].Body) < 100<<10, true)
}

func TestABrokenFileIsRefusedWithItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"openapi: 3.0.0\npaths:\n  /a:\n\tget: {}\n":                          "line 4: ",
		"openapi: 3.0.0\n\npaths: *none\n":                                    "line 3: unknown anchor",
		"{\n\"openapi\": \"3.0.0\",\n\"paths\": {,}\n}":                       "line 3: invalid character",
		"{\"openapi\": \"3.0.0\",\n\"paths\": {\"/a\": {\"$ref\": \"#/b\"}}}": "line 2: the $ref #/b leads nowhere",
		"openapi: 3.0.0\npaths:\n  /a: {$ref: '#/paths/~1a'}\n":               "line 3: this $ref leads in a circle",
		"openapi: 3.0.0\npaths: [a]\n":                                        "line 2: paths must map",
		"swagger: '2.0'\n":                                                    "Swagger 2",
		"just words":                                                          "no openapi member",
		"openapi: 3.0.0\npaths: {}\n":                                         "no operation",
		"":                                                                    "it is empty",
	} {
		_, err := loadOpenAPI(testkit.File(t, "api.yaml", content), "")
		testkit.Fails(t, err, "api.yaml", want)
	}

	huge := testkit.File(t, "huge.json", "")
	testkit.Must(t, os.Truncate(huge, maxOpenAPISize+1))
	_, err := loadOpenAPI(huge, "")
	testkit.Fails(t, err, "the limit is 64 MiB")
}

func FuzzOpenAPI(f *testing.F) {
	f.Add(bankFile)
	f.Add(fileWithBody(`{schema: {$ref: '#/components/schemas/A'}}`, `A: {allOf: [{$ref: '@A'}], items: &x [*x]}`))
	f.Fuzz(func(t *testing.T, content string) {
		endpoints, _ := readOpenAPI(content)
		for _, e := range endpoints {
			staysOnHost := strings.HasPrefix(e.Path, "/") && !strings.HasPrefix(e.Path, "//")
			if !staysOnHost || (e.Body != nil && !json.Valid(e.Body)) {
				t.Fatalf("path %q, body %q", e.Path, e.Body)
			}
		}
	})
}

func readOpenAPI(content string) ([]Endpoint, error) { return new(openAPI).read([]byte(content)) }
