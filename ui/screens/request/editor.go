package request

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"fhauth/session/text"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// externalEdit has the user's own editor change a text, in a private file.
type externalEdit struct {
	text string

	in          io.Reader
	out, errOut io.Writer
}

func (s *Screen) editBody() screen.Msg {
	body := s.editor() // the session may be another by the time the editor ends
	edit := &externalEdit{text: body.Value()}
	return screen.RunProgram{Program: edit, Then: func(err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		s.middlePart = bodyPart
		s.answerFirst = false
		s.setFocus(pathPart) // so that enter sends
		return screen.Complain(body.Set(edit.text))
	}}
}

func (e *externalEdit) SetStdin(in io.Reader)   { e.in = in }
func (e *externalEdit) SetStdout(out io.Writer) { e.out = out }
func (e *externalEdit) SetStderr(out io.Writer) { e.errOut = out }

// Run leaves the file behind if it holds changes that cannot be taken over.
func (e *externalEdit) Run() error {
	path, err := writeTemporary(e.text)
	if err != nil {
		return fmt.Errorf("no file could be made for the editor: %w", err)
	}

	cmd := editorCommand(path)
	cmd.Stdin = e.in
	cmd.Stdout = e.out
	cmd.Stderr = e.errOut
	editorErr := cmd.Run()

	saved, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("the edited body cannot be read: %w", err)
	}
	edited := text.Decode(saved)
	if !strings.HasSuffix(e.text, "\n") {
		edited = strings.TrimSuffix(strings.TrimSuffix(edited, "\n"), "\r") // editors add one
	}

	switch {
	case editorErr != nil && edited != e.text:
		return fmt.Errorf("the editor failed (%w), so the body is as it was; your changes are in %s", editorErr, path)
	case editorErr != nil:
		_ = os.Remove(path)
		return fmt.Errorf("the editor failed (%w); check which editor your system is set to use", editorErr)
	case !widget.FitsEditor(edited):
		return fmt.Errorf("that is too much for the body's pane, so it is left in %s", path)
	}
	e.text = edited
	return os.Remove(path)
}

func writeTemporary(content string) (path string, err error) {
	file, err := os.CreateTemp("", "fhauth-body-*.json")
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(content)
	return file.Name(), cmp.Or(err, file.Close())
}

// editorCommand reads VISUAL and EDITOR as git does: as the start of a command line.
func editorCommand(path string) *exec.Cmd {
	ctx := context.Background() // the user ends it
	editor := strings.TrimSpace(cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR")))
	if _, err := exec.LookPath(editor); err == nil {
		return exec.CommandContext(ctx, editor, path) //nolint:gosec // the user's own choice
	}
	if runtime.GOOS != "windows" {
		return exec.CommandContext(ctx, "/bin/sh", "-c", cmp.Or(editor, "vi")+` "$1"`, "sh", path) //nolint:gosec // likewise
	}

	program, arguments, _ := strings.Cut(cmp.Or(editor, "notepad"), " ")
	if quoted, ok := strings.CutPrefix(editor, `"`); ok {
		program, arguments, _ = strings.Cut(quoted, `"`)
	}
	return exec.CommandContext(ctx, program, append(strings.Fields(arguments), path)...) //nolint:gosec // likewise
}
