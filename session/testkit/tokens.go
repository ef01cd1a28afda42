// Package testkit makes tokens, certificates and files for the tests of the
// other packages. The program does not import it.
package testkit

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"
	"unicode/utf16"
)

// Secret signs the tokens that Token makes.
const Secret = "a-test-secret-of-at-least-32-bytes"

// Noon is the moment at which tests start.
var Noon = time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)

// Segment encodes one part of a token.
func Segment(s string) string { return base64.RawURLEncoding.EncodeToString([]byte(s)) }

// Sign adds an HS256 signature to a header and a payload that are already encoded.
func Sign(signed string) string {
	mac := hmac.New(sha256.New, []byte(Secret))
	mac.Write([]byte(signed))
	return signed + "." + Segment(string(mac.Sum(nil)))
}

// Token signs a payload exactly as it is written.
func Token(payload string) string {
	const header = `{"alg":"HS256","typ":"JWT"}`
	return Sign(Segment(header) + "." + Segment(payload))
}

// SessionToken is a v2 token for the tenant "acme".
func SessionToken(issued time.Time, lifetime time.Duration, key string) string {
	const payload = `{"sub":"user-1","tenantId":"acme","internalTokenKey":%q,"iat":%d,"exp":%d}`
	expires := issued.Add(lifetime)
	return Token(fmt.Sprintf(payload, key, issued.Unix(), expires.Unix()))
}

// Clock is a time that moves only when it is told to. It starts at Noon.
type Clock struct{ passed atomic.Int64 }

// Now reads the clock.
func (c *Clock) Now() time.Time { return Noon.Add(time.Duration(c.passed.Load())) }

// Advance moves the clock.
func (c *Clock) Advance(d time.Duration) { c.passed.Add(int64(d)) }

// File writes content to a new temporary file, and returns its path.
func File(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	Must(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Read returns a file's content.
func Read(tb testing.TB, path string) string {
	tb.Helper()
	data, err := os.ReadFile(path)
	Must(tb, err)
	return string(data)
}

// Must ends the test on an error in its set-up.
func Must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// UTF16 encodes s as a PowerShell redirect does.
func UTF16(s string) string {
	encoded := []byte{0xff, 0xfe} // the byte-order mark
	for _, unit := range utf16.Encode([]rune(s)) {
		encoded = binary.LittleEndian.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

// Seed makes a package's property tests repeat exactly, unless -rapid.seed says
// otherwise. TestMain calls it.
func Seed() { _ = flag.Set("rapid.seed", "20300101") }
