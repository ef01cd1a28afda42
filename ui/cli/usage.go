package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The shared flags, by what they are for. Every command accepts them all, so that one set
// of flags serves a whole script.
const (
	signInFlags = "sign-in tenant username account-type grant-type customer-id organization-id user-id tenant-key " +
		"forwarded-for"
	connectionFlags = "base-url cert cert-key cacert proxy timeout insecure"
)

// sharedFlagsOf names those that a command's help shows, since it has a use for them.
func sharedFlagsOf(cmd *cobra.Command) (names []string) {
	var used string
	switch cmd.Name() {
	case "fhauth":
		used = "env openapi " + signInFlags + " " + connectionFlags
	case "login":
		used = "env " + signInFlags + " " + connectionFlags
	case "code":
		used = "env " + signInFlags + " " + strings.TrimSuffix(connectionFlags, " insecure")
	case "request", "headers":
		used = "env forwarded-for " + connectionFlags
	case "token", "refresh", "logout", "check":
		used = "env " + connectionFlags
	case "watch":
		used = "env tenant " + connectionFlags
	case "decode", "diagnose":
		used = "env tenant"
	case "endpoints":
		used = "env openapi"
	case "status":
		used = "env"
	}
	return strings.Fields(used)
}

// judgingUsage is what a shared flag means to a command that judges someone else's client, or "".
func judgingUsage(cmd *cobra.Command, flag string) string {
	isJudge := slices.Contains([]string{"decode", "diagnose", "watch"}, cmd.Name())
	switch {
	case isJudge && flag == "tenant":
		return "the tenant's `ID` to expect"
	case cmd.Name() == "watch" && flag == "env":
		return "the environment's `name` (default: a demo server)"
	case isJudge && flag == "env":
		return "the `name` of the environment whose rules apply"
	}
	return ""
}

type flagGroup struct {
	title string
	flags *pflag.FlagSet
}

func flagGroupsOf(cmd *cobra.Command) []flagGroup {
	newGroup := func(title string) flagGroup {
		flags := pflag.NewFlagSet(title, pflag.ContinueOnError)
		flags.SortFlags = false
		return flagGroup{title, flags}
	}
	general := newGroup("Flags")
	signIn := newGroup("Sign-in flags")
	connection := newGroup("Connection flags")

	shared := sharedFlagsOf(cmd)
	signsIn := slices.Contains(shared, "username")
	for _, name := range shared {
		flag := *cmd.Root().PersistentFlags().Lookup(name)
		flag.Usage = cmp.Or(judgingUsage(cmd, name), flag.Usage)
		switch {
		case slices.Contains(strings.Fields(connectionFlags), name):
			connection.flags.AddFlag(&flag)
		case signsIn && slices.Contains(strings.Fields(signInFlags), name):
			signIn.flags.AddFlag(&flag)
		default:
			general.flags.AddFlag(&flag)
		}
	}
	cmd.LocalNonPersistentFlags().VisitAll(general.flags.AddFlag)
	return []flagGroup{general, signIn, connection}
}

func (c *commandLine) printUsage(cmd *cobra.Command) error {
	const usualWidth = 100

	var sections []string
	add := func(title, content string) {
		if content != "" {
			sections = append(sections, title+":\n"+strings.TrimRight(content, "\n")+"\n")
		}
	}

	usage := "  " + cmd.UseLine()
	var commands strings.Builder
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			fmt.Fprintf(&commands, "  %-*s %s\n", sub.NamePadding(), sub.Name(), sub.Short)
		}
	}
	if commands.Len() > 0 {
		usage += "\n  " + cmd.CommandPath() + " COMMAND [--help]"
	}

	add("Usage", usage)
	add("Examples", cmd.Example)
	add("Commands", commands.String())
	for _, group := range flagGroupsOf(cmd) {
		add(group.title, group.flags.FlagUsagesWrapped(cmp.Or(c.out.width, usualWidth)))
	}

	_, err := fmt.Fprint(cmd.OutOrStderr(), strings.Join(sections, "\n"))
	return err
}
