package watch

import (
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
)

// Variable is one that a watched client is given.
type Variable struct{ Name, Label, Value string }

// Variables gives what a client needs: the watch's address and, in front of its own demo
// server, that server's credentials.
func (w *Watcher) Variables() []Variable {
	if w.OwnDemo {
		return DemoVariables(w.URL)
	}
	return []Variable{variable(finhub.BaseURL, w.URL)}
}

// DemoVariables gives what a client needs for a demo server at baseURL.
func DemoVariables(baseURL string) []Variable {
	return []Variable{
		variable(finhub.BaseURL, baseURL),
		variable(finhub.Tenant, demo.Tenant),
		variable(finhub.Username, demo.Username),
		variable(finhub.Password, demo.Password),
		variable(finhub.CustomerID, demo.CustomerID),
		variable(finhub.CustomerSecret, demo.CustomerSecret),
		variable(finhub.OrganizationID, demo.OrganizationID),
		variable(finhub.UserID, demo.UserID),
		variable(finhub.TenantKey, demo.TenantKey),
		variable(finhub.TenantSecret, demo.TenantSecret),
	}
}

func variable(f *finhub.Field, value string) Variable {
	return Variable{Name: finhub.Variable(f.Name), Label: f.Label, Value: value}
}
