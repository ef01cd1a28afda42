//go:build !windows

package process

import (
	"os"
	"os/exec"
	"syscall"
)

// setApart gives the command a session, and with it a group. A mere group would be in the
// terminal's background, and be stopped when it read from there. In a session of its own the
// command can use a terminal that it is handed, though it cannot open /dev/tty.
func setApart(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

func (g group) ask(request os.Signal) {
	if number, ok := request.(syscall.Signal); ok {
		_ = g.send(number) // the group may have ended
	}
}

func (g group) isAlive() bool { return g.send(0) == nil }
func (g group) kill()         { _ = g.send(syscall.SIGKILL) }

func (g group) send(number syscall.Signal) error { return syscall.Kill(-g.leader.Pid, number) }
