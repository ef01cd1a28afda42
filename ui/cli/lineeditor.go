package cli

import (
	"bufio"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// lineEditor reads one line from a terminal in raw mode.
type lineEditor struct {
	in      *bufio.Reader
	out     io.Writer
	width   int // of the terminal
	prompt  string
	secret  bool   // nothing of the line is shown, not even its length
	suspend func() // returns once the process is in the foreground again

	line      []rune
	cursor    int // an index in line
	cursorRow int // as last drawn, counted from the prompt's first row
}

// The keys, as a terminal sends them.
const (
	ctrlA = "\x01"
	ctrlB = "\x02"
	ctrlC = "\x03"
	ctrlD = "\x04"
	ctrlE = "\x05"
	ctrlF = "\x06"
	ctrlH = "\x08"
	ctrlK = "\x0b"
	ctrlU = "\x15"
	ctrlW = "\x17"
	ctrlZ = "\x1a"

	keyBackspace = "\x7f"
	keyDelete    = "\x1b[3~"
	keyLeft      = "\x1b[D"
	keyRight     = "\x1b[C"
	keyWordLeft  = "\x1b[1;3D"
	keyWordRight = "\x1b[1;3C"
	keyHome      = "\x1b[H"
	keyEnd       = "\x1b[F"
)

// readLine returns io.EOF for ctrl+c, and for ctrl+d on an empty line.
func (e *lineEditor) readLine() (string, error) {
	e.write(e.prompt)
	e.cursorRow = e.lastRow(e.prompt)
	defer e.finish()

	for {
		key, err := e.readKey()
		if err != nil {
			return "", err
		}
		switch {
		case key == "\r", key == "\n":
			return string(e.line), nil
		case key == ctrlC, key == ctrlD && len(e.line) == 0:
			return "", io.EOF
		case key == ctrlZ:
			e.write("\r\n")
			e.suspend()
			e.write(e.prompt)
			e.cursorRow = e.lastRow(e.prompt)
		}

		e.edit(key)
		if e.in.Buffered() == 0 { // a paste is drawn once, not for each character
			e.draw()
		}
	}
}

// readKey returns one character, or a whole escape sequence.
func (e *lineEditor) readKey() (string, error) {
	var key []rune
	for {
		r, _, err := e.in.ReadRune()
		if err != nil {
			return "", err
		}
		if unicode.IsControl(r) {
			key = nil // so that enter and ctrl+c still work after a lone esc
		}
		key = append(key, r)

		switch read := string(key); {
		case read == "\x1b", read == "\x1b[", read == "\x1bO":
			continue
		case strings.HasPrefix(read, "\x1b[") && r < '@':
			continue // a parameter
		default:
			return read, nil
		}
	}
}

func (e *lineEditor) edit(key string) {
	previous := max(e.cursor-1, 0)
	next := min(e.cursor+1, len(e.line))

	switch key {
	case keyLeft, ctrlB:
		e.cursor = previous
	case keyRight, ctrlF:
		e.cursor = next
	case keyWordLeft:
		e.cursor = e.previousWord()
	case keyWordRight:
		e.cursor = e.nextWord()
	case keyHome, ctrlA:
		e.cursor = 0
	case keyEnd, ctrlE:
		e.cursor = len(e.line)
	case keyBackspace, ctrlH:
		e.erase(previous, e.cursor)
	case keyDelete, ctrlD:
		e.erase(e.cursor, next)
	case ctrlW:
		e.erase(e.previousWord(), e.cursor)
	case ctrlU:
		e.erase(0, e.cursor)
	case ctrlK:
		e.erase(e.cursor, len(e.line))
	default:
		r, _ := utf8.DecodeRuneInString(key)
		if r != utf8.RuneError && !unicode.IsControl(r) {
			e.line = slices.Insert(e.line, e.cursor, r)
			e.cursor++
		}
	}
}

func (e *lineEditor) erase(start, end int) {
	e.line = slices.Delete(e.line, start, end)
	e.cursor = start
}

func (e *lineEditor) previousWord() int {
	i := e.cursor
	for i > 0 && e.line[i-1] == ' ' {
		i--
	}
	for i > 0 && e.line[i-1] != ' ' {
		i--
	}
	return i
}

func (e *lineEditor) nextWord() int {
	i := e.cursor
	for i < len(e.line) && e.line[i] != ' ' {
		i++
	}
	for i < len(e.line) && e.line[i] == ' ' {
		i++
	}
	return i
}

// draw writes the whole line, then the part before the cursor again, which
// leaves the cursor in its place however the line wraps.
func (e *lineEditor) draw() {
	if e.secret {
		return
	}

	e.drawFromStart(ansi.EraseScreenBelow + e.prompt + string(e.line))
	if e.cursor < len(e.line) {
		e.drawFromStart(e.prompt + string(e.line[:e.cursor]))
	}
}

func (e *lineEditor) drawFromStart(s string) {
	toStart := "\r"
	if e.cursorRow > 0 {
		toStart += ansi.CursorUp(e.cursorRow)
	}
	e.write(toStart + s)
	e.cursorRow = e.lastRow(s)
}

// lastRow is where s ends. A full row keeps the cursor until more is written.
func (e *lineEditor) lastRow(s string) int {
	return (ansi.StringWidth(s) - 1) / e.width
}

func (e *lineEditor) finish() {
	e.cursor = len(e.line)
	e.draw()
	e.write("\r\n")
}

func (e *lineEditor) write(s string) {
	_, _ = io.WriteString(e.out, s) // the answer counts even if it cannot be shown
}
