package diagnose

import (
	"fhauth/flows/evidence/capture"
)

// clientSetting is something that a fix asks for, with how each client does it.
type clientSetting struct {
	advice string // for any client
	how    map[capture.Client]string
}

var (
	trustSetting = clientSetting{
		advice: "Have the client trust the CA that issued the server's certificate, " +
			"or that of a proxy which inspects TLS",
		how: map[capture.Client]string{
			capture.Curl:       "add `--cacert ca.pem`",
			capture.Python:     "set `SSL_CERT_FILE`, or with requests pass `verify=\"ca.pem\"`",
			capture.Node:       "set `NODE_EXTRA_CA_CERTS=ca.pem`",
			capture.Java:       "add it to the trust store with `keytool -importcert -cacerts -file ca.pem`",
			capture.DotNet:     "add it to the system's trusted root certificates",
			capture.PowerShell: "add it to the trusted roots with `Import-Certificate`",
			capture.Go:         "add it to `tls.Config.RootCAs`",
			capture.PHP:        "set `CURLOPT_CAINFO`, or Guzzle's `verify` option",
			capture.Postman:    "add it under Settings, Certificates",
			capture.Browser:    "add it to the system's trusted root certificates",
			capture.Nginx:      "set `proxy_ssl_trusted_certificate`",
		},
	}

	clientCertificateSetting = clientSetting{
		advice: "Present the client certificate from onboarding, with its key",
		how: map[capture.Client]string{
			capture.Curl:       "add `--cert client.pem --key client.key`",
			capture.Python:     "pass `cert=(\"client.pem\", \"client.key\")`",
			capture.Node:       "give `cert` and `key` to the HTTPS agent",
			capture.Java:       "load it into the `SSLContext` with a `KeyManagerFactory`",
			capture.DotNet:     "add it to `HttpClientHandler.ClientCertificates`",
			capture.PowerShell: "pass it with `-Certificate`",
			capture.Go:         "set `tls.Config.Certificates`",
			capture.PHP:        "set `CURLOPT_SSLCERT` and `CURLOPT_SSLKEY`, or Guzzle's `cert` and `ssl_key`",
			capture.Postman:    "add it for this host under Settings, Certificates",
			capture.Nginx:      "set `proxy_ssl_certificate` and `proxy_ssl_certificate_key`",
		},
	}

	timeoutSetting = clientSetting{
		advice: "Check the firewall, the proxy and FinHub's IP allow-list. If the server is only slow, allow it longer",
		how: map[capture.Client]string{
			capture.Curl:       "raise `--max-time`",
			capture.Python:     "raise `timeout=`",
			capture.Node:       "raise `timeout`, or the time in `AbortSignal.timeout`",
			capture.Java:       "raise the connect and read timeouts",
			capture.DotNet:     "raise `HttpClient.Timeout`",
			capture.PowerShell: "raise `-TimeoutSec`",
			capture.Go:         "raise `http.Client.Timeout`",
			capture.PHP:        "raise `CURLOPT_TIMEOUT`, or Guzzle's `timeout`",
			capture.Postman:    "raise the request timeout in Settings",
			capture.Nginx:      "raise `proxy_read_timeout`",
		},
	}

	proxySetting = clientSetting{
		advice: "Check the proxy's address and credentials, or exempt FinHub's host from it",
		how: map[capture.Client]string{
			capture.Curl:       "see `--proxy`, `HTTPS_PROXY` and `NO_PROXY`",
			capture.Python:     "see `HTTPS_PROXY` and `NO_PROXY`",
			capture.Node:       "see the proxy agent, or `HTTPS_PROXY` and `NO_PROXY`",
			capture.Java:       "see `https.proxyHost` and `http.nonProxyHosts`",
			capture.DotNet:     "see `HttpClientHandler.Proxy`",
			capture.PowerShell: "see `-Proxy` and `-ProxyCredential`",
			capture.Go:         "see `HTTPS_PROXY` and `NO_PROXY`",
			capture.PHP:        "see `CURLOPT_PROXY`, or Guzzle's `proxy`",
			capture.Postman:    "see Settings, Proxy",
		},
	}

	placeholderSetting = clientSetting{
		advice: "Put the real value there",
		how: map[capture.Client]string{
			capture.Curl:       "a variable is filled in only inside double quotes",
			capture.Python:     "a name in braces is filled in only in an f-string",
			capture.Node:       "a variable is filled in only in a template literal, and must have been set by then",
			capture.DotNet:     "a name in braces is filled in only in a string that starts with `$`",
			capture.PowerShell: "a variable is filled in only inside double quotes",
			capture.PHP:        "a variable is filled in only inside double quotes",
			capture.Postman:    "select an environment that defines the variable under exactly that name",
			capture.Browser:    "the page must wait for the sign-in's reply before it makes the call",
		},
	}
)

// clientSettings has the findings whose fix depends on the client.
var clientSettings = map[string]*clientSetting{
	"server-cert-untrusted": &trustSetting,
	"client-cert-missing":   &clientCertificateSetting,
	"timeout":               &timeoutSetting,
	"proxy":                 &proxySetting,
	"placeholder-left":      &placeholderSetting,
}

// useClientsTerms rewords the fixes that would name fhauth's own flags, or guess
// at a client that is known.
func (j *judge) useClientsTerms(findings []Finding) {
	for i, finding := range findings {
		setting, depends := clientSettings[finding.ID]
		isShellVariable := finding.ID == "placeholder-left" && finding.Severity != Error
		isOurConnection := j.options.watched && setting != &placeholderSetting
		if depends && !isShellVariable && !isOurConnection {
			findings[i].Fix = setting.in(finding.Case.Item.Client)
		}
	}
}

// in words the fix for a client, which may be unknown.
func (c *clientSetting) in(client capture.Client) string {
	how, known := c.how[client]
	switch {
	case !known:
		return c.advice + "."
	case client == capture.Browser:
		return c.advice + ": " + how + "."
	}
	return c.advice + ": in " + string(client) + ", " + how + "."
}
