package flows

import (
	"encoding/base64"
	"net/url"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/token"
)

// SecretsIn returns a redactor that knows the secrets of one exchange.
func SecretsIn(exchange *transport.Exchange) *token.Redactor {
	var secrets token.Redactor
	LearnSecrets(&secrets, exchange)
	return &secrets
}

// LearnSecrets teaches a redactor every secret in an exchange, wherever it stands.
func LearnSecrets(secrets *token.Redactor, exchange *transport.Exchange) {
	request := exchange.Request
	if address, err := url.Parse(request.URL); err == nil {
		password, _ := address.User.Password()
		secrets.Learn(password)
	}

	_, query, _ := strings.Cut(request.URL, "?")
	secrets.LearnBody(query)
	secrets.LearnBody(request.Body)
	learnHeaders(secrets, request.Headers)
	if response := exchange.Response; response != nil {
		learnHeaders(secrets, response.Headers)
		secrets.LearnBody(finhub.ReplyText(response))
	}
}

func learnHeaders(secrets *token.Redactor, headers transport.Headers) {
	for _, header := range headers {
		scheme, credential, _ := strings.Cut(header.Value, " ")
		switch {
		case !token.IsSecretName(header.Name):
		case strings.Contains(strings.ToLower(header.Name), "cookie"):
			learnCookies(secrets, header)
		case strings.EqualFold(scheme, "Basic"):
			pair, _ := base64.StdEncoding.DecodeString(credential)
			_, password, _ := strings.Cut(string(pair), ":")
			secrets.Learn(credential, password)
		case strings.EqualFold(scheme, "Bearer"):
			secrets.LearnValue(credential)
		default:
			secrets.LearnValue(header.Value)
		}
	}
}

// A shorter value is a preference, such as "true" or "en-GB".
const minSecretCookieLength = 6

func learnCookies(secrets *token.Redactor, header transport.Header) {
	for cookie := range strings.SplitSeq(header.Value, ";") {
		if _, value, _ := strings.Cut(cookie, "="); len(value) >= minSecretCookieLength {
			secrets.LearnValue(strings.Trim(value, `" `))
		}
		if strings.EqualFold(header.Name, "Set-Cookie") {
			return // the rest are attributes
		}
	}
}

// MaskValue gives a header's value as it may be shown.
func MaskValue(header transport.Header, secrets *token.Redactor) string {
	if !token.IsSecretName(header.Name) {
		return secrets.Redact(header.Value)
	}

	scheme := ""
	credential := header.Value
	if rest, ok := strings.CutPrefix(credential, "Bearer "); ok {
		scheme = "Bearer "
		credential = rest
	}

	tokenStart, _ := token.Locate(credential)
	switch {
	case credential == "":
		return scheme
	case tokenStart == 0:
		return scheme + token.Label(credential)
	}
	return scheme + token.Mask
}

// MaskHeaders gives headers as they may be shown.
func MaskHeaders(headers transport.Headers, secrets *token.Redactor) transport.Headers {
	masked := make(transport.Headers, len(headers))
	for i, header := range headers {
		masked[i] = transport.Header{Name: header.Name, Value: MaskValue(header, secrets)}
	}
	return masked
}
