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
	of := func(f *finhub.Field, value string) Variable {
		return Variable{Name: finhub.Variable(f.Name), Label: f.Label, Value: value}
	}
	variables := []Variable{of(finhub.BaseURL, w.URL)}
	if !w.OwnDemo {
		return variables
	}

	return append(variables,
		of(finhub.Tenant, demo.Tenant),
		of(finhub.Username, demo.Username),
		of(finhub.Password, demo.Password),
		of(finhub.CustomerID, demo.CustomerID),
		of(finhub.CustomerSecret, demo.CustomerSecret),
		of(finhub.OrganizationID, demo.OrganizationID),
		of(finhub.UserID, demo.UserID),
		of(finhub.TenantKey, demo.TenantKey),
		of(finhub.TenantSecret, demo.TenantSecret),
	)
}
