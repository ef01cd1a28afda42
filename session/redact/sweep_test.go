package redact

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"pgregory.net/rapid"

	"fhauth/session/testkit"
)

// places are where a secret may stand, at @@.
var places = map[string]string{
	"variable":             "export FINHUB_PASSWORD=@@\n",
	"quoted variable":      `CLIENT_SECRET="@@"`,
	"properties":           "spring.datasource.password = @@\nother = 1",
	"logfmt":               "level=info password=@@ user=ada",
	"JSON":                 `{"a":1,"password": "@@"}`,
	"JSON cut at the top":  `rname":"ada","tenantSecret":"@@"},{"b":`,
	"JSON in JSON":         `{"body":"{\"password\":\"@@\"}"}`,
	"JSON three deep":      `"{\"b\":\"{\\\"password\\\":\\\"@@\\\"}\"}"`,
	"JSON in CSV":          `1,"{""password"":""@@"",""a"":1}",2`,
	"JSON in PowerShell":   "-Body \"{`\"password`\":`\"@@`\"}\"",
	"JSON in HTML":         `{&quot;password&quot;:&quot;@@&quot;}`,
	"JSON in a URL":        `?data=%7B%22password%22%3A%22@@%22%7D`,
	"list":                 `{"password":["@@"]}`,
	"pair":                 `[{"name":"password","value":"@@"},{"name":"a","value":"harmless1"}]`,
	"pair reversed":        `[{"value":"@@","key":"X-Api-Key"},{"value":"harmless1","key":"a"}]`,
	"pair laid out":        "{\n  \"key\": \"client_secret\",\n  \"type\": \"text\",\n  \"value\": \"@@\"\n}",
	"pair escaped":         `"[{\"key\":\"password\",\"value\":\"@@\"}]"`,
	"pair with a field":    `[{"field":"password","value":"@@"},{"field":"a","value":"harmless1"}]`,
	"rejected field":       `{"field":"password","message":"too weak","rejectedValue":"@@"}`,
	"Postman secret":       `{"key":"cs","value":"@@","type":"secret"},{"key":"a","value":"harmless1"}`,
	"Postman API key":      `"apikey":[{"key":"key","value":"harmless1"},{"key":"value","value":"@@"}]`,
	"HAR cookies":          `"cookies":[{"name":"visit","value":"@@","path":"/harmless1"}]`,
	"credentials":          `{"credentials":[{"type":"PIN_CODE","value":"@@"}]}`,
	"confirmation code":    `{"confirmationCode":"@@"}`,
	"activation code":      `activation_code=@@`,
	"form":                 "username=ada&password=@@&scope=harmless1",
	"form in a query":      "?next=a%26password%3D@@%26b%3Dharmless1",
	"OAuth code":           "Location: https://shop.example/back?code=@@&state=1",
	"multipart":            "Content-Disposition: form-data; name=\"password\"\r\n\r\n@@\r\n--x",
	"multipart in JSON":    `form-data; name=\"password\"\r\n\r\n@@\r\n--x`,
	"XML":                  `<wsse:Password>@@</wsse:Password>`,
	"XML with attributes":  `<Password type="text">@@</Password>`,
	"XML character data":   `<password><![CDATA[@@]]></password>`,
	"XML setting":          `<add key="ClientSecret" value="@@"/><add key="a" value="harmless1"/>`,
	"YAML":                 "db:\n  password: @@\n  port: 1",
	"YAML block":           "password: |\n  @@\n",
	"YAML pair":            "- name: DB_PASSWORD\n  value: @@\n- name: A\n  value: harmless1",
	"Go":                   `password := "@@"`,
	"PHP":                  `['password' => '@@']`,
	"index":                `headers["X-Api-Key"] = "@@"`,
	"setter":               `user.setPassword("@@");`,
	"header call":          `.header("X-Api-Key", "@@")`,
	"positional":           `auth=("harmless1", "@@")`,
	"positional call":      `req.SetBasicAuth(user, "@@")`,
	"header":               "> X-Access-Key: @@\n",
	"scheme":               "Authorization: SSWS @@\n",
	"scheme in a list":     "map[Authorization:[Bearer @@]]",
	"cookie":               "Cookie: lang=en; visit=@@; a=b\n",
	"set cookie":           "Set-Cookie: visit=@@; Path=/harmless1\n",
	"user in a URL":        "postgres://ada:@@@db:5432/bank",
	"option":               "tool --client-secret @@ --verbose",
	"curl -u":              "curl https://a.example \\\n  -d '{\n}' \\\n  -sSu 'ada:@@'",
	"curl --user=":         "curl --user=ada:@@ https://a.example",
	"curl --pass":          "curl --pass @@ https://a.example",
	"curl --cert":          `curl.exe --cert C:\a.p12:@@ https://a.example`,
	"curl --proxy":         "curl -x ada:@@@proxy:3128 https://a.example",
	"table":                "time,password,status\n1,@@,harmless1\n",
	"Spring's validation":  "on field 'password': rejected value [@@]; codes",
	"path of a magic link": "/consent/verification/verify/@@?a=1",
}

func values(secrets []Secret) (list []string) {
	for _, secret := range secrets {
		list = append(list, secret.Value)
	}
	return list
}

