package document

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/variables"
	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// savedRequests holds the files that wait for each other, since an environment may come after its requests.
type savedRequests struct {
	files []gjson.Result
	size  int
}

// SavedRequests gives the reader of what API clients save: Insomnia, Bruno, Hoppscotch and their like.
func SavedRequests() readers.Export { return &savedRequests{} }

func (*savedRequests) Knows(head string) bool {
	if strings.HasPrefix(head, `{"tool":"Bruno"`) {
		return true
	}
	if !strings.Contains(head, `"method"`) || !strings.Contains(head, `"name"`) || !strings.Contains(head, "[") {
		return false
	}

	return holds(gjson.Parse(head), func(n *node) bool {
		request := savedRequestAt(n)
		isOutcome := n.has("response", "status", "statuscode", "level", "message", "timestamp", "time")
		return n.inList && n.has("name") && request.first("headers").IsArray() && !isOutcome
	})
}

// savedRequestAt gives the request that an object is or holds, or nil.
func savedRequestAt(n *node) object {
	for _, request := range []object{n.object, objectOf(n.object["request"])} {
		if request.isRequest() {
			return request
		}
	}
	return nil
}

func (s *savedRequests) Read(json *jsonstream.Reader, out *readers.Output) error {
	root, whole, err := hold(json, out)
	s.size += len(root.Raw)
	switch {
	case err != nil:
		return err
	case !whole || s.size > maxHeld:
		return errors.New("the saved requests are cut off, or over the limit of 32 MiB; ask for the failing one alone")
	}

	out.NoteForm("saved request")
	s.files = append(s.files, root)
	return nil
}

// collection is the reading of all the files together.
type collection struct {
	requests []*node
	folders  map[string]*node // by ID, where a file lists them flat
	shared   []object         // settings in files of their own, which may hold for any request

	base, chosen map[string]string // variables that always hold, and those of environments to choose from
	resolver     *variables.Resolver
}

func (s *savedRequests) Finish(out *readers.Output) {
	c := &collection{folders: map[string]*node{}, base: map[string]string{}, chosen: map[string]string{}}
	c.resolver = variables.NewResolver("collection", out.Remarks)
	for _, file := range s.files {
		c.resolver.ReadScripts(file.Raw)
		walk(file, c.visit)
	}
	if len(s.files) > 0 && len(c.requests) == 0 {
		out.NoteUnread("An environment or a folder's settings hold no request. Ask for the request too.")
	}

	maps.Copy(c.base, c.chosen)
	var items []capture.Item
	for _, request := range c.requests {
		items = append(items, c.item(request, out))
	}

	// Where some calls look like FinHub's, the others are someone else's.
	isOwn := func(item capture.Item) bool { return finhub.Owns(item.Request, nil) == finhub.Own }
	mixed := slices.ContainsFunc(items, isOwn)
	for _, item := range items {
		item.Incidental = mixed && !isOwn(item)
		out.Keep(item)
	}
}

func (c *collection) visit(n *node) bool {
	if id := n.text("id"); id != "" {
		c.folders[id] = n
	}
	for _, pair := range pairsIn(n.value.Get("request.vars.res")) {
		c.resolver.SetByScript(pair.Name)
	}

	switch {
	case savedRequestAt(n) != nil:
		c.requests = append(c.requests, n)
		return false
	case n.text("type") == "environment", n.name == "environments", n.name == "subenvironments":
		c.addEnvironment(n)
	case n.name == "request" && (n.parent.parent == nil || n.parent.name == "root"):
		c.shared = append(c.shared, n.object)
	}
	return true
}

// addEnvironment makes a variable unknown if environments differ on it, since any of them may have been chosen.
func (c *collection) addEnvironment(n *node) {
	values := c.chosen
	if n.has("subenvironments") || strings.HasPrefix(n.text("parentid"), "wrk_") {
		values = c.base
	}

	for name, value := range valuesIn(n.first("data", "variables")) {
		if other, defined := values[name]; defined && other != value {
			value = capture.Unknown
		}
		values[name] = value
		c.resolver.HasEnvironment = true
	}
}

// valuesIn reads variables. One that is saved empty is a secret, or is filled in by hand.
func valuesIn(list gjson.Result) map[string]string {
	values := map[string]string{}
	if list.IsArray() {
		for _, pair := range pairsIn(list) {
			values[pair.Name] = cmp.Or(pair.Value, capture.Unknown)
		}
		return values
	}

	walk(list, func(n *node) bool {
		for name, value := range n.value.ForEach {
			values[pathOf(n)+name.Str] = cmp.Or(text.Scalar(value), capture.Unknown)
		}
		return true
	})
	return values
}

// pathOf gives the start of a nested variable's name, such as "auth.".
func pathOf(n *node) string {
	if n.parent == nil {
		return ""
	}
	return pathOf(n.parent) + n.key + "."
}
