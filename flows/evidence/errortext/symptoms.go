package errortext

import (
	"fmt"
	"strings"

	"fhauth/flows/transport"
)

// symptom is one way for a connection to fail, with the phrases in which clients say so.
type symptom struct {
	cause   transport.Cause
	meaning string
	// The phrases are parted by bars, and match in any letter case.
	phrases  string // that only a program writes
	everyday string // that a person may write too
	sample   string // a line as some client prints it, for the test
}

const (
	untrusted       = "the server's certificate is not trusted"
	broke           = "the connection broke before an answer came, as it may when the server wants a client certificate"
	handshakeFailed = "the server ended the TLS handshake, as it does when it gets no client certificate " +
		"or shares no TLS version with the client"
)

// winsock gives the ways in which Windows' codes are printed. They are the same in every language.
func winsock(codes ...int) string {
	const asResult = 0x80070000
	labels := []string{"SocketException", "Winsock", "error", "errno", "error code", "ErrorCode", "erreur", "Fehler"}

	var phrases strings.Builder
	for _, code := range codes {
		for _, label := range labels {
			fmt.Fprintf(&phrases, "%s %d|%[1]s: %[2]d|%[1]s (%[2]d)|", label, code)
		}
		fmt.Fprintf(&phrases, "0x%X|", asResult+code)
	}
	return phrases.String()
}

