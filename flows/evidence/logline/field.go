package logline

import (
	"slices"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/token"
)

type kind int

const (
	word          kind = iota // of the prefix or of the message
	timeOfLine                // 2030-01-01 12:00:00, also in brackets
	level                     // INFO, [warn], info:, D/OkHttp:
	shortLevel                // logcat's D
	container                 // api-1 |, [pod/api/app], stdout F
	process                   // java[123]:, app[web.1]:, 12#12:, main.go:12]
	bracketed                 // [main], (default task-1)
	logger                    // com.acme.Client
	separator                 // ---, |
	lastSeparator             // the - or : after a level, which the message follows
)

type field struct {
	kind   kind
	length int
	stamp  Stamp
}

// longestField is more than any thread's or logger's name needs.
const longestField = 120

func (p *prefix) fieldAt(s string) field {
	s = s[:min(len(s), longestField)]
	if stamp, length := leadingStamp([]byte(s), p.now); length > 0 && endsField(s[length:]) {
		if strings.HasPrefix(s[length:], ": ") {
			length++
		}
		return field{kind: timeOfLine, length: length, stamp: stamp}
	}
	if length := barredAt(s); length > 0 && p.started {
		return field{kind: logger, length: length}
	}
	if f, ok := p.bracketsAt(s); ok {
		return f
	}
	if length := containerAt(s); length > 0 && !p.levelled {
		return field{kind: container, length: length}
	}
	if length := levelAt(s); length > 0 {
		return field{kind: level, length: length}
	}

	first := s
	if end := strings.IndexAny(s, " \t"); end >= 0 {
		first = s[:end]
	}
	if isStream := first == "stdout" || first == "stderr"; isStream && p.started {
		if tag := s[len(first):]; strings.HasPrefix(tag+" ", " F ") || strings.HasPrefix(tag, " P ") {
			return field{kind: container, length: len("stdout F")}
		}
	}
	if p.afterShortLevel && len(first) > 1 && strings.HasSuffix(first, ":") { // logcat's tag
		return field{kind: logger, length: len(first)}
	}
	return field{kind: p.kindOf(first), length: len(first)}
}

func (p *prefix) kindOf(s string) kind {
	name, hasColon := strings.CutSuffix(s, ":")
	switch {
	case (s == "-" || s == ":") && p.levelled:
		return lastSeparator
	case p.inRubyLine && p.levelled && hasColon: // the program's name
		return lastSeparator
	case slices.Contains([]string{"-", ":", "--", "---", "|"}, s):
		return separator
	case isShortLevel(s):
		return shortLevel
	case p.isProcess(s):
		return process
	case isQualified(name) && (hasColon || p.levelled):
		return logger
	}
	return word
}

