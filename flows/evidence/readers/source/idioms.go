package source

import (
	"regexp"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers/source/loose"
	"fhauth/session/text"
)

// What programs do to a request without naming a header.

const (
	jsonMediaType = "application/json"
	formMediaType = "application/x-www-form-urlencoded"
)

var (
	// Calls and options that write a body as JSON and say so in Content-Type.
	sendsJSON = text.Pattern(`(?i)JsonContent|AsJson|JsonBody|APPLICATION_JSON|` +
		`(?:ContentType|DataFormat|RequestOptions)[.:]+JSON`)
	// Libraries that choose a Content-Type themselves.
	choosesType = text.Pattern(`(?i)^axios|resttemplate|HttpEntity|bodyValue|^Http::|superagent|\.SetBody$|\.ajax$`)
	writesJSON  = text.Pattern(`(?i)dumps|stringify|json_encode|to-?_?json|serializ`)
	writesForm  = text.Pattern(`(?i)URLSearchParams|FormUrlEncoded|FormBody|url\.Values|http_build_query|form_params|` +
		`urlencode$|qs\.stringify|querystring\.stringify|set_form_data|UrlEncodedForm|asForm$`)

	// Calls that make one object out of others, or out of variables.
	mergesObjects = text.Pattern(`(?i)(?:assign|merge|extend|^compact|^dict|putAll)$`)

	// Code that adds headers where the reader cannot follow.
	addsHeaders = text.LazyKeywords("intercept", "DelegatingHandler", "middleware", "beforeRequest",
		"authenticator", "AuthBase", "AddHttpMessageHandler", "ExchangeFilter", "RoundTrip")
	// Names that need no definition in the text: libraries, and words of a language.
	needsNoDefinition = text.Pattern(`^(?:[A-Z][a-z]\w*(?:-\w+)?|requests|httpx|aiohttp|urllib\d?|axios|` +
		`got|fetch|https?|request|unirest|reqwest|superagent|ky|curl_\w+|echo|print|jQuery|)$`)
)

// idioms is what the statements of one request mention.
type idioms struct {
	words, keys     []string
	mediaType       string
	setsCredentials bool // as a browser's "Copy as fetch" does
}

func idiomsOf(statements []*loose.Statement) idioms {
	var found idioms
	for _, s := range statements {
		found.words = append(found.words, s.Words...)
		eachEntry(s.Entries, func(e loose.Entry) {
			if !e.Call || len(e.Children) > 0 {
				found.keys = append(found.keys, loose.LastName(e.Name))
			}

			isType := strings.HasPrefix(e.Value, "application/") || strings.HasPrefix(e.Value, "text/plain")
			mayBeOfBody := e.Name == "" || e.Name == "mediaType" || s.Plain
			if e.IsText && isType && mayBeOfBody {
				found.mediaType = e.Value
			}
			if e.Name == "credentials" && e.QuotedName {
				found.setsCredentials = true
			}
		})
	}
	return found
}

func (i idioms) hasKey(key string) bool   { return slices.Contains(i.keys, key) }
func (i idioms) hasWord(word string) bool { return slices.Contains(i.words, word) }

func (i idioms) uses(pattern *regexp.Regexp) bool {
	return slices.ContainsFunc(i.words, pattern.MatchString)
}

// sendsDictionaryAsForm reports a library that, given a dictionary, sends a form.
func (i idioms) sendsDictionaryAsForm(client capture.Client) bool {
	isPythonData := client == capture.Python && i.hasKey("data")
	return isPythonData || client == capture.PowerShell || i.hasKey("curlopt_postfields")
}

// isCopiedFromBrowser reports the code in which developer tools write out the browser's own session.
func (i idioms) isCopiedFromBrowser(client capture.Client) bool {
	setsSession := client == capture.PowerShell && i.hasWord("-UseBasicParsing") && i.hasWord("$session.UserAgent")
	return i.setsCredentials || setsSession
}

