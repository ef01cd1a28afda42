package catalogue

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

const (
	maxOpenAPISize = 64 << 20
	maxRefChain    = 32
	maxSummary     = 200
	maxChoices     = 100
	maxEndpoints   = 50_000 // aliases can make a small file name any number
)

var errTooLarge = fmt.Errorf("%w: the limit is %s", text.ErrTooLong, text.Size(maxOpenAPISize))

func loadOpenAPI(path string) (*Catalogue, error) {
	const what = "OpenAPI file"
	file, err := os.Open(path)
	if err != nil {
		return nil, text.FileError(what, path, err)
	}
	defer file.Close()

	if info, err := file.Stat(); err == nil && info.Size() > maxOpenAPISize {
		return nil, text.FileError(what, path, errTooLarge)
	}
	data, err := text.ReadAll(file, maxOpenAPISize)
	if err != nil {
		return nil, text.FileError(what, path, err)
	}

	endpoints, err := readOpenAPI(text.Decode(data))
	if err != nil {
		return nil, fmt.Errorf("cannot use the %s %s: %w; fix it, or give another", what, path, err)
	}
	return &Catalogue{Source: filepath.Base(path), Endpoints: endpoints}, nil
}

// openAPI is a file that is being read.
type openAPI struct {
	root     node
	targets  map[string]node // of the $refs that have been looked up
	err      error           // the first mistake
	external bool            // the endpoint at hand refers to another file
}

func readOpenAPI(content string) ([]Endpoint, error) {
	root, err := parseDocument(content)
	if err != nil {
		return nil, err
	}
	if err := checkVersion(root); err != nil {
		return nil, err
	}

	file := &openAPI{root: root, targets: map[string]node{}}
	endpoints := file.endpoints()
	if file.err == nil && len(endpoints) == 0 {
		return nil, errors.New("it has no operation under paths, and other files that it refers to are not read")
	}
	return byGroup(endpoints), file.err
}

func checkVersion(root node) error {
	version := root.get("openapi")
	switch {
	case root.get("swagger").exists():
		return &lineError{root.get("swagger").Line, "it is Swagger 2, which must first be converted to OpenAPI 3"}
	case !version.exists():
		return &lineError{root.Line, "it has no openapi member, so it is not OpenAPI 3.0 or 3.1"}
	case !strings.HasPrefix(version.text()+".", "3."):
		return &lineError{version.Line, "its version is not OpenAPI 3.0 or 3.1"}
	}
	return nil
}

func (f *openAPI) fail(at node, message string) {
	if f.err == nil {
		f.err = &lineError{at.Line, message}
	}
}

// resolve follows a $ref within the file. What is in another file is not there.
func (f *openAPI) resolve(n node) node {
	for range maxRefChain {
		ref := n.get("$ref")
		if ref.text() == "" {
			return n
		}
		n = f.target(ref)
	}
	f.fail(n, "this $ref leads in a circle")
	return node{}
}

func (f *openAPI) target(ref node) node {
	pointer, isLocal := strings.CutPrefix(ref.text(), "#/")
	if !isLocal {
		f.external = true
		return node{}
	}
	if known, ok := f.targets[pointer]; ok {
		return known
	}

	n := f.root
	for step := range strings.SplitSeq(pointer, "/") {
		if plain, err := url.PathUnescape(step); err == nil {
			step = plain
		}
		if i, err := strconv.Atoi(step); err == nil && n.isList() && i >= 0 && i < len(n.Content) {
			n = nodeOf(n.Content[i])
		} else {
			n = n.get(strings.ReplaceAll(strings.ReplaceAll(step, "~1", "/"), "~0", "~"))
		}
	}
	if n.Node == nil {
		f.fail(ref, "the $ref "+text.Shorten(ref.text(), maxSummary)+" leads nowhere")
	}
	f.targets[pointer] = n
	return n
}

