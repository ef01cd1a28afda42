package code

import (
	_ "embed" // the templates
	"fmt"
	"go/format"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"fhauth/session/text"
)

// Language is one that a client can be written in: a row here, and a template.
type Language struct {
	Name     string // in the command
	Title    string
	FileName string
	Run      string // the command that runs the file

	aliases  []string
	template string
	quote    func(string) string
	block    string // the format of a string of several lines that needs no escapes

	format func([]byte) ([]byte, error) // if the template does not lay it out

	sendsOnlyASCII bool // in a header

	readsPKCS12, readsEncryptedKey bool
}

var (
	//go:embed templates/python.tmpl
	pythonTemplate string
	//go:embed templates/javascript.tmpl
	javaScriptTemplate string
	//go:embed templates/java.tmpl
	javaTemplate string
	//go:embed templates/go.tmpl
	goTemplate string
)

// Languages lists them. It is a function, so that other commands do not build it.
func Languages() []Language {
	return []Language{
		{
			Name:              "python",
			Title:             "Python",
			FileName:          "finhub_client.py",
			Run:               "python3 finhub_client.py",
			aliases:           []string{"py", "python3"},
			template:          pythonTemplate,
			quote:             quotePython,
			block:             `"""%s"""`,
			readsEncryptedKey: true,
		},
		{
			Name:              "javascript",
			Title:             "JavaScript",
			FileName:          "finhub-client.mjs",
			Run:               "node finhub-client.mjs",
			aliases:           []string{"js", "node"},
			template:          javaScriptTemplate,
			quote:             quoteInUTF16,
			block:             "`%s`",
			readsPKCS12:       true,
			readsEncryptedKey: true,
		},
		{
			Name:           "java",
			Title:          "Java",
			FileName:       "FinHubClient.java",
			Run:            "java -cp gson.jar FinHubClient.java",
			template:       javaTemplate,
			sendsOnlyASCII: true,
			quote:          quoteInUTF16,
			block:          "\"\"\"\n%s\"\"\"",
			readsPKCS12:    true,
		},
		{
			Name:     "go",
			Title:    "Go",
			FileName: "finhub_client.go",
			Run:      "go run finhub_client.go",
			aliases:  []string{"golang"},
			template: goTemplate,
			quote:    strconv.QuoteToASCII,
			format:   format.Source,
			block:    "`%s`",
		},
	}
}

// Names lists the languages as the command takes them.
func Names() (names []string) {
	for _, language := range Languages() {
		names = append(names, language.Name)
	}
	return names
}

// LanguageNamed finds a language, in any letter case.
func LanguageNamed(name string) (Language, error) {
	for _, language := range Languages() {
		if strings.EqualFold(language.Name, name) || slices.Contains(language.aliases, strings.ToLower(name)) {
			return language, nil
		}
	}
	return Language{}, fmt.Errorf("there is no client in %q; choose one of %s", name, strings.Join(Names(), ", "))
}

var packageName = text.Pattern(`^[A-Za-z_][\w-]*(?:\.[A-Za-z_][\w-]*)*$`)

// javaKeywords are those that could pass for a part of a package's name.
const javaKeywords = "abstract assert boolean break byte case catch char class const continue default do double else " +
	"enum extends false final finally float for goto if implements import instanceof int interface long native new null " +
	"package private protected public return short static super switch synchronized this throw throws transient true " +
	"try void volatile while _"

// checkPackage refuses a name that the language would not take. Only Go and Java write it into the code.
func (l Language) checkPackage(name string) error {
	isValid := packageName().MatchString(name)
	example := "finhub"
	switch l.Name {
	case "go":
		isValid = isValid && token.IsIdentifier(name) && name != "main" && name != "_"
	case "java":
		isKeyword := func(part string) bool { return slices.Contains(strings.Fields(javaKeywords), part) }
		isValid = isValid && !strings.Contains(name, "-") && !slices.ContainsFunc(strings.Split(name, "."), isKeyword)
		example = "com.example.finhub"
	}

	if !isValid {
		return fmt.Errorf("%q is no name for a library in %s; give one such as %s", name, l.Title, example)
	}
	return nil
}

// literal writes text as a string, over several lines where that needs no escapes in any of the languages.
func (l Language) literal(s string) string {
	needsEscape := func(r rune) bool { return (r < ' ' && r != '\n') || r > '~' || strings.ContainsRune("\\`$", r) }
	isLaidOut := strings.Contains(s, "\n") && strings.ContainsAny(s[:1], "{[")
	wouldBeMisread := strings.Contains(s+`"""`, `""""`) || strings.Contains(s, `"""`) || strings.Contains(s+"\n", " \n")
	if isLaidOut && !wouldBeMisread && !strings.ContainsFunc(s, needsEscape) {
		return fmt.Sprintf(l.block, s)
	}
	return l.quote(s)
}

// quotePython takes the quotes that need fewer escapes, as Python's formatters do.
func quotePython(s string) string {
	quoted := strconv.QuoteToASCII(s) // Python reads each of Go's escapes alike
	if strings.Count(s, `"`) <= strings.Count(s, "'") {
		return quoted
	}
	swap := strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "'", `\'`)
	return "'" + swap.Replace(quoted[1:len(quoted)-1]) + "'"
}

// quoteInUTF16 suits Java and JavaScript. Java undoes \u before it reads the string, so a line
// break or a quote must not be written that way.
func quoteInUTF16(s string) string {
	var out strings.Builder
	for _, unit := range utf16.Encode([]rune(s)) {
		switch {
		case unit == '"' || unit == '\\':
			fmt.Fprintf(&out, `\%c`, unit)
		case unit == '\n':
			out.WriteString(`\n`)
		case unit == '\r':
			out.WriteString(`\r`)
		case unit < ' ' || unit > '~':
			fmt.Fprintf(&out, `\u%04x`, unit)
		default:
			out.WriteRune(rune(unit))
		}
	}
	return `"` + out.String() + `"`
}