// readIdioms settles how the body is written, and the Content-Type that comes of it.
func (x *exchange) readIdioms(statements []*loose.Statement, client capture.Client) {
	code := idiomsOf(statements)

	hasOnlyFields := len(x.fields) > 0 && x.body == ""
	isDictionary := hasOnlyFields && !code.uses(writesJSON()) && !hasBodyInText(statements)
	namesForm := code.uses(writesForm()) || code.hasKey("form_params")
	becomesForm := isDictionary && x.allFields && code.sendsDictionaryAsForm(client)
	x.isFormBody = x.isFormBody || namesForm || becomesForm
	x.allFields = x.allFields && !code.uses(mergesObjects())

	isNodeObject := client == capture.Node && isDictionary
	switch {
	case code.mediaType != "":
		x.addHeaderIfAbsent("Content-Type", code.mediaType)
	case x.isFormBody:
		x.implyHeader("Content-Type", formMediaType)
	case code.hasKey("json") || code.uses(sendsJSON()):
		x.implyHeader("Content-Type", jsonMediaType)
	case x.method != "GET" && (isNodeObject || code.uses(choosesType())):
		x.implyHeader("Content-Type", capture.Unknown)
	}

	x.sanitised = x.sanitised || code.isCopiedFromBrowser(client)
	x.asSent = code.hasWord("curl_init") // PHP's curl sends no User-Agent of its own
}

func hasBodyInText(statements []*loose.Statement) (found bool) {
	for _, s := range statements {
		eachEntry(s.Entries, func(e loose.Entry) {
			hasField := slices.ContainsFunc(e.Children, func(c loose.Entry) bool { return fieldNamed(c.Name) != "" })
			found = found || (e.IsText && hasField)
		})
	}
	return found
}

func isHook(word string) bool {
	last := loose.LastName(word)
	return addsHeaders().In(word) || strings.HasSuffix(last, "hooks") || strings.HasSuffix(last, "createclient")
}

// showsAllHeaders reports that nothing can add a header to the request unseen.
func (t *trace) showsAllHeaders(statements []*loose.Statement) bool {
	if t.Elided || t.TooDeep || t.isHooked || t.isHandedOn(statements) {
		return false
	}

	complete := true
	namesHeaders := false
	for _, s := range statements {
		eachEntry(s.Entries, func(e loose.Entry) {
			complete = complete && !t.hidesHeaders(e)
			namesHeaders = namesHeaders || isHeaderName(e.Name)
		})
	}

	// With no header in sight, only a library's own function is known to add none.
	callee := firstCall(t.anchor.Entries)
	receiver, _, isMethod := strings.Cut(callee, ".")
	if !namesHeaders && !slices.Contains([]string{"requests", "httpx", "axios", "fetch"}, receiver) {
		return false
	}
	return complete && (t.isDefined(callee) || (!isMethod && t.anchor.Assigns && !isLocalName(callee)))
}

// isHandedOn reports a call such as authorise(request), which may change what it is given.
func (t *trace) isHandedOn(statements []*loose.Statement) bool {
	assigned := map[string]bool{}
	for _, s := range statements {
		assigned[s.Subject] = assigned[s.Subject] || s.Assigns
	}
	isTraced := func(argument loose.Entry) bool { return assigned[strings.TrimPrefix(argument.Raw, "$")] }

	for _, s := range t.Code {
		_, isAnchor := t.addresses[s.Index]
		isOutside := !t.linked[s.Index] && !isAnchor && s.Function == t.anchor.Function
		if !isOutside || s.Declares {
			continue
		}

		isGiven := false
		eachEntry(s.Entries, func(call loose.Entry) {
			onlyUses := call.Name == "" || strings.HasPrefix(call.Name, "curl_")
			if call.Call && !onlyUses && slices.ContainsFunc(call.Children, isTraced) {
				isGiven = isGiven || !sending().MatchString(call.Name)
			}
		})
		if isGiven && !printsOnly(s) {
			return true
		}
	}
	return false
}

