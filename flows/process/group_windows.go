package process

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// setApart leaves the command in the console's group, where ctrl+c reaches it and its children.
func setApart(*exec.Cmd) {}

// ask has nothing to do: Windows has no signal to send, and the console has told the command.
func (group) ask(os.Signal) {}

// isAlive knows only of the command itself. Windows answers the probe in one way for a process
// that has been waited for, and in another for one that has not.
func (g group) isAlive() bool { return errors.Is(g.leader.Signal(syscall.Signal(0)), syscall.EWINDOWS) }

func (g group) kill() {
	id := strconv.Itoa(g.leader.Pid)
	_ = exec.CommandContext(context.Background(), "taskkill", "/T", "/F", "/PID", id).Run() //nolint:gosec // a number
	_ = g.leader.Kill()
}
