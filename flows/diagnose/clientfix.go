package diagnose

import (
	"fhauth/flows/diagnose/evidence"
)

// clientSetting is something that a fix asks for, with how each client does it.
type clientSetting struct {
	advice string // for any client
	how    map[evidence.Client]string
}

var (
	trustSetting = clientSetting{
		advice: "Have the client trust the CA that issued the server's certificate, " +
			"or that of a proxy which inspects TLS",
		how: map[evidence.Client]string{
			evidence.Curl:       "add `--cacert ca.pem`",
			evidence.Python:     "set `SSL_CERT_FILE`, or with requests pass `verify=\"ca.pem\"`",
			evidence.Node:       "set `NODE_EXTRA_CA_CERTS=ca.pem`",
			evidence.Java:       "add it to the trust store with `keytool -importcert -cacerts -file ca.pem`",
			evidence.DotNet:     "add it to the system's trusted root certificates",
			evidence.PowerShell: "add it to the trusted roots with `Import-Certificate`",
			evidence.Go:         "add it to `tls.Config.RootCAs`",
			evidence.PHP:        "set `CURLOPT_CAINFO`, or Guzzle's `verify` option",
			evidence.Postman:    "add it under Settings, Certificates",
			evidence.Browser:    "add it to the system's trusted root certificates",
			evidence.Nginx:      "set `proxy_ssl_trusted_certificate`",
		},
	}

	clientCertificateSetting = clientSetting{
		advice: "Present the client certificate from onboarding, with its key",
		how: map[evidence.Client]string{
			evidence.Curl:       "add `--cert client.pem --key client.key`",
			evidence.Python:     "pass `cert=(\"client.pem\", \"client.key\")`",
			evidence.Node:       "give `cert` and `key` to the HTTPS agent",
			evidence.Java:       "load it into the `SSLContext` with a `KeyManagerFactory`",
			evidence.DotNet:     "add it to `HttpClientHandler.ClientCertificates`",
			evidence.PowerShell: "pass it with `-Certificate`",
			evidence.Go:         "set `tls.Config.Certificates`",
			evidence.PHP:        "set `CURLOPT_SSLCERT` and `CURLOPT_SSLKEY`, or Guzzle's `cert` and `ssl_key`",
			evidence.Postman:    "add it for this host under Settings, Certificates",
			evidence.Nginx:      "set `proxy_ssl_certificate` and `proxy_ssl_certificate_key`",
		},
	}

	timeoutSetting = clientSetting{
		advice: "Check the firewall, the proxy and FinHub's IP allow-list. If the server is only slow, allow it longer",
		how: map[evidence.Client]string{
			evidence.Curl:       "raise `--max-time`",
			evidence.Python:     "raise `timeout=`",
			evidence.Node:       "raise `timeout`, or the time in `AbortSignal.timeout`",
			evidence.Java:       "raise the connect and read timeouts",
			evidence.DotNet:     "raise `HttpClient.Timeout`",
			evidence.PowerShell: "raise `-TimeoutSec`",
			evidence.Go:         "raise `http.Client.Timeout`",
			evidence.PHP:        "raise `CURLOPT_TIMEOUT`, or Guzzle's `timeout`",
			evidence.Postman:    "raise the request timeout in Settings",
			evidence.Nginx:      "raise `proxy_read_timeout`",
		},
	}

	proxySetting = clientSetting{
		advice: "Check the proxy's address and credentials, or exempt FinHub's host from it",
		how: map[evidence.Client]string{
			evidence.Curl:       "see `--proxy`, `HTTPS_PROXY` and `NO_PROXY`",
			evidence.Python:     "see `HTTPS_PROXY` and `NO_PROXY`",
			evidence.Node:       "see the proxy agent, or `HTTPS_PROXY` and `NO_PROXY`",
			evidence.Java:       "see `https.proxyHost` and `http.nonProxyHosts`",
			evidence.DotNet:     "see `HttpClientHandler.Proxy`",
			evidence.PowerShell: "see `-Proxy` and `-ProxyCredential`",
			evidence.Go:         "see `HTTPS_PROXY` and `NO_PROXY`",
			evidence.PHP:        "see `CURLOPT_PROXY`, or Guzzle's `proxy`",
			evidence.Postman:    "see Settings, Proxy",
		},
	}

	placeholderSetting = clientSetting{
		advice: "Put the real value there",
		how: map[evidence.Client]string{
			evidence.Curl:       "a variable is filled in only inside double quotes",
			evidence.Python:     "a name in braces is filled in only in an f-string",
			evidence.Node:       "a variable is filled in only in a template literal, and must have been set by then",
			evidence.DotNet:     "a name in braces is filled in only in a string that starts with `$`",
			evidence.PowerShell: "a variable is filled in only inside double quotes",
			evidence.PHP:        "a variable is filled in only inside double quotes",
			evidence.Postman:    "select an environment that defines the variable under exactly that name",
			evidence.Browser:    "the page must wait for the sign-in's reply before it makes the call",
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
func (c *clientSetting) in(client evidence.Client) string {
	how, known := c.how[client]
	switch {
	case !known:
		return c.advice + "."
	case client == evidence.Browser:
		return c.advice + ": " + how + "."
	}
	return c.advice + ": in " + string(client) + ", " + how + "."
}
