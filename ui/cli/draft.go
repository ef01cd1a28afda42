package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// draftOptions are the flags that describe a request.
type draftOptions struct {
	method     string
	headers    []string
	data       []string
	parameters []string
}

func (o *draftOptions) addDraftFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&o.method, "request", "X", "", "the `method`, as in curl")
	flags.StringArrayVarP(&o.headers, "header", "H", nil,
		"a `header` as 'Name: value'; 'Name:' drops one, and @file reads several")
	flags.StringArrayVarP(&o.data, "data", "d", nil,
		"the `body`, or @file, or @- for standard input; it makes the default method POST")
	flags.StringArrayVarP(&o.parameters, "param", "p", nil, "fill {NAME} in the path, given as `NAME=VALUE`")
}

// suggestParameters names the flags that would fill what an error says is unfilled.
func suggestParameters(err error) error {
	if unfilled, ok := errors.AsType[*flows.UnfilledError](err); ok {
		return fmt.Errorf("%w; add -p %s=VALUE", err, strings.Join(unfilled.Names, "=VALUE -p "))
	}
	return err
}

// draft reads a request from the arguments and flags, as curl would.
func (o *draftOptions) draft(args []string) (flows.Draft, error) {
	body, err := readBody(o.data)
	if err != nil {
		return flows.Draft{}, err
	}
	path, err := fillParameters(args[len(args)-1], o.parameters)
	if err != nil {
		return flows.Draft{}, err
	}
	d := flows.Draft{Method: o.chooseMethod(args), Path: path, Body: body}

	for _, header := range o.headers {
		edits, err := readHeaders(header)
		if err != nil {
			return flows.Draft{}, err
		}
		d.Edits = append(d.Edits, edits...)
	}
	return d, nil
}

func (o *draftOptions) chooseMethod(args []string) string {
	switch {
	case len(args) == 2:
		return args[0]
	case o.method != "":
		return o.method
	case len(o.data) > 0:
		return "POST"
	}
	return "GET"
}

// fillParameters applies the values of --param, of which the last for a name counts.
func fillParameters(path string, arguments []string) (string, error) {
	d := flows.Draft{Path: path}
	values := map[string]string{}
	for _, argument := range arguments {
		name, value, hasValue := strings.Cut(argument, "=")
		if !hasValue || name == "" {
			return "", errors.New("-p needs a name and a value; write it as -p NAME=VALUE")
		}
		if !slices.Contains(flows.Unfilled(d), name) {
			return "", fmt.Errorf("the path has no {%s} for -p to fill; "+
				"check the name, and put the path in single quotes", name)
		}
		if err := flows.CheckSegment(name, value); err != nil {
			return "", err
		}
		values[name] = value
	}
	return flows.FillAll(d, values).Path, nil
}

// readBody joins the values of --data.
func readBody(arguments []string) (string, error) {
	var parts []string
	for _, argument := range arguments {
		part, err := expandFile("body file", argument)
		if err != nil {
			return "", err
		}

		// JSON that Windows saved with a byte-order mark is meant as JSON.
		raw := []byte(part)
		if text.Encoding(raw) != nil && text.IsJSON(text.Decode(raw)) {
			part = text.Decode(raw)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "&"), nil
}

// expandFile reads an argument of the form @file or @-.
func expandFile(what, argument string) (string, error) {
	path, isFile := strings.CutPrefix(argument, "@")
	if !isFile {
		return argument, nil
	}

	var data []byte
	var err error
	if path == "-" {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(path)
	}
	if err != nil {
		return "", text.FileError(what, path, err)
	}
	return string(data), nil
}

// readHeaders reads one value of --header: a header, or a file of them.
func readHeaders(argument string) ([]flows.HeaderEdit, error) {
	lines := []string{argument}
	if strings.HasPrefix(argument, "@") {
		content, err := expandFile("header file", argument)
		if err != nil {
			return nil, err
		}
		isLineBreak := func(r rune) bool { return r == '\n' || r == '\r' }
		lines = strings.FieldsFunc(text.Decode([]byte(content)), isLineBreak)
	}

	var edits []flows.HeaderEdit
	for _, line := range lines {
		if strings.TrimSpace(line) == "" && len(lines) > 1 {
			continue
		}
		edit, err := parseHeader(line)
		if err != nil {
			return nil, err
		}
		edits = append(edits, edit)
	}
	return edits, nil
}

// parseHeader follows curl: "Name:" drops a header, and "Name;" sends it empty.
func parseHeader(line string) (flows.HeaderEdit, error) {
	name, value, hasColon := strings.Cut(line, ":")
	name, sendEmpty := strings.CutSuffix(strings.TrimSpace(name), ";")
	value = strings.Trim(value, " \t")
	if !hasColon && !sendEmpty {
		err := errors.New("a header has no colon; write it as 'Name: value', or as 'Name:' to drop it")
		return flows.HeaderEdit{}, err
	}

	header := transport.Header{Name: name, Value: value}
	if err := header.Check(); err != nil {
		return flows.HeaderEdit{}, err
	}

	if value == "" && !sendEmpty {
		return flows.HeaderEdit{Name: name, Off: true}, nil
	}
	return flows.HeaderEdit{Name: name, Value: &value}, nil
}