func (f *openAPI) endpoints() (endpoints []Endpoint) {
	paths := f.root.get("paths")
	if paths.exists() && !paths.isMapping() {
		f.fail(paths, "paths must map each path to its operations")
	}
	prefix := serverPath(f.root.get("servers").first())

	for path, item := range paths.members() {
		if strings.HasPrefix(path, "x-") {
			continue
		}
		if item.exists() && !item.isMapping() {
			f.fail(item, "a path must map each method to its operation")
		}
		if len(endpoints) > maxEndpoints {
			f.fail(item, "it has more than the limit of 50,000 operations")
			break
		}

		item = f.resolve(item)
		for method, operation := range item.members() {
			if method = strings.ToUpper(method); transport.IsMethod(method) {
				e := f.endpoint(item, operation)
				e.Method = method
				e.Path = prefix + "/" + strings.TrimLeft(path, `/\`)
				e.Group = cmp.Or(oneLine(operation.get("tags").first().text()), groupOf(path))
				endpoints = append(endpoints, e)
			}
		}
	}
	return endpoints
}

// serverPath is all that counts of a server: a token goes only where the environment says.
func serverPath(server node) string {
	address := server.get("url").text()
	for name, variable := range server.get("variables").members() {
		address = strings.ReplaceAll(address, "{"+name+"}", variable.get("default").text())
	}

	_, afterScheme, hasHost := strings.Cut(address, "//")
	if hasHost {
		address = afterScheme
	}
	first, rest, _ := strings.Cut(address, "/")
	if hasHost || strings.ContainsAny(first, ".:{") {
		address = rest
	}

	address, _, _ = strings.Cut(address, "?")
	return strings.TrimSuffix("/"+strings.Trim(address, `/\`), "/")
}

// groupOf names a path that has no tag by its first word.
func groupOf(path string) string {
	for segment := range strings.SplitSeq(path, "/") {
		if segment != "" && segment != "api" && !strings.ContainsAny(segment, "{0123456789") {
			return segment
		}
	}
	return "other"
}

// byGroup puts each group's endpoints together, in the order that the groups first appear.
func byGroup(endpoints []Endpoint) []Endpoint {
	rank := map[string]int{}
	for i, e := range slices.Backward(endpoints) {
		rank[e.Group] = i
	}
	slices.SortStableFunc(endpoints, func(a, b Endpoint) int { return rank[a.Group] - rank[b.Group] })
	return endpoints
}

func (f *openAPI) endpoint(item, operation node) Endpoint {
	if operation.exists() && !operation.isMapping() {
		f.fail(operation, "an operation must be a mapping")
	}
	f.external = false

	summary := cmp.Or(operation.get("summary").text(), item.get("summary").text(),
		operation.get("description").text(), operation.get("operationId").text())
	e := Endpoint{Summary: oneLine(summary), Parameters: f.parameters(item, operation)}

	var notes []string
	if operation.get("deprecated").isTrue() {
		notes = append(notes, "Deprecated.")
	}
	content := f.resolve(operation.get("requestBody")).get("content")
	if media, isJSON := jsonMedia(content); isJSON {
		e.Body = f.body(media)
	} else if content.first().Node != nil {
		notes = append(notes, "Its body is not JSON.")
	}
	if f.external {
		notes = append(notes, "Part of it is in another file, which is not read.")
	}

	e.Notes = strings.Join(notes, " ")
	return e
}

func jsonMedia(content node) (media node, found bool) {
	if plain := content.get("application/json"); plain.exists() {
		return plain, true
	}
	for kind, media := range content.members() {
		if strings.Contains(kind, "json") || kind == "*/*" {
			return media, true
		}
	}
	return node{}, false
}

// parameters lists the path's and the operation's own, which may replace those.
func (f *openAPI) parameters(item, operation node) []Parameter {
	parameters := []Parameter{}
	for _, declared := range slices.Concat(item.get("parameters").items(), operation.get("parameters").items()) {
		declared = f.resolve(declared)
		p := Parameter{
			Name:  declared.get("name").text(),
			In:    Location(declared.get("in").text()),
			About: oneLine(declared.get("description").text()),
		}
		p.Required = p.In == InPath || declared.get("required").isTrue()
		for _, choice := range f.resolve(declared.get("schema")).get("enum").items() {
			if choice.text() != "" && len(p.Choices) < maxChoices {
				p.Choices = append(p.Choices, choice.text())
			}
		}

		isOwnHeader := p.In == InHeader && !finhub.IsProtocolHeader(p.Name)
		if p.In == InPath || p.In == InQuery || isOwnHeader {
			isSame := func(other Parameter) bool { return other.Name == p.Name && other.In == p.In }
			parameters = append(slices.DeleteFunc(parameters, isSame), p)
		}
	}
	return parameters
}

func oneLine(s string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(s), "\n")
	return text.Shorten(strings.TrimSpace(line), maxSummary)
}
