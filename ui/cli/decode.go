package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/widget"
)

// decodeJSON is the output of `decode --json`.
type decodeJSON struct {
	Header    token.Object       `json:"header"`
	Inner     []token.Object     `json:"inner_headers,omitempty"` // of a nested token, from the outside in
	Claims    token.Object       `json:"claims"`
	Payload   string             `json:"payload,omitempty"` // where it is no JSON object
	Signature token.Signature    `json:"signature"`
	ExpiresAt *time.Time         `json:"expires_at"`
	Findings  []diagnose.Finding `json:"findings"`
}

func newDecodeJSON(t token.Token, verdict token.Verdict, findings []diagnose.Finding) decodeJSON {
	result := decodeJSON{
		Header:    t.Header,
		Inner:     innerHeaders(t),
		Claims:    t.Claims,
		Signature: verdict.Signature,
		ExpiresAt: diagnose.JSONTime(t.Claims.Time("exp")),
		Findings:  findings,
	}
	if t.Claims == nil {
		result.Payload = t.Payload
	}
	return result
}

func innerHeaders(t token.Token) (headers []token.Object) {
	for inner := t.Inner; inner != nil; inner = inner.Inner {
		headers = append(headers, inner.Header)
	}
	return headers
}

func (c *commandLine) decode() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "decode [TOKEN|FILE|-]",
		Short: "Show a token's header, claims and times, offline",
		Long: `Finds the token in whatever is given (a header line, a sign-in reply, a wrapped
mail) and explains it. It opens no connection. It exits with 1 if there is no token,
or if a key is given and the signature is not valid; an expired token exits with 0.`,
		Example: `  fhauth token | fhauth decode
  fhauth decode reply.json --json | jq .claims
  fhauth decode token.txt --key jwks.json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.runDecode(cmd, args, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	addDiagnoseFlags(cmd)
	return cmd
}

func (c *commandLine) runDecode(cmd *cobra.Command, args []string, asJSON bool) error {
	options, err := diagnoseOptions(cmd)
	if err != nil {
		return err
	}
	t, err := c.findToken(cmd, args)
	if err != nil {
		return err
	}

	verdict := t.Verify(options.Keys)
	findings := diagnose.Token(t, options)
	if asJSON {
		if err := c.out.json(newDecodeJSON(t, verdict, findings)); err != nil {
			return err
		}
	} else {
		c.printToken(t, verdict, findings, options.AsOf().Local())
	}

	if options.Keys != nil && verdict.Signature != token.Valid {
		return errFound
	}
	return nil
}

func (c *commandLine) findToken(cmd *cobra.Command, args []string) (token.Token, error) {
	in, _, err := c.openInput(cmd, args)
	if err != nil {
		return token.Token{}, err
	}
	defer in.Close()

	// There is room for the largest token, in UTF-16, with some text around it.
	data, err := text.ReadAll(in, 4*token.MaxSize)
	truncated := errors.Is(err, text.ErrTooLong)
	if err != nil && !truncated {
		return token.Token{}, text.FileError("input", strings.Join(args, " "), err)
	}

	content := text.Decode(data)
	if strings.TrimSpace(content) == "" {
		return token.Token{}, problem{fmt.Errorf("the input is empty: %w", token.ErrNotFound)}
	}

	t, err := token.Find(content)
	if truncated && errors.Is(err, token.ErrNotFound) {
		err = errors.New("the input's start holds no token within the limit of 1 MiB; for a log, use fhauth diagnose")
	}
	if err != nil {
		return t, problem{err}
	}
	return t, nil
}

// openInput opens a file or standard input, or takes the arguments themselves
// for the text, which the shell has split if it was not quoted.
func (c *commandLine) openInput(cmd *cobra.Command, args []string) (in io.ReadCloser, size int64, err error) {
	given := strings.Join(args, " ")
	if len(args) > 0 && given != "-" {
		return diagnose.Open(given, given)
	}

	if canPrompt() {
		c.log.say("Paste it, then press ctrl+d on an empty line. (" + cmd.CommandPath() + " --help has examples.)")
		return os.Stdin, 0, nil
	}
	if info, err := os.Stdin.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	return os.Stdin, size, nil
}

func (c *commandLine) printToken(t token.Token, verdict token.Verdict, findings []diagnose.Finding, now time.Time) {
	th := c.out.th
	lines := []string{th.Strong.Render("Token "+token.Fingerprint(t.Raw)) + "  " + widget.Signature(th, t, verdict)}

	header := widget.Rows(t.Header)
	claims := widget.Rows(t.Claims)
	innerRows := widget.Rows(slices.Concat(innerHeaders(t)...))
	nameWidth, valueWidth := widget.Columns(slices.Concat(header, innerRows, claims))
	section := func(title string, rows []widget.Row) {
		if len(rows) > 0 {
			lines = append(lines, "", th.Strong.Render(title))
		}
		for _, row := range rows {
			lines = append(lines, "  "+row.View(th, now, nameWidth, valueWidth))
		}
	}
	section("Header", header)
	for _, inner := range innerHeaders(t) {
		section("Inner token's header", widget.Rows(inner))
	}
	section("Claims", claims)

	if t.Claims == nil && t.Payload != "" {
		lines = append(lines, "", th.Strong.Render("Payload"), "  "+text.Visible(t.Payload))
	}
	if len(findings) > 0 {
		lines = append(lines, "")
		lines = append(lines, widget.Findings(th, findings, c.out.width)...)
	}
	c.out.lines(lines...)
}
