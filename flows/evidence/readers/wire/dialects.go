package wire

// dialect is one way of showing HTTP in lines.
type dialect struct {
	// read goes on from the current line and moves past what it read, or reports false.
	read func(*reader) bool
	// sample shows a request for https://bank.example/api/v2/x that got a 401, for the test.
	sample string
}

// dialects is the table of them, the most exact first.
var dialects = [...]dialect{
	{(*reader).readCurlTrace, `
=> Send header, 48 bytes (0x30)
0000: GET /api/v2/x HTTP/1.1
0018: Host: bank.example
002c: 
<= Recv header, 27 bytes (0x1b)
0000: HTTP/1.1 401 Unauthorized`},

	{(*reader).readApache, `
http-outgoing-0 >> "GET /api/v2/x HTTP/1.1[\r][\n]"
http-outgoing-0 >> "Host: bank.example[\r][\n]"
http-outgoing-0 << "HTTP/1.1 401 Unauthorized[\r][\n]"`},

	{(*reader).readHTTPClientDebug, `
send: b'GET /api/v2/x HTTP/1.1\r\nHost: bank.example\r\n\r\n'
reply: 'HTTP/1.1 401 Unauthorized\r\n'`},

	{(*reader).readRubyDebug, `
<- "GET /api/v2/x HTTP/1.1\r\nHost: bank.example\r\n\r\n"
-> "HTTP/1.1 401 Unauthorized\r\n"`},

	{(*reader).readQuotedDump, `
request="GET /api/v2/x HTTP/1.1\r\nHost: bank.example\r\n\r\n"
response="HTTP/1.1 401 Unauthorized\r\n\r\n"`},

	{(*reader).readArrows, `
--> GET https://bank.example/api/v2/x
--> END GET
<-- 401 https://bank.example/api/v2/x (48ms)`},

	{(*reader).readWget, `
--2030-01-01 11:59:00--  https://bank.example/api/v2/x
  HTTP/1.1 401 Unauthorized`},

	{(*reader).readJDK, `
REQUEST: https://bank.example/api/v2/x GET
RESPONSE: (GET https://bank.example/api/v2/x) 401 HTTP_2 Local port: 50112`},

	{(*reader).readDotNetLog, `
Sending HTTP request GET https://bank.example/api/v2/x
Received HTTP response headers after 48.1ms - 401`},

	{(*reader).readDotNetMessage, `
Method: GET, RequestUri: 'https://bank.example/api/v2/x', Version: 1.1, Content: <null>, Headers: {}
StatusCode: 401, ReasonPhrase: 'Unauthorized', Version: 1.1, Content: <null>, Headers: {}`},

	{(*reader).readBracketedMessage, `
HttpRequest[Endpoint=https://bank.example/api/v2/x, Method=GET]
HttpResponse[Status=Unauthorized, StatusCode=401]`},

	{(*reader).readLabelledMessage, `
REQUEST: https://bank.example/api/v2/x
METHOD: HttpMethod(value=GET)
RESPONSE: 401 Unauthorized
METHOD: HttpMethod(value=GET)`},

	{(*reader).readPostmanConsole, `
GET https://bank.example/api/v2/x: {
  "Request Headers": {"accept": "*/*"},
  "Response Body": "{\"code\":401}"
}
Status: 401 Unauthorized`},

	{(*reader).readGeneralField, `
Request URL: https://bank.example/api/v2/x
Request Method: GET
Status Code: 401 Unauthorized`},

	{(*reader).readSection, `
Request Headers
:authority: bank.example
:path: /api/v2/x
Response Headers
:status: 401`},

	{(*reader).readPlainRequest, `
> GET /api/v2/x HTTP/2
> Host: bank.example
>
< HTTP/2 401`},

	{(*reader).readPlainResponse, `
GET https://bank.example/api/v2/x
HTTP/1.1 401 Unauthorized`},

	{(*reader).readToldStatus, `
→ GET https://bank.example/api/v2/x
user-agent: acme
← 401 Unauthorized`},
}
