package catalogue

import (
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"fhauth/session/text"
)

const (
	maxRefChain = 32
	maxFiles    = 20_000
)

// document is one of a description's files, or why it was not read.
type document struct {
	root node
	err  error
}

// chain lists a node and all that its $ref leads through. It ends in a part that
// is not there if the $ref cannot be followed.
func (f *openAPI) chain(n node) shape {
	parts := shape{n}
	for range maxRefChain {
		ref := n.get("$ref")
		if ref.text() == "" {
			return parts
		}
		n = f.target(ref)
		parts = append(parts, n)
	}
	f.lack(n, "this $ref leads in a circle")
	return shape{parts[0], {}}
}

func (f *openAPI) resolve(n node) node {
	parts := f.chain(n)
	return parts[len(parts)-1]
}

// target follows one $ref, or says why it cannot.
func (f *openAPI) target(ref node) node {
	address, pointer, _ := strings.Cut(ref.text(), "#")
	file := f.open(ref.file, address)
	if file.err != nil {
		f.lack(ref, "the $ref "+showRef(ref)+" is not read: "+file.err.Error())
		return node{}
	}

	steps := strings.Split(unescape(pointer), "/")
	if steps[0] != "" {
		f.lack(ref, "the $ref "+showRef(ref)+" is not read: it names an anchor; write it as a #/path")
		return node{}
	}

	n := file.root
	for _, step := range steps[1:] {
		if i, err := strconv.Atoi(step); err == nil && n.isList() && i >= 0 && i < len(n.Content) {
			n = n.child(i)
		} else {
			n = f.member(n, strings.ReplaceAll(strings.ReplaceAll(step, "~1", "/"), "~0", "~"))
		}
	}
	if n.Node == nil {
		f.lack(ref, "the $ref "+showRef(ref)+" leads nowhere")
	}
	return n
}

var credentialsInURL = text.Pattern(`(//)[^/]*@|\?[^#]*`)

func showRef(ref node) string { return oneLine(credentialsInURL().ReplaceAllString(ref.text(), "$1")) }

func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// member is get for a mapping that may be large and is asked often.
func (f *openAPI) member(mapping node, name string) node {
	const small = 32
	if !mapping.isMapping() || len(mapping.Content) <= small {
		return mapping.get(name)
	}

	index := f.indexes[mapping]
	if index == nil {
		index = map[string]node{}
		for key, value := range mapping.members() {
			if _, isTaken := index[key]; !isTaken {
				index[key] = value
			}
		}
		f.indexes[mapping] = index
	}
	return index[name]
}

// open gives the file that a $ref in the file from names. Each is read once.
func (f *openAPI) open(from, address string) document {
	if address == "" {
		return f.files[from]
	}

	address = strings.ReplaceAll(unescape(address), `\`, "/")
	name := path.Join(path.Dir(from), address)
	switch {
	case strings.Contains(address, ":"), strings.HasPrefix(address, "/"), !filepath.IsLocal(name), f.folder == "":
		return document{err: errors.New("only files under the description's folder are; put a copy there")}
	case name == f.name:
		return f.files[""]
	}

	file, isKnown := f.files[name]
	if !isKnown {
		file.root, file.err = f.parseFile(name)
		f.files[name] = file
	}
	return file
}

func (f *openAPI) parseFile(name string) (node, error) {
	if len(f.files) > maxFiles {
		return node{}, errors.New("the limit is 20,000 files")
	}
	data, err := readUnder(f.folder, name, max(maxOpenAPISize-f.size, 0))
	f.size += len(data)
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	if err != nil {
		return node{}, err
	}

	root, notes, err := parseDocument(data)
	for _, note := range notes {
		f.note(name + ": " + note)
	}
	root.file = name
	return root, err
}

// readUnder follows no link out of the folder, and opens no pipe or device, which could block.
func readUnder(folder, name string, limit int) ([]byte, error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }() // it was only read

	info, err := root.Stat(name)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a plain file")
	case info.Size() > int64(limit):
		return nil, errors.New("the limit for all the files together is " + text.Size(maxOpenAPISize))
	}

	file, err := root.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return text.ReadAll(file, limit)
}
