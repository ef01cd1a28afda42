package cli

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (c *commandLine) endpoints() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "endpoints [WORD...]",
		Short: "List the API's endpoints",
		Long: `Lists the endpoints that have all the words, the best match first, and shows
a single one in full. It searches titles, paths and the fields of bodies.
It needs no sign-in, and opens no connection.`,
		Example: `  fhauth endpoints
  fhauth endpoints send money
  fhauth endpoints --openapi openapi.yaml --json`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, words []string) error {
			return c.runEndpoints(cmd, words, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// openCatalogue gives that of the environment in use, if there is one.
func openCatalogue(cmd *cobra.Command) (*catalogue.Catalogue, error) {
	settings, err := loadSettings(cmd)
	if err != nil {
		return nil, err
	}

	profile, err := settings.Find(cmp.Or(settings.Env, settings.Recent.Environment))
	if err != nil && settings.Env == "" {
		profile, err = settings.Find("integration") // any of FinHub's own has the same
	}
	if err != nil {
		return nil, err
	}
	profile = settings.Resolve(profile, settings.Recent.Last(profile.Name), settings.Overrides)
	return catalogue.For(profile)
}

// fitToOpenAPI applies what the profile's OpenAPI file, if it has one, says of a draft's endpoint.
func (c *commandLine) fitToOpenAPI(profile flows.Profile, draft flows.Draft) (flows.Draft, error) {
	if profile.OpenAPI == "" {
		return draft, nil
	}
	all, err := catalogue.For(profile)
	if err != nil {
		c.log.warn(err.Error()) // the request can go without it
	}

	draft, warning, err := all.Fit(draft)
	if warning != "" {
		c.log.warn(warning)
	}
	return draft, err
}

func (c *commandLine) runEndpoints(cmd *cobra.Command, words []string, asJSON bool) error {
	all, err := openCatalogue(cmd)
	if err != nil {
		return err
	}
	for _, warning := range all.Warnings() {
		c.log.warn(warning)
	}
	found := all.Search(words...)

	switch {
	case asJSON:
		return c.out.json(struct {
			Endpoints []catalogue.Endpoint `json:"endpoints"`
			NotRead   []string             `json:"not_read,omitempty"`
		}{append([]catalogue.Endpoint{}, found...), all.NotRead})
	case len(found) == 0:
		return problem{errors.New("no endpoint has all of those words; try fewer, or none for the whole list. " +
			"To sign in or out, use fhauth login and fhauth logout")}
	case len(found) == 1:
		c.out.lines(widget.Endpoint(c.out.th, &found[0], c.out.width)...)
	default:
		c.printEndpoints(found, len(words) == 0)
	}
	return nil
}

// printEndpoints keeps each on one line for a pipe, so that grep finds it whole.
func (c *commandLine) printEndpoints(endpoints []catalogue.Endpoint, byGroup bool) {
	th := c.out.th
	var lines []string
	for i, e := range endpoints {
		if byGroup && (i == 0 || e.Group != endpoints[i-1].Group) {
			if i > 0 {
				lines = append(lines, "")
			}
			lines = append(lines, th.Title.Render(text.Visible(e.Group)))
		}

		method := "  " + widget.Pad(widget.Method(th, e.Method)+" ", widget.MethodWidth)
		summary := text.Visible(e.Summary)
		if c.out.terminal {
			lines = append(lines, widget.Hang(method, th.Text, e.Path, c.out.width)...)
			lines = append(lines, widget.Hang(widget.Pad("", 2+widget.MethodWidth), th.Faint, summary, c.out.width)...)
		} else {
			lines = append(lines, method+text.Visible(e.Path)+"  "+summary)
		}
	}
	c.out.lines(lines...)
}

// completeRequest offers the methods, and the paths that go with the one given.
func completeRequest(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	const directive = cobra.ShellCompDirectiveNoFileComp
	method, _ := cmd.Flags().GetString("request")

	var offers []cobra.Completion
	switch {
	case len(args) == 0:
		offers = slices.Clone(transport.Methods)
	case len(args) == 1 && !strings.Contains(args[0], "/"):
		method = args[0]
	default:
		return nil, directive
	}

	all, err := openCatalogue(cmd)
	if err != nil {
		return offers, directive
	}
	offered := map[string]bool{}
	for _, e := range all.Endpoints {
		fitsMethod := method == "" || strings.EqualFold(method, e.Method)
		if fitsMethod && strings.HasPrefix(e.Path, typed) && !offered[e.Path] {
			offered[e.Path] = true
			offers = append(offers, cobra.CompletionWithDesc(text.Visible(e.Path), text.Visible(e.Summary)))
		}
	}
	return offers, directive
}
