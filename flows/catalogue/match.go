package catalogue

import "strings"

// Match finds the endpoint of a request, and the values that its path gives the
// parameters. Of several that fit, it takes the one with the fewest parameters.
func (c *Catalogue) Match(method, path string) (best *Endpoint, bestValues map[string]string) {
	path, _, _ = strings.Cut(path, "?")
	segments := strings.Split(strings.Trim(path, "/"), "/")

	for i := range c.Endpoints {
		e := &c.Endpoints[i]
		if !strings.EqualFold(e.Method, method) {
			continue
		}
		values, fits := e.valuesIn(segments)
		if fits && (best == nil || len(values) < len(bestValues)) {
			best = e
			bestValues = values
		}
	}
	return best, bestValues
}

func (e *Endpoint) valuesIn(segments []string) (values map[string]string, fits bool) {
	own := strings.Split(strings.Trim(e.Path, "/"), "/")
	if len(own) != len(segments) {
		return nil, false
	}

	values = map[string]string{}
	for i, segment := range own {
		if name, ok := parameterName(segment); ok {
			values[name] = segments[i]
		} else if segment != segments[i] {
			return nil, false
		}
	}
	return values, true
}

// parameterName reads a segment of a path such as {walletId}.
func parameterName(segment string) (name string, ok bool) {
	name, opens := strings.CutPrefix(segment, "{")
	name, closes := strings.CutSuffix(name, "}")
	return name, opens && closes && !strings.ContainsAny(name, "{}")
}