func isLocalName(name string) bool { return name != "" && (name[0] >= 'a' || name[0] == '_') }

func firstCall(entries []loose.Entry) (name string) {
	eachEntry(entries, func(e loose.Entry) {
		if name == "" && e.Call {
			name = e.Name
		}
	})
	return name
}

// isDefined reports a name that is a library's, or whose making the text shows.
func (t *trace) isDefined(name string) bool {
	root := loose.RootOf(name)
	i := slices.IndexFunc(t.about[root], func(s *loose.Statement) bool { return s.Assigns })
	if i < 0 {
		return len(t.functions[root]) > 0 || needsNoDefinition().MatchString(root)
	}

	// It may be no more than the result of something that is not shown.
	definition := t.about[root][i]
	maker := firstCall(definition.Entries)
	isForeign := isLocalName(maker) && !strings.ContainsAny(maker, ".:") && len(t.functions[maker]) == 0 &&
		!slices.Contains([]string{"require", "dict", "array", "curl_init", "make", "mapOf"}, maker)
	isAlias := maker == "" && !definition.Plain && len(definition.Entries) == 1 && definition.Entries[0].Raw != ""
	return !isForeign && !isAlias
}

// hidesHeaders reports an entry through which headers may come that the text does not show.
func (t *trace) hidesHeaders(e loose.Entry) bool {
	switch {
	case e.Spread:
		return e.Raw == "" || !t.isDefined(e.Raw)
	case e.Name == capture.Unknown, e.Name == "auth", e.Name == "-Authentication":
		return true
	case e.Call && isListName(e.Name) && hasVariableName(e.Children):
		return true // as in a loop
	case e.Call && mayTakeHeaders(e.Name):
		return slices.ContainsFunc(e.Children, func(argument loose.Entry) bool {
			isUnnamed := argument.Name == "" && !argument.IsText
			mayHoldHeaders := isListName(e.Name) || optionsName().MatchString(argument.Raw)
			return isUnnamed && mayHoldHeaders && t.isForeign(argument)
		})
	case isListName(e.Name) && !e.IsText:
		isShorthand := e.Raw == e.Name
		return t.isForeign(e) || (isShorthand && !t.isDefined(e.Name))
	}
	return false
}

// hasVariableName reports the arguments of a call that sets a header whose name is a variable.
func hasVariableName(arguments []loose.Entry) bool {
	if len(arguments) != 2 {
		return false
	}
	first := arguments[0]
	return first.Name == "" && first.Raw != "" && !first.IsText
}

func mayTakeHeaders(callee string) bool {
	return isListName(callee) || methodInName(callee) != "" || callee == "fetch"
}

var (
	optionsName     = text.Pattern(`(?i)header|opt|config|cfg|init|entity`)
	emptyCollection = text.Pattern(`^(?:\w*\.)?(?:(?:Http)?Headers?|\w+HeaderValue|dict|array|make|curl_slist_append)$`)
)

// isForeign reports a value that is a variable or a call which the text does not define.
func (t *trace) isForeign(e loose.Entry) bool {
	if e.Raw != "" {
		return !t.isDefined(e.Raw) || len(t.about[loose.RootOf(e.Raw)]) == 0
	}
	callee := firstCall(e.Children[:min(1, len(e.Children))])
	if mergesObjects().MatchString(callee) && slices.ContainsFunc(e.Children[0].Children, t.isForeign) {
		return true
	}

	isLiteral := false
	eachEntry(e.Children, func(inner loose.Entry) { isLiteral = isLiteral || isHeaderName(inner.Name) })
	isEmptyCollection := emptyCollection().MatchString(callee)
	return callee != "" && !isLiteral && !isEmptyCollection && len(t.functions[loose.RootOf(callee)]) == 0
}
