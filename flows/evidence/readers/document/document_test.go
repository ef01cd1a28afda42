package document

import (
	"testing"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

func read(t *testing.T, export readers.Export, file string) (items []capture.Item, texts string) {
	t.Helper()
	out := &readers.Output{
		Remarks:  &readers.Remarks{},
		Keep:     func(item capture.Item) { items = append(items, item) },
		ReadText: func(text string) { texts += text },
	}

	testkit.Equal(t, "known", export.Knows(file), true)
	testkit.Must(t, export.Read(jsonstream.FromString(file), out))
	export.Finish(out)
	return items, texts
}

func TestHeadersInEveryShape(t *testing.T) {
	for _, list := range []string{
		`{"A":"1"}`, `{"A":["1"]}`, `[["A","1"]]`, `["A","1"]`,
		`[{"name":"A","value":"0","disabled":true},{"key":"A","value":"1"}]`,
	} {
		testkit.Equal(t, list, pairsIn(gjson.Parse(list)).Get("A"), "1")
	}
}

func TestRecordingHandsOnOnlyWhatItsExchangesDoNotShow(t *testing.T) {
	items, texts := read(t, Recordings(), `{"runs":[
{"status":"401 Unauthorized","request":{"method":"GET","url":"/api/v2.1/wallets","headers":{"A":["[Filtered]"]}}},
{"error":"expected 200, got 401"},{"error":"status code 503"}]}`)

	testkit.Equal(t, "items", len(items), 1)
	testkit.Equal(t, "status", items[0].Response.Status, 401)
	testkit.Equal(t, "header", items[0].Request.Headers.Get("A"), capture.Unknown)
	testkit.Equal(t, "text", texts, "status code 503\n")
}

func TestALogIsNoRecording(t *testing.T) {
	const log = `[{"level":30,"request":{"method":"GET","url":"/a","headers":{}},"response":{"status":200}}]`
	testkit.Equal(t, "known", Recordings().Knows(log), false)
}

func TestSavedRequestInheritsFromItsCollection(t *testing.T) {
	items, _ := read(t, SavedRequests(), `{"headers":[{"key":"A","value":"<<a>>","active":true}],"requests":[
{"name":"List","method":"GET","endpoint":"<<base>>/b","headers":[],"requestVariables":[{"key":"a","value":"1"}]}]}`)

	testkit.Equal(t, "items", len(items), 1)
	testkit.Equal(t, "URL", items[0].Request.URL, capture.Unknown+"/b")
	testkit.Equal(t, "header", items[0].Request.Headers.Get("A"), "1")
}

func TestNotebookGivesSourceBeforeOutput(t *testing.T) {
	_, texts := read(t, Notebooks(), `{"cells":[{"cell_type":"code",
"outputs":[{"text":"out"},{"ename":"E","evalue":"why","traceback":["quoted"]}],"source":["a\n","b"]}]}`)
	testkit.Equal(t, "text", texts, "a\nb\nout\nE: why\n")
}
