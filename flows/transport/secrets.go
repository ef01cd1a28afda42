package transport

import "fhauth/session/redact"

// maxSweptReply is how much of a reply is searched for secrets. No message is taken from beyond it.
const maxSweptReply = 1 << 20

// Secrets returns a redactor that knows the secrets of the exchange.
func (e *Exchange) Secrets() *redact.Redactor {
	var secrets redact.Redactor
	e.AddSecretsTo(&secrets)
	return &secrets
}

// AddSecretsTo teaches a redactor every secret in the exchange, wherever it stands.
func (e *Exchange) AddSecretsTo(secrets *redact.Redactor) {
	secrets.AddText(e.Request.URL)
	secrets.AddBody(e.Request.Body)
	for _, header := range e.Request.Headers {
		secrets.AddRequestHeader(header.Name, header.Value)
	}
	if e.Response == nil {
		return
	}

	for _, header := range e.Response.Headers {
		secrets.AddField(header.Name, header.Value)
	}
	secrets.AddText(e.Response.Headers.Get("Location"))

	start := *e.Response
	start.Body = start.Body[:min(len(start.Body), maxSweptReply)]
	secrets.AddBody(start.Text())
}

// Masked gives the headers as they may be shown.
func (h Headers) Masked(secrets *redact.Redactor) Headers {
	masked := make(Headers, len(h))
	for i, header := range h {
		masked[i] = Header{Name: header.Name, Value: secrets.Header(header.Name, header.Value)}
	}
	return masked
}
