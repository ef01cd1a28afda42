package crosscheck

import (
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// maxLooked is how much of a line is matched against the patterns.
const maxLooked = 1000

var (
	sourceCode = text.Pattern(`^\s*(?:[})\]]\s*)?(?:` +
		`(?:if|elif|else if|while|switch|for|catch)\s*\(|(?:if|elif|while|except|case|def|class|else)\b.*[:{]\s*$|` +
		`(?:import|using|const|let|var|val|final|throw|raise|return|assert|func|function|public|private|static|` +
		`export|rescue|when|await) [\w$({"'\[]|from \S+ import |@\w+\(|\.\w+\(|\|\||&&|` +
		`(?:[\w<>\[\]]+ )?[\w$.\[\]]+ (?::=|=|\+=) (?:[^<].*)?[(\[{;]|(?:print|console\.\w+|log(?:ger)?\.\w+|expect|pm\.\w+)\()|` +
		`^\s*[A-Z_\d]+: ['"].*,$|\);\s*$| ===? | !==? `)
	// A failed assertion shows values, and a sentence may start with a keyword.
	onlyLooksLikeCode = text.Pattern(`^E  |^FAILED |\b[45]\d\d [!=]==? \d|^[^f\W]\w+(?: [\w-]+:?){3,}\.?$`)
	codeComment       = text.Pattern(`^\s*(?://|/\*| \* )`)
	docstring         = text.Pattern(`^\s*"""`)
	stackFrame        = text.Pattern(`^\s*(?:at \S+.*[()\d]\s*\{?$|at \S+\(.*\)|` +
		`File ".*", line \d+|#\d+ [/{\[A-Z]|from \S+:\d+:in )`)
	thrown = text.Pattern(`(?:Error|Exception)(?:\$\w+)?: \S`)

	// curl tries each address in turn, and says so when it was told not to verify.
	benignRemark = text.Pattern(`continuing anyway|\* +(?:[Ii]mmediate )?connect (?:to \S+ port \d+ .*failed|fail for)|` +
		`\[read\] I/O error: Read timed out|^\W*(?i:keep-alive|access-control-[\w-]+): |` +
		`^\s*(?:\$ )?curl\s+-|^\s*--[a-z]`)

	passedTest = text.Pattern(`^\s*(?:[✔✓√] |--- PASS: |=== (?:RUN|CONT|PAUSE) |ok \d+ |PASS(?:ED)? |` +
		`Passed \S|\[\+\] .*\dm?s)|` +
		`(?:::| > )\S.* PASSED\b|\.\.\. ok$|[|+'├└][-─ ].* (?:\[OK\]|✔)$|^\s*<testcase [^<]*/>\s*$`)
	mayBePassedTest = text.LazyKeywords("✔", "✓", "√", "pass", "=== ", "ok ", " ok", "[ok]", "[+]", "<testcase")

	manualHeading = text.Pattern(`(?im)^#{1,4} +(?:install|usage|getting started|quick ?start|configur|setup|` +
		`requirements|prerequisites|licen[cs]e|contributing|troubleshooting|features|error (?:handling|codes)|` +
		`common errors|errors$|examples?$|authentication$|development$)`)
	// One such title is enough, in any markup, where nobody speaks of themselves.
	manualTitle = text.Pattern(`(?im)^(?:[#=*]+ |h\d\. |<h\d>)?(?:troubleshooting(?: guide)?|` +
		`change ?log|release notes|faq|` +
		`common (?:errors|problems)|error codes|readme|(?:[\w-]+ ){0,3}(?:run|play)book(?::.*)?)(?:</h\d>| =+)?\s*$`)
	firstPerson = text.Pattern(`\b(?:[Ww]e|I|[Oo]ur|[Mm]y)[ ']`)
	cleanRun    = text.Pattern(`(?im)\b\d+ (?:examples?|tests?|specs?|runs|assertions|passed)[,;].*\b0 fail|` +
		`Failures: 0, Errors: 0|` +
		`Failed: +0, Passed|\b\d+ (?:(?:tests?|specs?|scenarios?|checks?) )?(?:passing|passed)\b|` +
		`^OK \(\d+ test|All tests (?:passed|succ)`)
	failedRun   = text.Pattern(`(?i)\b[1-9]\d* (?:fail|errors?\b)|(?:Failures|Errors|Failed): +[1-9]`)
	mayDescribe = text.LazyKeywords("## ", "troubleshooting", "changelog", "change log", "release notes", "faq", "common ",
		"error codes", "readme", "runbook", "playbook")
	reportHeading = text.Pattern(`(?im)^#{1,4} +(?:steps to|actual|expected|what happ|describe the|problem|logs?$)`)
	manualEntry   = text.Pattern("^\\s*(?:\\||[-*#]+ )|`[^`]+`")

	// A sample as Prometheus or StatsD has it, or the description of one.
	metric = text.Pattern(`^\s*(?:[a-zA-Z_][\w:.]*\{\w+=".*",?\}|[a-z]+(?:_[a-z\d]+){2,}) +([\d.e+-]+)(?: \d+)?\s*$|` +
		`^[\w.-]+:([\d.]+)\|(?:c|g|ms)\b|^# (?:HELP|TYPE) \w+ `)
	// In a row of figures, any number may look like a status.
	figures   = text.Pattern(`(?:[ |]{2,}\d[\d.]*(?:\([\d.]+%\)|%|m?s)?){5}[\d\s|.]*$`)
	replyType = text.Pattern(`(?i)content.?type\W*$|^\s+- ['"]?$`)

	otherService = text.Pattern(`(?i)redis|jedis|postgres|psycopg|mysql|mariadb|mongo|jdbc|hikari|sql|database|\bdb\b|` +
		`kafka|rabbit|amqp|smtp|ldap|memcache|elasticsearch|fastcgi|:(?:5432|3306|6379|27017|5672|9092|1433|1521)\b`)
	address = text.Pattern(`https?://[^\s"'<>)\]\\,` + "`" + `]+`)
	apiPath = text.Pattern(`/api/v2[\w./-]*\w`)
)

func clip(line string) string { return strings.TrimRight(line[:min(len(line), maxLooked)], "\n") }

// IsPassedTest reports the title of a test that passed, and that names a failure which did not happen.
func IsPassedTest(line string) bool {
	line = clip(line)
	return mayBePassedTest().In(line) && passedTest().MatchString(line) && len(signsIn(line)) > 0
}

// IsMetric reports a line that only counts or labels outcomes, and so shows no exchange.
func IsMetric(line string) bool {
	line = clip(line)
	return metric().MatchString(line) || figures().MatchString(line)
}

// countsNothing reports a metric that is zero, or only described.
func countsNothing(line string) bool {
	sample := metric().FindStringSubmatch(line)
	return sample != nil && strings.Trim(sample[1]+sample[2], "0.") == ""
}

// IsManual reports a README, which tells of requests and errors that did not happen.
func IsManual(content string) bool {
	const minHeadings = 2
	if !mayDescribe().In(content) || reportHeading().MatchString(content) {
		return false
	}

	hasSections := strings.Contains(content, "\n## ") &&
		len(manualHeading().FindAllStringIndex(content, minHeadings)) == minHeadings
	return hasSections || (manualTitle().MatchString(content) && !firstPerson().MatchString(content))
}

// IsCleanRun reports a test run that ends with no failures, so that the errors it names were meant.
func IsCleanRun(content string) bool {
	const summarySize = 1000
	return cleanRun().MatchString(content[max(len(content)-summarySize, 0):]) && !failedRun().MatchString(content)
}

// reportsNothing is true of a line that plainly tells of no failure of a call to FinHub. Above is the line before it.
func reportsNothing(line, above string) bool {
	line = clip(line)
	unquoted := strings.TrimLeft(line, ">")
	isQuotedByFrame := strings.HasPrefix(line, "    ") && strings.Contains(above, `File "`)
	isStatement := sourceCode().MatchString(unquoted) && !onlyLooksLikeCode().MatchString(unquoted)
	isCode := isStatement || codeComment().MatchString(unquoted)

	switch {
	case isQuotedByFrame, docstring().MatchString(line), stackFrame().MatchString(unquoted), passedTest().MatchString(line):
		return true
	case isCode && !thrown().MatchString(line), benignRemark().MatchString(line), countsNothing(line):
		return true
	}
	return !IsAboutFinHub(line) && (otherService().MatchString(line) || namesOtherAPI(line))
}

// IsAboutFinHub reports a line that mentions FinHub, other than in someone else's address.
func IsAboutFinHub(line string) bool {
	if !finhub.Mentions(line) {
		return false
	}
	return !namesOtherAPI(line) || finhub.Mentions(strings.Replace(line, address().FindString(line), "", 1))
}

// namesOtherAPI reports a line whose first address is someone else's. A link to a page about the error is none.
func namesOtherAPI(line string) bool {
	url := address().FindString(line)
	isLink := strings.Contains(url, "/docs") || strings.Contains(url, "//docs.") || strings.Contains(url, "//curl.")
	return url != "" && !isLink && finhub.Owns(transport.Request{URL: url}, nil) == finhub.Foreign
}