func TestSweepFindsASecretWhereverItStands(t *testing.T) {
	for name, place := range places {
		for _, secret := range []string{"Tr0ub4dor-xK9", "correcthorsebattery"} {
			found := values(Sweep(strings.Replace(place, "@@", secret, 1)))
			isHarmless := func(value string) bool { return strings.HasSuffix(value, "harmless1") }
			if !slices.Contains(found, secret) || slices.ContainsFunc(found, isHarmless) {
				t.Errorf("%s: found %q, want %s", name, found, secret)
			}
		}
	}
}

func TestSweepReadsOddPasswords(t *testing.T) {
	for given, want := range map[string]string{
		"PASSWORD=$ecretPass\n":                "$ecretPass",
		"PASSWORD=hunter\n":                    "hunter",
		"PASSWORD=a(b;c,d{9\n":                 "a(b;c,d{9",
		"PASSWORD=horse battery staple\n":      "horse battery staple",
		`{"password":"a\"b\\c\u00e9"}`:         `a"b\cé`,
		`"{\"password\":\"a\\\"b9\\\\\"}"`:     `a"b9\`,
		`-d '{"password":"it'\''s9"}'`:         "it's9",
		"password=a%2Bb+c%26&a=1":              "a+b c&",
		"Authorization: Basic YWRhOmh1bnRlcjI": "hunter2",
		"amqp://ada:p/a@ss@queue/":             "p/a@ss",
	} {
		if found := values(Sweep(given)); !slices.Contains(found, want) {
			t.Errorf("%s: found %q, want %q", given, found, want)
		}
	}
}

func TestSweepLeavesWordsCodeAndPlaceholders(t *testing.T) {
	for _, given := range []string{
		`{"grantType":"password","password":null,"token_type":"Bearer","isPasswordExpired":false,"code":"E_401X"}`,
		`{"key":"grant_type","value":"password"},{"key":"address1","value":"Street"}`,
		"Invalid token: expired. Wrong password: try again. Bearer token is missing",
		"Authorization: Bearer {{token}}\nAuthorization: Bearer $TOKEN\nAuthorization: Bearer YOUR_TOKEN\n",
		"Authorization: Bearer <token>\nAuthorization: Bearer undefined\nPASSWORD=${PASSWORD}\npassword={{pw}}",
		`password = os.environ["PW"]; token = getToken(); body = "password=" + password; {credentials: "include"}`,
		`"password": "********"`,
		`Post "https://a.example/auth/token": x509: unknown authority`,
		"PWD=/home/ada\ndocker run -u 1000:1000 a\nhttps://api.example:8443/api/v2/auth/token?to=a@b",
		`"required":["password","email"], "tokenUrl":"https://a.example/token", "Idempotency-Key":"a1b2c3d4"`,
	} {
		if found := Sweep(given); len(found) > 0 {
			t.Errorf("%s: found %q", given, values(found))
		}
	}
}

func TestOnlyWhatIsPlainlyRealCountsAsExposed(t *testing.T) {
	for given, want := range map[string]string{
		`{"password":"Hidden-Dragon-77"}`:              "[the password]",
		"FINHUB_PASSWORD=correcthorse\n":               "[the password]",
		"client_secret=s3cr3t&tenantSecret=0th3r":      "[the client secret the tenant secret]",
		`curl -u ada:hunter2 https://a.example`:        "[the password]",
		`{"password":"[REDACTED]","pwd":"hidden"}`:     "[]",
		`{"password":"ab***yz","passwd":"$PW"}`:        "[]",
		`{"password":"must not be blank"}`:             "[]",
		`sign_in(password=mine, secret=self.settings)`: "[]",
		`{"refreshToken":"a1b2c3d4"}`:                  "[]",
	} {
		var secrets Redactor
		secrets.Add(Sweep(given)...)
		testkit.Equal(t, given, fmt.Sprintf("%v", secrets.Exposed()), want)
	}
}

func TestAnyTextCanBeSweptAndRedacted(t *testing.T) {
	pieces := slices.Concat(anchorWords, separators, escapedQuotes, []string{
		"password", "Authorization", "value", "name", "form-data; ", "Bearer ", "curl ", " -u ", "-", "--cert", "-b",
		`"`, `'`, `\`, `\"`, "^", "{", "}", "[", "]", "(", ")", "<", ">", "</", ",", ";", " ", "\n", "@", "/", "|", "%",
		"x9", "é",
	})
	rapid.Check(t, func(rt *rapid.T) {
		for range 100 {
			given := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 12).Draw(rt, "pieces"), "")
			var secrets Redactor
			secrets.Add(Sweep(given)...)
			secrets.AddBody(given)
			if shown := secrets.ForTicket(given, 1000); !utf8.ValidString(shown) {
				rt.Fatalf("%q became %q", given, shown)
			}
		}
	})
}

func BenchmarkSweep(b *testing.B) {
	const line = `{"time":"2030-01-01T12:00:00Z","level":"info","method":"GET","url":"https://api.finhub.cloud/` +
		`api/v2/wallets/%d","status":200,"headers":{"authorization":"Bearer %s","x-tenant-id":"acme"}}` + "\n"

	var block strings.Builder
	for i := 0; block.Len() < 128<<10; i++ {
		fmt.Fprintf(&block, line, i, testkit.SessionToken(testkit.Noon, time.Hour, fmt.Sprint("refresh-key-", i)))
	}
	b.SetBytes(int64(block.Len()))
	for b.Loop() {
		Sweep(block.String())
	}
}
