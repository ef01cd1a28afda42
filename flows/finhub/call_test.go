package finhub

import "testing"

func TestCallsAndWrites(t *testing.T) {
	for _, c := range []struct {
		method, path    string
		isCall, isWrite bool
	}{
		{"POST", "/api/v2.1/transfers", true, true},
		{"DELETE", "/api/v2.1/beneficiaries/1", true, true},
		{"GET", "/api/v2.1/transfers", true, false},
		{"OPTIONS", "/api/v2.1/transfers", true, false},
		{"GET", "/gateway/api/v2.1/consent/verification/verify/abc?x=1", true, true},
		{"POST", tokenPath, false, false},
		{"POST", RefreshPath, false, false},
		{"POST", SignOutPath, false, false},
		{"DELETE", "/api/v2.1/customer/individual/1/users/2/sessions/3", false, false},
	} {
		address := "https://gw.example.test" + c.path
		if IsCall(c.method, address) != c.isCall || IsWrite(c.method, address) != c.isWrite {
			t.Errorf("%s %s: want call %t and write %t", c.method, c.path, c.isCall, c.isWrite)
		}
	}
}
