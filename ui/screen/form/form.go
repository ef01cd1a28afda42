// Package form is a column of labelled fields and switches, for a screen or a dialog.
package form

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// Form is the rows, and which of them has the focus.
type Form struct {
	Rows    []*Row
	Editing bool // false once esc has left the fields

	list widget.List
}

// Row is a text field or a switch.
type Row struct {
	Label, Hint string
	Heading     string        // of the group that starts here
	Field       *finhub.Field // if it stands for one of a profile's
	Input       *widget.Field
	Choices     []string
	Switch      *bool // set in place of Input
	Required    bool
}

// FieldRow makes the row for one field of a profile.
func FieldRow(field *finhub.Field, profile *flows.Profile) *Row {
	row := &Row{
		Label:   field.Label,
		Hint:    field.Hint,
		Field:   field,
		Input:   widget.NewField(field.Get(profile)),
		Choices: field.Choices,
	}
	if field.Secret {
		row.Input.Hide = widget.HideAll
	} else if field == finhub.Proxy {
		row.Input.Hide = session.ProxyPassword
	}
	return row
}

// Focused is the row that has the cursor.
func (f *Form) Focused() *Row { return f.Rows[f.list.Index] }

func (f *Form) index(field *finhub.Field) int {
	return slices.IndexFunc(f.Rows, func(row *Row) bool { return row.Field == field })
}

// Row is the row of a field that the form has.
func (f *Form) Row(field *finhub.Field) *Row { return f.Rows[f.index(field)] }

// Focus puts the cursor in a field, if the form has it.
func (f *Form) Focus(field *finhub.Field) {
	if i := f.index(field); i >= 0 {
		f.list.Index = i
		f.Editing = true
	}
}

func (f *Form) move(delta int) { f.list.Move(delta, len(f.Rows)) }

// Input takes a key or a paste, and reports whether a value changed.
func (f *Form) Input(msg tea.Msg) (changed bool) {
	f.Editing = true
	row := f.Focused()
	key, _ := msg.(tea.KeyPressMsg)

	if row.Switch != nil {
		if key.String() != "space" {
			return false
		}
		*row.Switch = !*row.Switch
		return true
	}

	before := row.Input.Value()
	if !row.stepChoice(key) {
		row.Input.Update(msg)
	}
	return row.Input.Value() != before
}

// stepChoice lets the arrows step through the choices, unless the user has typed
// another value. It reports whether it took the key.
func (r *Row) stepChoice(key tea.KeyPressMsg) bool {
	value := r.Input.Value()
	current := slices.Index(r.Choices, value)
	hasOwnValue := current < 0 && value != ""
	if r.Choices == nil || hasOwnValue {
		return false
	}

	switch key.Code {
	case tea.KeyLeft:
		r.Input.Set(r.Choices[screen.Cycle(current, -1, len(r.Choices))])
	case tea.KeyRight:
		r.Input.Set(r.Choices[screen.Cycle(current, 1, len(r.Choices))])
	default:
		return false
	}
	return true
}

// Actions are the keys that move between the rows.
func (f *Form) Actions() []screen.Action {
	return append(screen.TabKeys("next field", f.tab), screen.StepKeys(f.move)...)
}

// tab goes to the next row, or back into the one that esc left.
func (f *Form) tab(delta int) {
	if f.Editing {
		f.list.Index = screen.Cycle(f.list.Index, delta, len(f.Rows))
	}
	f.Editing = true
}
