package catalogue

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fhauth/flows"
	"fhauth/session/testkit"
)

const version = "openapi: 3.2.0\n"

func described(t *testing.T, content string) *Catalogue {
	t.Helper()
	c, err := loadOpenAPI(testkit.File(t, "api.yaml", content), "https://bank.example")
	testkit.Must(t, err)
	return c
}

func callsOf(c *Catalogue) (calls []string) {
	for _, e := range c.Endpoints {
		calls = append(calls, strings.TrimSpace(e.Method+" "+e.Path+" "+string(e.Body)))
	}
	return calls
}

func TestOnlyFilesUnderTheDescriptionsFolderAreRead(t *testing.T) {
	fetched := func(http.ResponseWriter, *http.Request) { t.Error("it was fetched") }
	address := testkit.Serve(t, http.HandlerFunc(fetched))
	folder := t.TempDir()
	outside := filepath.Join(folder, "outside.yaml")
	unread := []string{"../outside.yaml", "%2e%2e/outside.yaml", outside, "link.yaml", "paths", "none.yaml", address}

	main := version + "components: {schemas: {N: {default: 7}}}\npaths:\n" +
		"  /a: {$ref: 'paths/a b.yaml', delete: {}}\n  /loop: {$ref: loop.yaml}\n"
	for i, ref := range unread {
		main += fmt.Sprintf("  /x%d: {$ref: '%s'}\n", i, ref)
	}
	for name, content := range map[string]string{
		"outside.yaml":       "get: {}",
		"api/api.yaml":       main,
		"api/loop.yaml":      "$ref: ./loop.yaml",
		"api/paths/a b.yaml": "post: {$ref: '#/x-op'}\nx-op: {requestBody: {$ref: '../body.json'}}",
		"api/body.json": `{"content": {"application/json": {"schema": {"required": ["n"],
			"properties": {"n": {"$ref": "api.yaml#/components/schemas/N"}}}}}}`,
	} {
		testkit.Must(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o700))
		testkit.Must(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	testkit.Must(t, os.Symlink("../outside.yaml", filepath.Join(folder, "api", "link.yaml")))

	c, err := loadOpenAPI(filepath.Join(folder, "api", "api.yaml"), "")
	testkit.Must(t, err)
	testkit.Equal(t, "endpoints", callsOf(c), []string{"DELETE /a", `POST /a {"n":7}`})
	said := strings.Join(c.Warnings(), "\n")
	testkit.Contains(t, said, "loop.yaml, line 1: this $ref leads in a circle")
	for _, ref := range unread {
		testkit.Contains(t, said, "the $ref "+ref+" is not read")
	}
}

func TestTheNearestServerGivesThePathAndNeverTheHost(t *testing.T) {
	c := described(t, version+`servers: [{url: /top}]
paths:
  /a:
    servers: [{url: 'https://bank.example/path'}]
    query: {}
    put: {servers: [{url: 'https://me:secret@files.example/own'}]}
  /a/b: {additionalOperations: {COPY: {}, 'NO GOOD': {}}}
`)
	testkit.Equal(t, "endpoints", callsOf(c), []string{"QUERY /path/a", "PUT /own/a", "COPY /top/a/b"})
	testkit.Equal(t, "on the environment's host", c.Endpoints[0].Notes, "")
	testkit.Contains(t, c.Endpoints[1].Notes, "is files.example, but")
	testkit.Contains(t, strings.Join(c.NotRead, "\n"), "is files.example, but", "no HTTP method")
}

func TestOptionalFieldsAndDiscriminators(t *testing.T) {
	const (
		pet = `{required: [kind], properties: {kind: {type: string}}`
		tag = `discriminator: {propertyName: kind, mapping: {cat: Cat, dog: '@Dog'}}`
		cat = `Cat: {allOf: [{$ref: '@Pet'}, {required: [lives], properties: {lives: {default: 9}}}]}`
	)
	for schemas, want := range map[string]string{
		`A: {properties: {s: {type: string}, id: {readOnly: true}, n: {type: integer}}}`: `{"s":"","n":0}`,

		`A: {oneOf: [{$ref: '@Cat'}], ` + tag + `}, Pet: ` + pet + `}, ` + cat: `{"kind":"cat","lives":9}`,
		`A: ` + pet + `, ` + tag + `}, Pet: {}, ` + cat:                        `{"kind":"cat","lives":9}`,

		`A: {oneOf: [{$ref: '@B'}], discriminator: {propertyName: kind}}, B: ` + pet + `}`: `{"kind":"B"}`,

		`A: {$ref: '@Dog'}, Dog: {allOf: [{$ref: '@Pet'}]}, Pet: ` + pet + `, ` + tag + `}`: `{"kind":"dog"}`,
	} {
		c := described(t, fileWithBody(`{schema: {$ref: '#/components/schemas/A'}}`, schemas))
		testkit.Equal(t, schemas, string(c.Endpoints[0].Body), want)
	}
}

func TestAnObjectInTheQueryGoesAsItsMembers(t *testing.T) {
	c := described(t, version+`x-page: &page {required: [size], properties: {size: {}, from: {}}}
paths: {/a: {get: {parameters: [
  {name: paging, in: query, required: true, schema: *page},
  {name: deep, in: query, style: deepObject, schema: *page},
  {name: joined, in: query, explode: false, schema: *page}]}}}`)
	testkit.Equal(t, "parameters", c.Endpoints[0].Parameters, []Parameter{
		{Name: "size", In: InQuery, Required: true, About: "part of paging"},
		{Name: "from", In: InQuery, About: "part of paging"},
		{Name: "deep[size]", In: InQuery, About: "part of deep"},
		{Name: "deep[from]", In: InQuery, About: "part of deep"},
		{Name: "joined", In: InQuery, About: "written as size,VALUE,from,VALUE"},
	})
}

func TestABodyGoesAsItsDeclaredTypeOrIsRefused(t *testing.T) {
	const schema = `{schema: {required: [to], properties: {to: {example: a b}, scan: {format: binary}}}}`
	for _, c := range []struct{ kind, starting, bad, refusal string }{
		{"application/merge-patch+json", "{\n  \"to\": \"a b\"\n}", "", ""},
		{flows.FormType, "to=a+b", `{"to":"a=b"}`, "name=value"},
		{flows.MultipartType, "to=a+b", "to=a&scan=x.pdf", "curl -F"},
		{"application/xml", "", "{}", "write XML"},
	} {
		all := described(t, version+"paths: {/a: {post: {requestBody: {content: {"+c.kind+": "+schema+"}}}}}")
		testkit.Equal(t, c.kind, all.Endpoints[0].StartingBody(), c.starting)

		d, _, err := all.Fit(flows.Draft{Method: "POST", Path: "/a", Body: c.starting})
		testkit.Must(t, err)
		testkit.Equal(t, "the type", *d.Edits[0].Value, c.kind)
		if c.bad == "" {
			continue
		}

		d.Body = c.bad
		_, _, err = all.Fit(d)
		testkit.Fails(t, err, "nothing was sent", c.refusal)
		d.Edits[0].Value = new("text/plain")
		_, _, err = all.Fit(d)
		testkit.Must(t, err)
	}
}

func TestRarerYAMLIsReadOrSaid(t *testing.T) {
	const paths = "paths: {/a: {get: {}}}\n"
	merges := "x-0: &m0 {get: {}, <<: *m0}\n"
	for i := range 20 {
		merges += fmt.Sprintf("x-%d: &m%[1]d {<<: [*m%d, *m0]}\n", i+1, i)
	}

	for content, want := range map[string]string{
		version + merges + "paths: {/a: *m20}":           "",
		version + paths + "x-a: caf\xe9":                 "not UTF-8",
		version + paths + "---\n":                        "",
		version + paths + "---\npaths: {/b: {get: {}}}":  "only the YAML document at line 1",
		"title: notes\n---\n" + version + paths:          "only the YAML document at line 3",
		version + "x-a: |\n  \tword\n  more\n" + paths:   "a tab that starts a text block",
		version + paths + "webhooks: {paid: {post: {}}}": "webhooks are not listed",
	} {
		c := described(t, content)
		testkit.Equal(t, content, callsOf(c), []string{"GET /a"})
		testkit.Equal(t, "something is said", len(c.NotRead) > 0, want != "")
		testkit.Contains(t, strings.Join(c.NotRead, "\n"), want)
	}
}

func TestAnotherKindOfDescriptionIsRefusedWithTheNextStep(t *testing.T) {
	_, err := readOpenAPI("swagger: '2.0'")
	testkit.Fails(t, err, "Swagger 2", "convert it")
	_, err = readOpenAPI(version + "webhooks: {paid: {post: {}}}")
	testkit.Fails(t, err, "only webhooks", "give the description that has")
}

func BenchmarkManySchemas(b *testing.B) {
	for _, count := range []int{2700, 27_000} {
		var paths, schemas strings.Builder
		for i := range count {
			fmt.Fprintf(&paths, "  /p%d: {post: {requestBody: {content: {application/json: "+
				"{schema: {$ref: '#/components/schemas/S%[1]d'}}}}}}\n", i)
			fmt.Fprintf(&schemas, "    S%d: {properties: {a: {type: string}}}\n", i)
		}
		content := version + "paths:\n" + paths.String() + "components:\n  schemas:\n" + schemas.String()

		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				_, err := readOpenAPI(content)
				testkit.Must(b, err)
			}
		})
	}
}
