package evidence

import (
	"bytes"

	"fhauth/session/token"
)

// tenantIn finds the value of X-Tenant-ID in a log's line or in a program's source.
func tenantIn(s []byte) string {
	const name = "x-tenant-id"
	i := max(bytes.Index(s, []byte("enant-I")), bytes.Index(s, []byte("enant-i"))) - len("x-t")
	if i < 0 || !bytes.EqualFold(s[i:min(i+len(name), len(s))], []byte(name)) {
		return ""
	}
	rest := bytes.TrimLeft(s[i+len(name):], `"'\ `)
	if len(rest) == 0 || rest[0] != ':' && rest[0] != '=' {
		return ""
	}
	rest = bytes.TrimLeft(rest[1:], `"'\ `)
	inSource := i > 0 && (s[i-1] == '"' || s[i-1] == '\'') && s[i+len(name)] == s[i-1]
	if before := s[len(s)-len(rest)-1]; inSource && before != '"' && before != '\'' {
		return "" // a variable's name
	}
	return string(rest[:token.RunLength(rest)])
}
