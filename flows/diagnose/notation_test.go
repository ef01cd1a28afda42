package diagnose_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
	"fhauth/session/text"
)

// logger is how a real one writes a line. In its layout {line} is the line, {"line"} the same in
// quotes, {time} the case's time, {local} that without a zone, and {n} a number that varies.
type logger struct{ name, layout string }

// prefixLoggers put only known kinds of field before a line. The others must be learnt from the lines.
var prefixLoggers = []logger{
	{"docker compose", `payments-1  | {line}`},
	{"containerd", `{time} stdout F {line}`},
	{"logback", `{local} [main] DEBUG com.acme.Client - {line}`},
	{"syslog", `Jan  1 12:00:00 web1 pay[311]: {line}`},
	{"Ruby", `D, [{time} #2394] DEBUG -- finhub: {line}`},
}

var loggers = append(slices.Clone(prefixLoggers), []logger{
	{"debug", `  pw:api {line} +{n}ms`},
	{"debug, into a file", `{time} pay:http {line}`},
	{"winston", `info: {line} {"service":"payments","timestamp":"{time}"}`},
	{"Monolog", `[{time}] app.DEBUG: {line} [] []`},
	{"Monolog with context", `[{time}] app.DEBUG: {line} {"job":{n}} []`},
	{"structlog", `{local} [debug    ] {line} context=finhub attempt={n}`},
	{"zap", "{time}\tDEBUG\tpay/client.go:42\t{line}\t{\"job\": {n}}"},
	{"Nest", `[Nest] 29  - {local}     LOG [FinHub] {line} +{n}ms`},
	{"Turborepo", `api:test: {line}`},
	{"slog", `time={time} level=DEBUG msg={"line"} job={n}`},
	{"pino", `{"level":20,"time":"{time}","pid":1,"msg":{"line"}}`},
	{"inspect", `{"line"}`},
}...)

func (l logger) write(c corpusCase) string {
	random := rand.New(rand.NewPCG(1, uint64(len(c.evidence)))) //nolint:gosec // a test must repeat

	layout := l.layout
	if !strings.Contains(layout, "\r") {
		layout += "\n"
	}

	var out strings.Builder
	for line := range strings.Lines(c.evidence) {
		line = strings.TrimSuffix(line, "\n")
		out.WriteString(strings.NewReplacer(
			"{line}", line,
			`{"line"}`, text.QuoteJSON(line),
			"{time}", c.options.Now.Format(time.RFC3339),
			"{local}", c.options.Now.Format(time.DateTime),
			"{n}", fmt.Sprint(random.IntN(700)),
		).Replace(layout))
	}
	return out.String()
}

func TestALoggersNotationMakesNoErrorOfAHealthyCase(t *testing.T) {
	eachCase(t, func(t *testing.T, c corpusCase) {
		if c.label != "healthy" || !c.isPlainText() {
			return
		}

		for _, l := range loggers {
			r := c.diagnose(t, l.write(c))
			testkit.Equal(t, l.name+" gives\n"+r.outline(), strings.Contains(r.outline(), " (error): "), false)
		}
	})
}
