package catalogue

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

const (
	maxOpenAPISize = 64 << 20
	maxSummary     = 200
	maxChoices     = 100
	maxEndpoints   = 50_000 // aliases can make a small file name any number
)

var errTooLarge = fmt.Errorf("%w: the limit is %s", text.ErrTooLong, text.Size(maxOpenAPISize))

// loadOpenAPI reads a description for the environment at baseURL.
func loadOpenAPI(path, baseURL string) (*Catalogue, error) {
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

	f := &openAPI{folder: filepath.Dir(path), name: filepath.Base(path), size: len(data)}
	if base, err := url.Parse(baseURL); err == nil {
		f.host = base.Host
	}
	endpoints, err := f.read(data)
	if err != nil {
		return nil, fmt.Errorf("cannot use the %s %s: %w", what, path, err)
	}
	return &Catalogue{Source: f.name, Endpoints: endpoints, NotRead: f.notRead}, nil
}

// openAPI is a description that is being read.
type openAPI struct {
	folder, name string
	host         string // the environment's
	size         int    // of all the files read so far

	files   map[string]document
	indexes map[node]map[string]node // of the mappings that a $ref has led through

	err     error           // the first mistake
	notRead []string        // of the whole description
	noted   map[string]bool // what notRead holds
	lacks   []string        // of the endpoint at hand
}

func (f *openAPI) read(data []byte) ([]Endpoint, error) {
	const fixIt = "%w; fix it, or give another"
	root, notes, err := parseDocument(data)
	if err != nil {
		return nil, fmt.Errorf(fixIt, err)
	}
	if err := checkVersion(root); err != nil {
		return nil, err
	}

	f.files = map[string]document{"": {root: root}}
	f.indexes = map[node]map[string]node{}
	f.noted = map[string]bool{}
	f.notRead = notes

	endpoints := f.endpoints(root)
	webhooks := root.get("webhooks").first()
	switch {
	case f.err != nil:
		return nil, fmt.Errorf(fixIt, f.err)
	case len(endpoints) == 0 && len(f.noted) > 0:
		return nil, fmt.Errorf(fixIt, errors.New("no operation could be read: "+f.notRead[len(notes)]))
	case len(endpoints) == 0 && webhooks.exists():
		return nil, errors.New("it has only webhooks, which are calls that the API makes to you; " +
			"give the description that has the API's paths")
	case len(endpoints) == 0:
		return nil, errors.New("it has no operation under paths; give the description that has the API's paths")
	case webhooks.exists():
		f.note("its webhooks are not listed, since they are calls that the API makes to you")
	}
	return byGroup(endpoints), nil
}

func checkVersion(root node) error {
	version := root.get("openapi")
	switch {
	case root.get("swagger").exists():
		return errors.New("it is Swagger 2, and only OpenAPI 3 is read; " +
			"convert it, with swagger2openapi for one, and give the result")
	case !version.exists():
		return &lineError{root.Line, "it has no openapi member; give the main file of an OpenAPI 3 description"}
	case !strings.HasPrefix(version.text()+".", "3."):
		return &lineError{version.Line, "its version is not 3; give an OpenAPI 3.0, 3.1 or 3.2 file"}
	}
	return nil
}

func (f *openAPI) fail(at node, message string) {
	if f.err == nil {
		f.err = errors.New(at.place() + ": " + message)
	}
}

// note says, once, what was not read.
func (f *openAPI) note(message string) {
	if !f.noted[message] {
		f.noted[message] = true
		f.notRead = append(f.notRead, message)
	}
}

// lack says it of the endpoint at hand too.
func (f *openAPI) lack(at node, message string) {
	const maxLacks = 5
	f.note(at.place() + ": " + message)
	if sentence := text.Sentence(message); len(f.lacks) < maxLacks && !slices.Contains(f.lacks, sentence) {
		f.lacks = append(f.lacks, sentence)
	}
}

func (f *openAPI) endpoints(root node) (endpoints []Endpoint) {
	paths := f.resolve(root.get("paths"))
	if paths.exists() && !paths.isMapping() {
		f.fail(paths, "paths must map each path to its operations")
	}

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

		parts := f.chain(item)
		for method, operation := range f.operations(parts) {
			f.lacks = nil
			operation = f.resolve(operation)
			e := f.endpoint(parts, operation)

			own := cmp.Or(operation.get("servers").first(), parts.get("servers").first())
			host, prefix := splitServer(cmp.Or(own, root.get("servers").first()))
			if own.exists() && host != "" && !strings.EqualFold(host, f.host) {
				e.OtherHost = oneLine(host)
				f.lack(own, e.HostWarning())
			}

			e.Method = method
			e.Path = prefix + "/" + strings.TrimLeft(path, `/\`)
			e.Group = cmp.Or(oneLine(operation.get("tags").first().text()), groupOf(path))
			e.Notes = strings.Join(f.lacks, " ")
			endpoints = append(endpoints, e)
		}
	}
	return endpoints
}

// operations yields a path's by their methods: those beside a $ref, and those that it leads to.
func (f *openAPI) operations(item shape) iter.Seq2[string, node] {
	return func(yield func(string, node) bool) {
		for _, part := range item {
			for key, operation := range part.members() {
				method := strings.ToUpper(key)
				isReplaced := operation.exists() && len(item) > 1 && item.get(key) != operation
				if (transport.IsMethod(method) || method == "QUERY") && !isReplaced && !yield(method, operation) {
					return
				}
			}
		}
		for method, operation := range item.get("additionalOperations").members() {
			if !transport.IsHeaderName(method) {
				f.note(operation.place() + ": an operation is left out, since its name is no HTTP method")
			} else if !yield(method, operation) {
				return
			}
		}
	}
}

// splitServer gives a server's host, which is only ever named: a token goes where the environment says.
func splitServer(server node) (host, path string) {
	address := server.get("url").text()
	for name, variable := range server.get("variables").members() {
		address = strings.ReplaceAll(address, "{"+name+"}", variable.get("default").text())
	}
	address, _, _ = strings.Cut(address, "?")

	_, afterScheme, hasHost := strings.Cut(address, "//")
	if hasHost {
		address = afterScheme
	}
	first, rest, _ := strings.Cut(address, "/")
	if hasHost || strings.ContainsAny(first, ".:{") {
		host = strings.Trim(first[strings.LastIndex(first, "@")+1:], ".")
		address = rest
	}
	return host, strings.TrimSuffix("/"+strings.Trim(address, `/\`), "/")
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

func (f *openAPI) endpoint(item shape, operation node) Endpoint {
	if operation.exists() && !operation.isMapping() {
		f.fail(operation, "an operation must be a mapping")
	}
	if operation.get("deprecated").isTrue() {
		f.lacks = append(f.lacks, "Deprecated.")
	}

	summary := cmp.Or(operation.get("summary").text(), item.get("summary").text(),
		operation.get("description").text(), operation.get("operationId").text())
	e := Endpoint{Summary: oneLine(summary), Parameters: f.parameters(item, operation)}
	f.addBody(&e, f.resolve(operation.get("requestBody")).get("content"))
	return e
}

func oneLine(s string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(s), "\n")
	return text.Shorten(strings.TrimSpace(line), maxSummary)
}
