package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"fhauth/flows/catalogue"
	"fhauth/flows/code"
)

func (c *commandLine) code() *cobra.Command {
	var o draftOptions
	var library string
	cmd := &cobra.Command{
		Use:   "code LANGUAGE [METHOD] [PATH]",
		Short: "Write a client in Python, JavaScript, Java or Go",
		Long: `Prints one source file: a FinHubClient that signs in, sends the required headers and
refreshes, and a main part that makes this request. It needs no sign-in. The settings given
now become the client's defaults; it reads secrets from the same variables as fhauth.`,
		Example: `  fhauth code python --env integration --tenant 1234567 > finhub_client.py
  fhauth code java POST /api/v2/demo/echo -d @body.json --env demo > FinHubClient.java
  fhauth code go --package finhub --env production > finhub/client.go`,
		Args:              codeArgs,
		ValidArgsFunction: completeCode,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("package") {
				return c.runCodePackage(cmd, args, library)
			}
			return c.runCode(cmd, args, o)
		},
	}
	o.addDraftFlags(cmd)
	cmd.Flags().StringVar(&library, "package", "", "write only the library, as the package of this `name`")
	return cmd
}

func codeArgs(cmd *cobra.Command, args []string) error {
	switch len(args) {
	case 0:
		return errors.New("the language is missing; choose one of " + strings.Join(code.Names(), ", "))
	case 1:
		return nil
	}
	return requestArgs(cmd, args[1:])
}

func completeCode(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return code.Names(), cobra.ShellCompDirectiveNoFileComp
	}
	return completeRequest(cmd, args[1:], typed)
}

func (c *commandLine) runCode(cmd *cobra.Command, args []string, o draftOptions) error {
	language, err := code.LanguageNamed(args[0])
	if err != nil {
		return err
	}
	t, err := openTarget(cmd)
	if err != nil {
		return err
	}

	request := args[1:]
	if len(request) == 0 {
		request = []string{catalogue.FirstCall().Path}
	}
	draft, err := o.draft(request)
	if err != nil {
		return err
	}

	client, err := code.Write(language, t.profile, draft)
	if err != nil {
		return suggestParameters(err)
	}

	c.printClient(client)
	if c.log.terminal {
		c.log.say("Save it, set " + strings.Join(client.Secrets, " and ") + ", and run: " + language.Run)
		c.log.say("Then see how it holds up: " + client.Drill)
	}
	return nil
}

func (c *commandLine) runCodePackage(cmd *cobra.Command, args []string, name string) error {
	language, err := code.LanguageNamed(args[0])
	if err != nil {
		return err
	}
	if len(args) > 1 || cmd.Flags().Changed("data") || cmd.Flags().Changed("header") {
		return errors.New("a library makes no request of its own; leave the request out, or leave out --package")
	}
	t, err := openTarget(cmd)
	if err != nil {
		return err
	}

	client, err := code.WritePackage(language, t.profile, name)
	if err != nil {
		return err
	}
	c.printClient(client)
	return nil
}

func (c *commandLine) printClient(client code.Client) {
	c.out.raw(client.Source)
	for _, note := range client.Notes {
		c.log.warn(note)
	}
}