// symptoms has the most exact first, since an exception often wraps one that
// says more, and a message often starts with a general phrase.
var symptoms = []symptom{
	{
		cause:   transport.Proxy,
		meaning: "the request did not get through the proxy",
		phrases: "Could not resolve proxy|curl: (5)|cURL error 5:|curl: (97)|CONNECT tunnel failed|" +
			"from proxy after CONNECT|Proxy CONNECT aborted|proxyconnect|ProxyError|Cannot connect to proxy|" +
			"Unable to connect to proxy|Tunnel connection failed|ClientProxyConnectionError|" +
			"Unable to tunnel through proxy|Tunnel failed, got|Failed to authenticate with proxy|" +
			"Unexpected response code for CONNECT|TunnelRefusedException|ProxyConnectException|" +
			"tunneling socket could not be established|when HTTP Tunneling|proxy tunnel request|" +
			"Proxy tunneling failed|ERR_PROXY_CONNECTION_FAILED|ERR_TUNNEL_CONNECTION_FAILED|ERR_PROXY_|" +
			"NS_ERROR_PROXY_|NS_ERROR_UNKNOWN_PROXY_HOST|proxy name could not be resolved|" +
			"TCP_DENIED/|unsuccessful tunnel|Proxy failed to establish tunnel|ICM_HTTP_PROXY_CONN_REFUSED|" +
			"Proxy Authentication Required|Unable to connect to the proxy",
		sample: "curl: (56) CONNECT tunnel failed, response 403",
	},
	{
		cause:   transport.DNS,
		meaning: "the server's name was not found in DNS",
		phrases: "Could not resolve host|Couldn't resolve host|curl: (6)|cURL error 6:|unable to resolve host|" +
			"Name or service not known|nodename nor servname|Temporary failure in name resolution|" +
			"No address associated with hostname|getaddrinfo failed|NameResolutionError|gaierror|ENOTFOUND|" +
			"EAI_AGAIN|UnknownHostException|UnresolvedAddressException|no such host|server misbehaving|" +
			"remote name could not be resolved|php_network_getaddresses|ERR_NAME_NOT_RESOLVED|" +
			"ERR_NAME_RESOLUTION_FAILED|NS_ERROR_UNKNOWN_HOST|host not found in upstream|could not be resolved (|" +
			"DNS lookup failure|Resolving timed out|with the specified hostname could not be found|dial tcp: lookup|" +
			"ERR_DNS_FAIL|DNS resolution failure|NameResolutionFailure|WSAHOST_NOT_FOUND|HostNotFound|0x80072EE7|" +
			":nxdomain|failed to lookup address|Failed host lookup|NIEHOST_UNKNOWN|Bad hostname|" +
			"CURLE_COULDNT_RESOLVE_HOST|NSURLErrorDomain Code=-1003|Errno -2]|Errno -3]|" + winsock(11001, 11002, 11004),
		sample: "Error: getaddrinfo ENOTFOUND bank.example",
	},
	{
		cause:   transport.ClientCertExpired,
		meaning: "the server rejected the client certificate as expired",
		phrases: "alert certificate expired|ALERT_CERTIFICATE_EXPIRED|alert: certificate_expired|" +
			"tls: expired certificate|SSL_ERROR_EXPIRED_CERT_ALERT|alert number 45|" +
			"SERVER ALERT: Fatal - Certificate Expired|received fatal alert: CertificateExpired|" +
			"client SSL certificate verify error: (10:|TLS alert: 'CertificateExpired'",
		sample: `Post "https://bank.example/api/v2/auth/token": remote error: tls: expired certificate`,
	},
	{
		cause:   transport.ClientCertMissing,
		meaning: "the server requires a client certificate, and none was given",
		phrases: "alert certificate required|CERTIFICATE_REQUIRED|tls: certificate required|alert number 116|" +
			"ERR_SSL_CLIENT_AUTH_CERT_NEEDED|no required SSL certificate|peer did not return a certificate|" +
			"Domain Code=-1206|Fatal - Certificate required|alert: CertificateRequired|" +
			"client didn't provide a certificate|alert [116]|TLS alert: '116'|0x80072F0C",
		everyday: "certificate required|certificate is required",
		sample:   "curl: (56) OpenSSL SSL_read: SSL routines::tlsv13 alert certificate required, errno 0",
	},
	{
		cause:   transport.ClientCertMissing,
		meaning: "the client could not load its certificate or key, so it sent none",
		phrases: "curl: (58)|cURL error 58:|could not load PEM client certificate|unable to set private key file|" +
			"Could not find the TLS certificate file|Could not find the TLS key file|key values mismatch|" +
			"KEY_VALUES_MISMATCH|private key does not match public key",
		sample: "curl: (58) unable to set private key file: 'client.key' type PEM",
	},
	{
		cause:   transport.ClientCertRejected,
		meaning: "the server rejected the client certificate",
		phrases: "alert unknown ca|ALERT_UNKNOWN_CA|alert: unknown_ca|alert bad certificate|tls: bad certificate|" +
			"alert: bad_certificate|ALERT_BAD_CERTIFICATE|alert certificate unknown|alert: certificate_unknown|" +
			"ALERT_CERTIFICATE_UNKNOWN|alert certificate revoked|alert: certificate_revoked|" +
			"ALERT_CERTIFICATE_REVOKED|alert: unsupported_certificate|ALERT_UNSUPPORTED_CERTIFICATE|" +
			"alert unsupported certificate|tls: unknown certificate|" +
			"tls: revoked certificate|tls: unsupported certificate|ERR_BAD_SSL_CLIENT_AUTH_CERT|" +
			"SSL_ERROR_BAD_CERT_ALERT|client SSL certificate verify error|alert number 48|alert number 42|" +
			"Domain Code=-1205|SERVER ALERT: Fatal - Unknown CA|SERVER ALERT: Fatal - Bad Certificate|" +
			"fatal alert: UnknownCA|" +
			"alert [48]|alert [42]|TLS alert: 'UnknownCA'|TLS alert: 'BadCertificate'",
		sample: "javax.net.ssl.SSLHandshakeException: Received fatal alert: bad_certificate",
	},
	{
		cause:   transport.ServerCertExpired,
		meaning: "the server's certificate has expired, or is not yet valid",
		phrases: "CERT_HAS_EXPIRED|CERT_NOT_YET_VALID|CertificateExpiredException|CertificateNotYetValidException|" +
			"validity check failed|NotTimeValid|ERR_CERT_DATE_INVALID|SEC_E_CERT_EXPIRED|" +
			"Domain Code=-1201|Domain Code=-1204|CLIENT ALERT: Fatal - Certificate Expired|peer certificate: Expired|" +
			"SEC_ERROR_EXPIRED_CERTIFICATE|0x80090328|0x800B0101|0x80072F05",
		everyday: "certificate has expired|certificate is not yet valid",
		sample:   "curl: (60) SSL certificate problem: certificate has expired",
	},
	{
		cause:   transport.ServerCertHostname,
		meaning: "the server's certificate does not match the host name",
		phrases: "no alternative certificate subject name|does not match target host|CertificateError: hostname|" +
			"CertificateError(\"hostname|' doesn't match '|doesn't match either of|IP address mismatch|" +
			"ERR_TLS_CERT_ALTNAME_INVALID|does not match certificate's altnames|No subject alternative|" +
			"No name matching|doesn't match any of the subject alternative names|" +
			"SSLPeerUnverifiedException: Hostname|" +
			"doesn't match common name|HTTPS hostname wrong|RemoteCertificateNameMismatch|" +
			"x509: certificate is valid for|x509: certificate is not valid for any|doesn't contain any IP SANs|" +
			"did not match expected CN|did not match expected name|does not match the server certificate|" +
			"no certificate subject alternative name matches|doesn't match requested host name|" +
			"certificate's owner does not match hostname|upstream SSL certificate does not match|" +
			"does not match for name|ERR_CERT_COMMON_NAME_INVALID|SSL_ERROR_BAD_CERT_DOMAIN|SEC_E_WRONG_PRINCIPAL|" +
			"hostname_check_failed|NotValidForName|SSSLERR_SERVER_CERT_MISMATCH|hostname verification failed|" +
			"0x80090322|0x800B010F|0x80072F06",
		everyday: "hostname mismatch",
		sample:   "tls: failed to verify certificate: x509: certificate is valid for other.example, not bank.example",
	},
	{
		cause:   transport.ServerCertUntrusted,
		meaning: untrusted,
		phrases: "unable to get local issuer certificate|unable to verify the first certificate|SELF_SIGNED_CERT|" +
			"UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT|PKIX path building failed|" +
			"unable to find valid certification path|Trust anchor for certification path not found|" +
			"signed by unknown authority|UntrustedRoot|PartialChain|ERR_CERT_AUTHORITY_INVALID|" +
			"SEC_ERROR_UNKNOWN_ISSUER|SEC_E_UNTRUSTED_ROOT|Unable to locally verify the issuer|" +
			"doesn't have a known issuer|Self-signed certificate encountered|0x80090325|0x800B0109|0x800B010A|" +
			"CLIENT ALERT: Fatal - Unknown CA|UnknownIssuer|SSSLERR_PEER_CERT_UNTRUSTED|Domain Code=-1203|" +
			"0x80072F0D",
		everyday: "self-signed certificate|self signed certificate",
		sample:   "curl: (60) SSL certificate problem: unable to get local issuer certificate",
	},
	{
		cause:   transport.ServerCertUntrusted,
		meaning: untrusted,
		phrases: "SSL certificate problem|curl: (60)|cURL error 60:|CERTIFICATE_VERIFY_FAILED|" +
			"certificate verify failed|certificate verification failed|PKIX path validation failed|" +
			"Could not establish trust relationship|remote certificate is invalid|" +
			"tls: failed to verify certificate|upstream SSL certificate verify error|ERROR: cannot verify|" +
			"Certificate Verification: Error|TrustFailure|CURLE_PEER_FAILED_VERIFICATION|NSURLErrorDomain Code=-1202",
		everyday: "certificate is not trusted",
		sample:   "ssl.SSLError: [SSL: CERTIFICATE_VERIFY_FAILED] certificate verify failed (_ssl.c:852)",
	},
	{
		cause:   transport.ConnectionFailed,
		meaning: "the server does not speak TLS on that port, so its URL may need http:// or another port",
		phrases: "wrong version number|WRONG_VERSION_NUMBER|packet length too long|record layer failure|" +
			"Unsupported or unrecognized SSL message|Unrecognized SSL message|not an SSL/TLS record|" +
			"server gave HTTP response to HTTPS client|does not look like a TLS handshake|" +
			"Cannot determine the frame size|unexpected packet format|SSL_ERROR_RX_RECORD_TOO_LONG|" +
			"An unexpected TLS packet was received",
		sample: "curl: (35) OpenSSL/3.0.11: error:0A00010B:SSL routines::wrong version number",
	},
	{
		cause:   transport.ConnectionFailed,
		meaning: "the client and the server share no TLS version",
		phrases: "alert protocol version|ALERT_PROTOCOL_VERSION|alert: protocol_version|" +
			"tls: protocol version not supported|ERR_SSL_VERSION_OR_CIPHER_MISMATCH",
		sample: "javax.net.ssl.SSLHandshakeException: Received fatal alert: protocol_version",
	},
	{
		cause:   transport.ConnectionFailed,
		meaning: handshakeFailed,
		phrases: "alert handshake failure|handshake_failure|tls: handshake failure|alert number 40|alert [40]|" +
			"TLS alert: 'HandshakeFailure'|Could not create SSL/TLS secure channel|SecureChannelFailure|" +
			"SEC_E_ILLEGAL_MESSAGE|0x80090326|0x80072F7D",
		sample: "javax.net.ssl.SSLHandshakeException: Received fatal alert: handshake_failure",
	},
	{
		cause:   transport.ConnectionFailed,
		meaning: "the browser blocked the request, since the server does not allow calls from that page",
		phrases: "blocked by CORS policy|Cross-Origin Request Blocked",
		sample:  "Access to fetch at 'https://bank.example/' from origin 'null' has been blocked by CORS policy",
	},
	{
		cause:   transport.Timeout,
		meaning: "the request timed out",
		phrases: "curl: (28)|cURL error 28:|Timeout was reached|ReadTimeout|ConnectTimeout|WriteTimeout|" +
			"TimeoutError|TimeoutException|ETIMEDOUT|ESOCKETTIMEDOUT|UND_ERR_CONNECT_TIMEOUT|" +
			"UND_ERR_HEADERS_TIMEOUT|Error: timeout of|ECONNABORTED|network timeout at|" +
			"Timeout awaiting|aborted due to timeout|" +
			"HttpClient.Timeout of|did not properly respond after a period of time|i/o timeout|" +
			"context deadline exceeded|Client.Timeout exceeded|TLS handshake timeout|Net::OpenTimeout|" +
			"upstream timed out|timeout specified has expired|ERR_CONNECTION_TIMED_OUT|ERR_TIMED_OUT|" +
			"ORA-29276|NS_ERROR_NET_TIMEOUT|InterruptedIOException: timeout|urlopen error timed out|socket.timeout: |" +
			"TransportError{reason: :timeout|TransportError) timeout|500 read timeout|ICM_HTTP_TIMEOUT|" +
			"0x80072EE2|CURLE_OPERATION_TIMEDOUT|NSURLErrorDomain Code=-1001|Errno 110]|" + winsock(10060),
		everyday: "connection timed out|operation timed out|operation has timed out|read timed out|" +
			"connect timed out|request timed out",
		sample: "java.net.SocketTimeoutException: Read timed out",
	},
	{
		cause:   transport.ConnectionRefused,
		meaning: "no connection could be made to the server",
		phrases: "ECONNREFUSED|actively refused|CONNECTION_REFUSED|ConnectionRefusedError|EHOSTUNREACH|ENETUNREACH|" +
			"ERR_ADDRESS_UNREACHABLE|NoRouteToHostException|Connect call failed|All connection attempts failed|" +
			"curl: (7)|cURL error 7:|Couldn't connect to server|Could not connect to server|" +
			"Unable to connect to the remote server|java.net.ConnectException|Failed to establish a new connection|" +
			"ConnectFailure|0x80072EFD|CURLE_COULDNT_CONNECT|NSURLErrorDomain Code=-1004|Errno 111]|" +
			":econnrefused|:ehostunreach|NIECONN_REFUSED|" +
			"ERR_CONNECT_FAIL|delayed connect error: 111|" + winsock(10061, 10051, 10065),
		everyday: "connection refused|no route to host|network is unreachable|failed to connect to",
		sample:   "Error: connect ECONNREFUSED 127.0.0.1:8443",
	},
	{
		cause:   transport.ConnectionFailed,
		meaning: broke,
		phrases: "ECONNRESET|socket hang up|other side closed|UND_ERR_SOCKET|Empty reply from server|" +
			"RemoteDisconnected|Server disconnected|ConnectionResetError|EOF occurred in violation of protocol|" +
			"unexpected eof while reading|NoHttpResponseException|header parser received no bytes|" +
			"Unexpected end of file from server|unexpected end of stream|Remote host terminated the handshake|" +
			"PrematureCloseException|forcibly closed by the remote host|response ended prematurely|" +
			"upstream prematurely closed|ERR_CONNECTION_RESET|ERR_CONNECTION_CLOSED|ERR_EMPTY_RESPONSE|" +
			"NoResponseDataReceived|" +
			"NS_ERROR_NET_RESET|\": EOF|No data received.|error reading status line from remote server|" +
			":econnreset|Domain Code=-1005|NIECONN_BROKEN|connection closed before message completed|" +
			"Failed writing HTTP request|Read error (|write:errno=104|read:errno=104|0x80072EFE|Errno 104]|" +
			winsock(10053, 10054),
		everyday: "connection reset|broken pipe",
		sample:   "curl: (52) Empty reply from server",
	},
	{
		cause:   transport.ConnectionFailed,
		meaning: "the connection failed",
		phrases: "curl: (35)|curl: (52)|curl: (55)|curl: (56)|curl: (16)|curl: (18)|curl: (92)|curl: (77)|" +
			"cURL error 35:|cURL error 52:|cURL error 55:|cURL error 56:|TypeError: fetch failed|" +
			"SSLHandshakeException|SSL connection could not be established|underlying connection was closed|" +
			"Unable to establish SSL connection|ERR_SSL_PROTOCOL_ERROR|net::ERR_CONNECTION_|net::ERR_CERT_|" +
			"net::ERR_SSL_|net::ERR_HTTP2_|ERR_INTERNET_DISCONNECTED|ERR_NETWORK_CHANGED|httpx.ConnectError|" +
			"httpx.ReadError|SSL_do_handshake() failed|Failed to enable crypto|HTTP request failed!|" +
			"Failed to open stream: operation failed|ResourceAccessException: I/O error|WebClientRequestException|" +
			"{:unknown_ca|Domain Code=-1200|Domain Code=-1009|500 Can't connect to|ICM_HTTP_SSL_ERROR|" +
			"0x80072F8F|ERR_SECURE_CONNECT_FAIL|Error during SSL Handshake|remote connection failure| SC-- | 503 UF",
		sample: "TypeError: fetch failed",
	},
}
