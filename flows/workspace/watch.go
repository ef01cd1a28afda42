package workspace

import "fhauth/flows/watch"

// WatchOptions has a watch stand in front of the chosen environment, or else of a demo server of its own.
func (w *Workspace) WatchOptions() watch.Options {
	options := watch.Options{DemoLifetime: w.demoLifetime, Ports: []uint16{watch.UsualPort, 0}, Now: w.clock}

	env := w.chosen
	if env != nil && !env.NeedsDemoServer() && !w.usesDemoServer(env) {
		options.Profile = new(env.Form)
		options.Tenant = env.Form.Tenant
	}
	return options
}
