//go:build unix

package e2e

import (
	"testing"

	"fhauth/session/testkit"
)

const (
	ctrlN = "\x0e"
	ctrlO = "\x0f"
	ctrlP = "\x10"

	leftArrow = "\x1b[D"
)

func openRequestScreen(t *testing.T, term *Terminal) {
	t.Helper()
	term.See(`› Demo`)
	term.Type(Enter)
	term.See(`POST http://127`)
	term.Type(Enter)
	term.See(`Lifetime`)
	term.Type(Enter)
	term.See(`enter in the path sends`)
}

func TestFromStartToATransferWithNoIDTyped(t *testing.T) {
	t.Parallel()
	term := Start(t, NewUser(t).Command("fhauth"), 80, 24, false)
	openRequestScreen(t, term)
	term.Type(Enter)

	for _, step := range []struct{ offer, question string }{
		{"Read a wallet's balance", "walletId"},
		{"List whom an account may pay", ""},
		{"Ask for consent to a payment", "operationType"},
		{"Prepare a transfer", ""},
		{"Execute a prepared transfer", ""},
		{"Read an order", ""},
	} {
		term.See(`200 OK(.|\n)*ctrl\+n → ` + step.offer)
		term.Type(ctrlN, Enter)
		if step.question != "" {
			term.See(`Which \{` + step.question)
			term.Type(Enter)
		}
		term.Type(Enter)
	}
	term.See(`/fintrans/wal-001/orders/(.|\n)*Response ─.*200 OK(.|\n)*"orderId"`)
}

func TestTheBodyIsEditedInTheUsersEditor(t *testing.T) {
	t.Parallel()
	cmd := NewUser(t).Command("fhauth")
	cmd.Env = append(cmd.Env, "VISUAL=", "EDITOR=sed -i.bak s/world/editor/", "TMPDIR="+t.TempDir())
	term := Start(t, cmd, 80, 24, true)
	openRequestScreen(t, term)

	term.Type(ctrlO)
	term.See(`List a customer's wallets`)
	term.Type("echo", Enter)
	term.See(`"hello": "world"`)
	runCommand(term, "external editor")
	term.See(`"hello": "editor"`)
	term.Type(Enter)
	testkit.Contains(t, term.See(`200 OK(.|\n)*"body": .*`), "editor")
}
