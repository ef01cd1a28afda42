package finhub_test

import (
	"testing"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestWhatABodySaysByItself(t *testing.T) {
	type reading struct {
		Kind              finhub.BodyKind
		IsReplyShaped     bool
		Meaning, BodyCode int
	}

	for body, want := range map[string]reading{
		`{"code":403,"message":"No"}`:                                 {finhub.FailureBody, true, 403, 403},
		`{"code":"429","message":"No"}`:                               {finhub.FailureBody, true, 429, 429},
		`{"code":500,"data":{"missingHeaders":["X-Tenant-ID"]}}`:      {finhub.FailureBody, true, 400, 500},
		`{"code":4012,"message":"No"}`:                                {finhub.FailureBody, true, 0, 4012},
		`{"code":"SESSION_EXPIRED","message":"Gone"}`:                 {finhub.FailureBody, true, 401, 0},
		`{"success":false,"data":{"errorType":"ACCOUNT_LOCKED"}}`:     {finhub.FailureBody, true, 401, 0},
		`{"success":false,"msg":"No"}`:                                {finhub.FailureBody, true, 0, 0},
		`{"error":"invalid_grant"}`:                                   {finhub.FailureBody, true, 400, 0},
		`{"error":"invalid_token"}`:                                   {finhub.FailureBody, true, 401, 0},
		`{"status":401,"error":"Unauthorized"}`:                       {finhub.FailureBody, false, 401, 0},
		`{"error":"disk full"}`:                                       {finhub.FailureBody, false, 0, 0},
		`{"level":"warn","code":401,"message":"No"}`:                  {finhub.FailureBody, false, 401, 401},
		`{"userSessionToken":"t","expires_in":60}`:                    {finhub.GrantBody, true, 0, 0},
		`{"code":200,"data":{"token":"t"}}`:                           {finhub.GrantBody, true, 0, 0},
		`{"userSessionToken":"t","internalTokenKey":"k"}`:             {finhub.GrantBody, false, 0, 0},
		`{"code":200,"message":"OK","error":null}`:                    {finhub.SuccessBody, true, 0, 0},
		`{"code":200,"data":[{"errorType":"SESSION_EXPIRED"}]}`:       {finhub.SuccessBody, true, 0, 0},
		`{"username":"ada","password":"p"}`:                           {},
		`{"id":1,"status":"ACTIVE","note":"saw SESSION_EXPIRED too"}`: {},
		`SESSION_EXPIRED`:                                             {},
	} {
		got := finhub.ReadBody(body)
		testkit.Equal(t, body, reading{got.Kind, got.IsReplyShaped, got.Problem.Meaning(), got.Problem.BodyCode}, want)
		testkit.Equal(t, "the status of "+body, got.Problem.Status, 0)
	}
}

func TestAStatusThatWasShownIsKeptApartFromTheBodysCode(t *testing.T) {
	for _, c := range []struct {
		status, meaning int
		body            string
	}{
		{200, 401, `{"code":401,"message":"No"}`},
		{200, 401, `{"success":false,"errorCode":"SESSION_EXPIRED"}`},
		{200, 200, `{"success":false}`},
		{403, 403, `{"code":401,"message":"No"}`},
	} {
		problem, failed := finhub.ResponseProblem(&transport.Response{Status: c.status, Body: []byte(c.body)})
		testkit.Equal(t, c.body, failed, true)
		testkit.Equal(t, c.body, []int{problem.Status, problem.Meaning()}, []int{c.status, c.meaning})
	}

	_, failed := finhub.ResponseProblem(&transport.Response{Status: 200, Body: []byte(`{"id":1,"error":"declined"}`)})
	testkit.Equal(t, "a record with an error of its own, under HTTP 200", failed, false)
}
