package diagnose

import (
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fhauth/session/testkit"
	"fhauth/session/token"
)

// reportAndJSON is all that a diagnosis could put in a ticket.
func reportAndJSON(d *Diagnosis) string {
	encoded, _ := json.Marshal(d)
	return d.Report() + string(encoded)
}

func TestNoPlantedSecretSurvives(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		// Each has a core that is looked for, so that a part of one counts too.
		core := func(name string) string { return "Zq" + rapid.StringMatching(`[A-Za-z0-9]{10}`).Draw(rt, name) }
		cores := []string{core("password"), core("secret"), core("cookie"), core("key"), core("query")}
		password := cores[0] + rapid.StringMatching(`[ -~é]{0,6}`).Draw(rt, "awkward end")
		raw := testkit.SessionToken(noon.Add(-2*time.Hour), time.Hour, cores[3])
		signature := raw[strings.LastIndexByte(raw, '.')+1:]

		secrets := []string{password, url.QueryEscape(password), cores[1], cores[2], cores[3], cores[4], raw, signature}
		leaked := rapid.SampledFrom(secrets).Draw(rt, "leaked")
		c := rapid.SampledFrom([]call{signIn(), request(), refresh(raw)}).Draw(rt, "call")
		c = c.withToken(raw).withHeader("Cookie", "theme=dark; sid="+cores[2])
		c.Body = fmt.Sprintf(`{"username":"ada","password":%s,"nested":{"customerSecret":%q}}`, jsonString(password),
			cores[1])
		c.URL = strings.Split(c.URL, "?")[0] + "?api_key=" + cores[4]
		c = c.withResponse(rapid.SampledFrom([]int{400, 401, 500}).Draw(rt, "status"), `{"message":"No"}`)

		padding := strings.Repeat("x ", rapid.IntRange(0, 250).Draw(rt, "padding"))
		places := []string{"error", "page", "X-Tenant-ID", "X-Activity-ID", "Content-Type", "path", "accountType"}
		switch place := rapid.SampledFrom(places).Draw(rt, "place"); place {
		case "error":
			c.reply = `{"message":` + jsonString(padding+"bad value "+leaked+" given") + `}`
		case "page":
			c.reply = "<html><title>" + html.EscapeString(leaked) + "</title></html>"
		case "path":
			c.URL = strings.Replace(c.URL, "?", "/"+url.PathEscape(leaked)+"?", 1)
		case "accountType":
			c = c.replaceInBody(`"username"`, `"accountType":`+jsonString(leaked)+`,"username"`)
		default:
			c = c.withHeader(place, leaked)
		}
		for form, evidence := range c.forms() {
			out := reportAndJSON(read(t, evidence, Options{}))
			for _, secret := range append(cores, signature[:12], "eyJ") {
				if strings.Contains(out, secret[:min(len(secret), 8)]) {
					rt.Fatalf("%s is in the report of %s:\n%s\nfrom:\n%s", secret, form, out, evidence)
				}
			}
		}
	})
}

func TestASecretInALaterEntryIsAlsoTakenOut(t *testing.T) {
	echoed := request().withResponse(500, `{"message":"could not log O'Neil $5 \"^&% in"}`)
	d := read(t, har(echoed.harEntry(noon), signIn().harEntry(noon)), Options{})
	testkit.Lacks(t, reportAndJSON(d), "Neil")
}

func TestAReportHasWhatATicketNeeds(t *testing.T) {
	c := request().withToken(expiredToken).withResponse(401, `{"message":"Token expired"}`)
	testkit.Contains(t, read(t, c.asHAR(), Options{}).Report(),
		"**Finding:** `token-expired`",
		"Sign in again",
		"**Environment:** Integration",
		"**Tenant ID:** `acme`",
		"**Activity ID:** `0b9e7a52-",
		"2030-01-01 12:00:00 UTC",
		"HTTP 401 Unauthorized, `Token expired`",
		"**Token:** "+token.Fingerprint(expiredToken),
	)
}

func TestEvidenceStaysText(t *testing.T) {
	hostile := jsonString("`\n# Heading\n<img src=x> ![a](https://evil.example) \x1b[2J\u202e")
	out := read(t, request().withResponse(500, `{"message":`+hostile+`}`).asHAR(), Options{}).Report()
	testkit.Lacks(t, out, "\n# Heading", "<img", "](https", "\x1b", "\u202e")
	testkit.Contains(t, out, "`'\\n# Heading")
}
