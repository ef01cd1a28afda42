package request_test

import (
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

	d.Press("enter")
	d.Press("enter")
	testkit.Contains(t, lastRequest(server), "/v9/notes", "name=\"title\"\r\n\r\na b\r\n--")
	testkit.Contains(t, server.LastHeader.Get("Content-Type"), "multipart/form-data; boundary=")
}