func (p *prefix) isProcess(s string) bool {
	name, hasColon := strings.CutSuffix(s, ":")
	if !hasColon {
		return strings.Contains(s, ".go:") && (strings.HasSuffix(s, "]") || (p.levelled && isDigit(s[len(s)-1])))
	}

	hasID := strings.HasSuffix(name, "]") || (strings.Contains(name, "#") && isDigit(name[0]))
	isSyslogTag := p.afterSyslogTime && !strings.ContainsAny(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	return hasID || isSyslogTag || strings.Contains(s, ".go:")
}

// bracketsAt reads a field in brackets, which may hold a time, a level or both.
func (p *prefix) bracketsAt(s string) (f field, ok bool) {
	var closer string
	switch {
	case strings.HasPrefix(s, "["):
		closer = "]"
	case strings.HasPrefix(s, "("):
		closer = ")"
	default:
		return field{}, false
	}
	inside, after, closed := strings.Cut(s[1:], closer)
	if !closed || !endsField(after) || strings.ContainsAny(inside, `"'{`) {
		return field{}, false
	}

	f = field{kind: bracketed, length: len(s) - len(strings.TrimPrefix(after, ":"))}
	stamp, length := leadingStamp([]byte(inside), p.now)
	switch {
	case length > 0:
		f.kind = timeOfLine
		f.stamp = stamp
	case isLevel(strings.ToUpper(strings.TrimSpace(inside))):
		f.kind = level
	case strings.HasPrefix(inside, "pod/"), inside == "Nest":
		f.kind = container
	case isStatus(inside), strings.Contains(inside, ": "), strings.HasPrefix(inside, "Errno"):
		f.kind = word // the message's own
	}
	return f, true
}

// containerAt gives the length of the name and bar that docker compose and pm2 put first.
func containerAt(s string) int {
	name, _, ok := strings.Cut(s+" ", " | ")
	if name == "Line" {
		return 0 // PowerShell's, above the statement that failed
	}
	isOneWord := !strings.ContainsAny(strings.TrimRight(name, " "), " \t\"'$:=")
	isName := name != "" && isOneWord && name[0] > ' ' && name[0] != '|'
	if !ok || !isName || isLevel(strings.TrimSpace(name)) {
		return 0
	}
	return len(name) + len(" |")
}

// barredAt gives the length of a field that a bar ends, in a layout with no spaces: 12:00:00|INFO|Client|text.
func barredAt(s string) int {
	name, after, ok := strings.Cut(s, "|")
	isField := name == "" || (mayBeName(name) && !strings.ContainsAny(name, " \t"))
	if !ok || !isField || after == "" || after[0] == ' ' {
		return 0
	}
	return len(name) + len("|")
}

// levelAt gives the length of a level with what is joined to it.
func levelAt(s string) int {
	// logcat: D/OkHttp( 123):
	if len(s) > 2 && s[1] == '/' && isShortLevel(s[:1]) {
		if tag, _, ok := strings.Cut(s+" ", ": "); ok {
			return len(tag) + 1
		}
	}

	first, _, _ := strings.Cut(strings.ReplaceAll(s, "\t", " "), " ")
	name, rest, hasColon := strings.Cut(first, ":")
	name = name[strings.LastIndexByte(name, '.')+1:] // Monolog: app.INFO:
	switch {
	case hasColon && rest == "" && isLowerCaseLevel(name):
		return len(first)
	case !isLevel(name):
		return 0
	case rest == "":
		return len(first)
	}

	// Python: INFO:name:message
	if _, message, ok := strings.Cut(rest, ":"); ok {
		return len(first) - len(message)
	}
	return 0
}

func isShortLevel(s string) bool { return len(s) == 1 && strings.ContainsAny(s, "VDIWE") }

func isLevel(s string) bool {
	switch s {
	case "TRACE", "DEBUG", "INFO", "NOTICE", "WARN", "WARNING", "ERROR", "SEVERE", "CRITICAL", "CRIT", "FATAL",
		"FINE", "FINER", "FINEST", "LOG", "VERBOSE", "VRB", "DBG", "INF", "WRN", "ERR", "FTL":
		return true
	}
	return false
}

// isLowerCaseLevel knows those of .NET and winston, but for "error:", with which
// programs also start a message of their own.
func isLowerCaseLevel(s string) bool {
	switch s {
	case "trce", "dbug", "debug", "info", "warn", "fail", "crit":
		return true
	}
	return false
}

// isQualified reports the name of a class, which is neither a host nor an exception.
func isQualified(s string) bool {
	dot := strings.LastIndexByte(s, '.')
	if dot < 1 || dot == len(s)-1 || strings.ContainsAny(s, " :/=\"'([") {
		return false
	}
	last := s[dot+1:]
	isCapitalised := last[0] >= 'A' && last[0] <= 'Z'
	return isCapitalised && mayBeName(s)
}

// mayBeName reports a word that could be that of a host, a thread or a logger.
func mayBeName(s string) bool {
	isRequestWord := transport.IsMethod(s) && s != "TRACE" // which is a log's level too
	if s == "" || s == "Unauthorized" || s == "Forbidden" || isRequestWord {
		return false
	}

	isMessage := strings.Contains(s, "Exception") || strings.Contains(s, "Error") || strings.Contains(s, "://") ||
		token.IsIn(s) || strings.ContainsAny(s, `"'{<>=*`)
	return !isMessage && !isStatus(s) && s[0] != '/' && !strings.HasSuffix(s, ":")
}

func isStatus(s string) bool {
	return len(s) == 3 && s[0] >= '2' && s[0] <= '5' && fits([]byte(s), "999")
}

func endsField(after string) bool {
	return after == "" || strings.IndexByte(" \t[|", after[0]) >= 0 || strings.HasPrefix(after+" ", ": ")
}

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }
