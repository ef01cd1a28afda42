package evidence

import (
	"errors"
	"io"
	"strings"

	"fhauth/session/token"
)

func knowsLargeText(head []byte) bool { return len(head) > maxText }

func (s *scanner) readLargeLog(r io.Reader, _ int64) error { return s.readLog(r, logBuffer, nil) }

// readTokens reads the tokens that stand outside every exchange.
func readTokens(d *document) {
	var known strings.Builder
	for _, f := range d.found {
		known.WriteString(f.Request.Headers.String())
	}
	inExchange := func(raw string) bool { return strings.Contains(known.String(), raw) }

	sink := d.sink
	d.sink = func(item Item) { d.add(len(d.lines), item) }
	var untaken strings.Builder
	for i, line := range d.lines {
		if !d.taken[i] {
			untaken.WriteString(line.Raw + "\n") // with its time
		}
	}
	rest := untaken.String()
	d.err = d.readLog(strings.NewReader(rest), len(rest)+1, inExchange)
	d.sink = sink
	if d.err != nil || len(d.found) > 0 {
		return
	}

	t, err := token.Find(d.content)
	switch {
	case err == nil:
		d.form("token")
		d.add(0, Item{Token: t.Raw})
	case !errors.Is(err, token.ErrNotFound):
		d.err = err
	}
}
