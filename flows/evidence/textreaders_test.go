package evidence

import (
	"strconv"
	"strings"
	"testing"

	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/body"
	"fhauth/flows/evidence/readers/clienterror"
	"fhauth/flows/evidence/readers/curl"
	"fhauth/flows/evidence/readers/source"
	"fhauth/flows/evidence/readers/wire"
	"fhauth/session/testkit"
)

// BenchmarkTextReaders gives each reader a large excerpt of each shape, none of which an earlier one has used.
func BenchmarkTextReaders(b *testing.B) {
	const size = 256 << 10
	const call = `requests.post("https://bank.example/api/v2/auth/token", json=`
	shapes := []struct{ name, start, piece string }{
		{"log", "Calling FinHub\n", "2030-01-01 11:00:00,123 INFO [worker-3] jobs - session #: took 12 ms\n"},
		{
			"errors", "",
			"2030-01-01 11:00:00 ERROR job #: 401 Client Error for url: https://bank.example/api/v2/x\n" +
				"  File \"/app/client.py\", line 12, in call\n    reply.raise_for_status()\n",
		},
		{
			"records", "",
			`{"level":"info","msg":"done","n":#,"path":"/api/v2/accounts","user":{"id":7,"roles":["a","b"]}}` + "\n",
		},
		{
			"minified", `fetch("/api/v2/accounts",{headers:h});`,
			`function f#(e,t){var n=e.session||{},r=t.map(function(e){return e.id+"-"+n.url});return{a:r,b:n}}`,
		},
		{"brackets", call, "("},
		{"braces", call, `{"a":`},
		{"nested", call, "f(" + strings.Repeat("[(", 25) + "#" + strings.Repeat(")]", 25) + ");"},
	}
	table := []struct {
		name string
		read readers.Reader
	}{
		{"curl", curl.Read},
		{"wire", wire.Read},
		{"body", body.Read},
		{"clienterror", clienterror.Read},
		{"source", source.Read},
	}

	for _, shape := range shapes {
		var content strings.Builder
		content.WriteString(shape.start)
		for i := 0; content.Len() < size; i++ {
			content.WriteString(strings.ReplaceAll(shape.piece, "#", strconv.Itoa(i)))
		}

		for _, reader := range table {
			b.Run(shape.name+"/"+reader.name, func(b *testing.B) {
				b.SetBytes(int64(content.Len()))
				b.ReportAllocs()
				for b.Loop() {
					b.StopTimer()
					p := readers.NewPass(content.String(), testkit.Noon)
					b.StartTimer()
					reader.read(p)
				}
			})
		}
	}
}
