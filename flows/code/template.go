package code

import (
	"strconv"
	"strings"

	"fhauth/session/text"
)

// filling is what goes into a template. Every value is source code already.
//
// In a template, «name» stands for a value. A line with «list.name» or «list.value» is
// written once for each entry of that list, with «list.pad» to align the values and
// «list.comma» after all but the last. Lines between «if name», «else» and «end» depend
// on whether that value or list is empty.
//
// The standard text/template would keep the linker from dropping unused methods, which
// every command would pay for at start-up.
type filling struct {
	values map[string]string
	lists  map[string][]entry
}

type entry struct{ name, value string }

var (
	slotPattern = text.Pattern(`«[\w.]+»`)
	listPattern = text.Pattern(`«(\w+)\.name»`)
)

func (f filling) render(template string) string {
	var out strings.Builder
	skipping := false
	for line := range strings.Lines(template) {
		directive := strings.Trim(line, "«»\r\n")
		condition, isIf := strings.CutPrefix(directive, "if ")
		switch {
		case !strings.HasPrefix(line, "«"):
			if !skipping {
				out.WriteString(f.renderLine(line))
			}
		case isIf:
			skipping = f.values[condition] == "" && len(f.lists[condition]) == 0
		case directive == "else":
			skipping = !skipping
		default:
			skipping = false
		}
	}
	return out.String()
}

func (f filling) renderLine(line string) string {
	match := listPattern().FindStringSubmatch(line)
	if match == nil {
		return fillSlots(line, f.values)
	}

	list := match[1]
	entries := f.lists[list]
	width := 0
	for _, e := range entries {
		width = max(width, len(e.name))
	}

	var out strings.Builder
	for i, e := range entries {
		comma := ","
		if i == len(entries)-1 {
			comma = ""
		}
		out.WriteString(fillSlots(line, map[string]string{
			list + ".name":  e.name,
			list + ".value": e.value,
			list + ".pad":   strings.Repeat(" ", width-len(e.name)),
			list + ".comma": comma,
		}))
	}
	return out.String()
}

// fillSlots makes one pass, so nothing in a value is taken for a slot.
func fillSlots(line string, values map[string]string) string {
	return slotPattern().ReplaceAllStringFunc(line, func(slot string) string {
		value, known := values[strings.Trim(slot, "«»")]
		if !known {
			panic("a template has the unknown slot " + strconv.Quote(slot))
		}
		return value
	})
}
