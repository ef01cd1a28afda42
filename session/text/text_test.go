package text_test

import (
	"encoding/base64"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
	"fhauth/session/text"
)

func TestEncodingsGiveTheSameText(t *testing.T) {
	const want = "tenant: Zoë"
	for name, saved := range map[string]string{
		"UTF-8":           want,
		"UTF-8 with BOM":  "\ufeff" + want,
		"UTF-16":          testkit.UTF16(want),
		"UTF-16 unmarked": testkit.UTF16(want)[2:],
		"UTF-16 BE":       "\xfe\xff\x00" + testkit.UTF16(want)[2:2*len([]rune(want))+1],
	} {
		streamed, err := io.ReadAll(text.NewReader(strings.NewReader(saved)))
		testkit.Must(t, err)
		testkit.Equal(t, name+", streamed", string(streamed), want)
		testkit.Equal(t, name+", decoded", text.Decode([]byte(saved)), want)
	}
	testkit.Equal(t, "Windows-1252", text.Decode([]byte("\x93Zo\xeb\x94")), "“Zoë”")
}

func TestControlsBecomeVisible(t *testing.T) {
	const hostile = "a\x1b]52;c;x\a\u202e\u009b\xff\n山"
	testkit.Equal(t, "one line", text.Visible(hostile), `a\x1b]52;c;x\x07\u202e\u009b\xff\n山`)
	testkit.Equal(t, "lines", text.VisibleLines("a\r\n\tb\rc"), "a\n\tb\\rc")
	testkit.Equal(t, "JSON", text.VisibleJSON("\"\u202e\x7f\U000e0041\"\n"), `"\u202e\u007f\udb40\udc41"`+"\n")
}

func TestCountdown(t *testing.T) {
	for d, want := range map[time.Duration]string{
		-time.Second:        "00:00",
		0:                   "00:00",
		time.Millisecond:    "00:01",
		59 * time.Second:    "00:59",
		3599 * time.Second:  "59:59",
		time.Hour:           "1:00:00",
		10000 * time.Second: "2:46:40",
	} {
		testkit.Equal(t, d.String(), text.Countdown(d), want)
	}
}

func TestSpan(t *testing.T) {
	for d, want := range map[time.Duration]string{
		90 * time.Second:          "90 s",
		-14 * time.Minute:         "14 min",
		3*time.Hour - time.Second: "3 h",
		10000 * time.Second:       "2 h 47 min",
		72 * time.Hour:            "3 days",
		24 * 1100 * time.Hour:     "3 years",
	} {
		testkit.Equal(t, d.String(), text.Span(d), want)
	}
}

func TestDepthLimit(t *testing.T) {
	nested := func(n int) string { return strings.Repeat("[", n) + strings.Repeat("]", n) }
	testkit.Must(t, text.CheckDepth(nested(512)))
	testkit.Must(t, text.CheckDepth(`"`+nested(600)+`"`))
	testkit.Fails(t, text.CheckDepth(nested(513)), "512")
}

func TestIndentKeepsOrderAndDigitsAndRefusesToBalloon(t *testing.T) {
	indented, _ := text.Indent([]byte(`{"b":9007199254740993,"a":1.10}`))
	testkit.Equal(t, "indented", string(indented), "{\n  \"b\": 9007199254740993,\n  \"a\": 1.10\n}\n")

	deepAndLong := strings.Repeat("[", 500) + strings.Repeat("1,", 200_000) + "1" + strings.Repeat("]", 500)
	if _, ok := text.Indent([]byte(deepAndLong)); ok {
		t.Error("400 kB were indented to 200 MB")
	}
}

func TestAKeyInPlaceOfItsPathIsNotRepeated(t *testing.T) {
	const want = "the key was given as content, not as a path; save it to a file, and give that file's path"
	key := testkit.NewCA(t, "ada").KeyPEM()
	lines := strings.Split(key, "\n")
	for name, given := range map[string]string{
		"PEM":             key,
		"PEM on one line": strings.Join(lines, `\n`),
		"PEM in base64":   base64.StdEncoding.EncodeToString([]byte(key)),
		"its body alone":  strings.Join(lines[1:len(lines)-2], ""),
	} {
		for _, path := range []string{given, filepath.Join(t.TempDir(), given)} {
			_, err := text.ReadFile("key", path)
			testkit.Fails(t, err)
			testkit.Equal(t, name, err.Error(), want)
		}
	}
	_, err := text.ReadFile("key", "/MICHAEL/"+strings.Repeat("certificates/", 8)+"client.key")
	testkit.Fails(t, err, "client.key")
	testkit.Must(t, text.CheckPath("key", testkit.File(t, "MII"+strings.Repeat("a", 70), "")))
}
