package watch

import (
	"fhauth/flows"
	"fhauth/flows/demo"
)

// Variable is one that a watched client is given.
type Variable struct{ Name, Label, Value string }

// Variables gives what a client needs: the watch's address and, in front of its own demo
// server, that server's credentials.
func (w *Watcher) Variables() []Variable {
	of := func(f *flows.Field, value string) Variable {
		return Variable{Name: flows.Variable(f.Name), Label: f.Label, Value: value}
	}
	variables := []Variable{of(flows.BaseURL, w.URL)}
	if !w.OwnDemo {
		return variables
	}

	return append(variables,
		of(flows.Tenant, demo.Tenant),
		of(flows.Username, demo.Username),
		of(flows.Password, demo.Password),
		of(flows.CustomerID, demo.CustomerID),
		of(flows.CustomerSecret, demo.CustomerSecret),
		of(flows.OrganizationID, demo.OrganizationID),
		of(flows.UserID, demo.UserID),
		of(flows.TenantKey, demo.TenantKey),
		of(flows.TenantSecret, demo.TenantSecret),
	)
}
