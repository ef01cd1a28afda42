package ui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"fhauth/ui/widget"
)

// environments is screen 1: the environments side by side.
type environments struct {
	*app
	noText
	list    widget.List
	details widget.Pager
	check   connectionCheck
	saving  job
}

func (e *environments) open() tea.Cmd {
	if i := slices.Index(e.places, e.place); i >= 0 {
		e.list.Index = i
	}
	return nil
}

func (e *environments) selected() *place {
	e.list.Move(0, len(e.places))
	return e.places[e.list.Index]
}

func (e *environments) move(delta int) {
	e.list.Move(delta, len(e.places))
	e.details.Show(nil)
}

func (e *environments) pickSelected() tea.Cmd {
	e.choose(e.selected())
	if e.signedIn() {
		return e.show(tokenScreen)
	}
	return e.show(signInScreen)
}

func (e *environments) actions() []action {
	p := e.selected()
	checked := e.check.place == p
	return slices.Concat(
		[]action{on("enter", "choose", "use this environment", e.pickSelected)},
		when(checked, on("esc", "close test", "stop and close the test", do(e.closeCheck))),
		when(checked && e.check.result != nil, on("y", "copy report", "copy the test's report", func() tea.Cmd {
			return e.copy("the report", e.check.result.Report())
		})),
		when(p.base.Saved, on("e", "edit", "edit this saved environment", do(func() { e.edit(p, false) }))),
		when(!p.base.Saved, on("e", "edit URL", "change the base URL for this run", do(func() { e.editURL(p) }))),
		[]action{
			on("t", "test", "test the connection, with no sign-in", func() tea.Cmd { return e.startCheck(p) }),
			on("n", "save as new", "save a new environment like this one", do(func() { e.edit(p, true) })),
		},
		when(p.base.Saved, on("d", "remove", "remove this saved environment", do(func() { e.remove(p) }))),
		stepping(e.move), paging(e.details.Scroll, 5),
	)
}
