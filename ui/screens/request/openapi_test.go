package request_test

import (
	"net/http"
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestAFormOfAnotherHostGoesToTheEnvironmentAsMultipart(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Form().OpenAPI = testkit.File(t, "api.yaml", `openapi: 3.1.0
paths:
  /gone: {$ref: gone.yaml}
  /notes:
    post:
      servers: [{url: 'https://files.example/v9'}]
      requestBody: {content: {multipart/form-data: {schema: {properties: {title: {example: a b}}}}}}
`)
	d.Resize(160, 45)
	d.Press("enter enter")
	d.Press("ctrl+o")
	d.Shows("Its fields", "gone.yaml", "files.example")

	var title string
	server.Handler = http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { title = r.PostFormValue("title") })
	d.Press("enter")
	d.Press("enter")
	testkit.Equal(t, "the request", lastRequest(server), "POST /v9/notes")
	testkit.Equal(t, "the field", title, "a b")
	testkit.Contains(t, server.LastHeader.Get("Content-Type"), "multipart/form-data; boundary=")
	d.Shows("go only to the environment")
}
