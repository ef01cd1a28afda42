package document

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
)

type notebooks struct{}

// Notebooks gives the reader of Jupyter's files: each cell's source and then its outputs, as one text.
func Notebooks() readers.Export { return notebooks{} }

func (notebooks) Knows(head string) bool {
	return strings.Contains(head, `"cell_type"`) && gjson.Get(head, "cells.0.cell_type").Exists()
}

func (notebooks) Finish(*readers.Output) {}

func (notebooks) Read(json *jsonstream.Reader, out *readers.Output) error {
	root, _, err := hold(json, out)
	if err != nil {
		return err
	}

	var texts []string
	for _, cell := range root.Get("cells").Array() {
		texts = append(texts, joined(cell.Get("source")))
		for _, output := range cell.Get("outputs").Array() {
			texts = append(texts, printed(output))
		}
	}

	out.NoteForm("notebook")
	out.ReadText(strings.Join(texts, "\n") + "\n")
	return nil
}

// printed gives what a cell showed. Of an error it leaves out the traceback, which only quotes source.
func printed(output gjson.Result) string {
	if name := output.Get("ename").Str; name != "" {
		return name + ": " + output.Get("evalue").Str
	}

	data := output.Get("data")
	return cmp.Or(joined(output.Get("text")), data.Get("application/json").Raw, joined(data.Get("text/plain")))
}
