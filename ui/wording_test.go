package ui_test

import (
	"go/scanner"
	gotoken "go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"fhauth/session/testkit"
	"fhauth/session/text"
	"fhauth/ui/uitest"
)

// notForTheExplorer have text for a shell, for a customer's own client, or from before the explorer starts.
var notForTheExplorer = []string{
	"ui/cli/", "ui/e2e/", "ui/uitest/", "flows/code/", "flows/curl", "flows/evidence/", "flows/drill/",
	"flows/watch/guard.go", "flows/diagnose/clientfix.go", "flows/diagnose/sample.go", "session/store/dirs.go", "_test.go",
}

func stringsIn(t *testing.T, path string) (literals []string) {
	t.Helper()
	source := []byte(testkit.Read(t, path))
	var s scanner.Scanner
	s.Init(gotoken.NewFileSet().AddFile(path, -1, len(source)), source, nil, 0)
	for _, kind, literal := s.Scan(); kind != gotoken.EOF; _, kind, literal = s.Scan() {
		if value, err := strconv.Unquote(literal); kind == gotoken.STRING && err == nil {
			literals = append(literals, value)
		}
	}
	return literals
}

func TestNoMessageForTheExplorerNamesAFlagOrAVariable(t *testing.T) {
	flagOrVariable := regexp.MustCompile(`(^|\s)--[a-z]|FHAUTH_[A-Z]|(HTTPS?|NO)_PROXY`)
	checked := 0
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		isLeftOut := func(part string) bool { return strings.Contains(filepath.ToSlash(path), part) }
		if err != nil || filepath.Ext(path) != ".go" || slices.ContainsFunc(notForTheExplorer, isLeftOut) {
			return err
		}
		for _, literal := range stringsIn(t, path) {
			isProse := strings.Count(literal, " ") > 1 && !strings.HasPrefix(literal, "FHAUTH_STORE is %q")
			if isProse && flagOrVariable.MatchString(text.WithoutFlagHints(literal)) {
				t.Errorf("%s: %q", path, literal)
			}
			checked++
		}
		return nil
	})
	testkit.Must(t, err)
	testkit.Equal(t, "the source was found", checked > 1000, true)
}

func TestFlagHintsAreLeftOutOnTheScreen(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Resize(200, 60)
	d.Form().CertKey = "client.key"
	d.Press("enter")
	d.Shows("give that too.")

	d.Form().CertKey = ""
	d.Form().Proxy = testkit.ClosedPort()
	d.Press("enter")
	d.Shows("Check the proxy's address and credentials, or exempt")
}
