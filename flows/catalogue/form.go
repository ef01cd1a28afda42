package catalogue

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/session/text"
)

const contentType = "Content-Type"

func mediaKind(declared string) string {
	kind, _, _ := strings.Cut(declared, ";")
	return strings.ToLower(strings.TrimSpace(kind))
}

func isJSON(kind string) bool { return strings.HasSuffix(kind, "json") || kind == "*/*" }
func isForm(kind string) bool { return kind == flows.FormType || kind == flows.MultipartType }

// startingForm has the fields that are required or, if there are none, all of them.
func (e *Endpoint) startingForm() string {
	wantsAll := !slices.ContainsFunc(e.Fields, func(f Field) bool { return f.Required })

	var pairs []string
	for _, f := range e.Fields {
		if (f.Required || wantsAll) && !f.IsFile {
			pairs = append(pairs, url.QueryEscape(f.Name)+"="+url.QueryEscape(f.Value))
		}
	}
	return strings.Join(pairs, "&")
}

// Fit gives a draft the Content-Type that its endpoint declares, and refuses a body that is not
// of that type. Another Content-Type is the user's choice, and is left alone. The warning is for
// an endpoint of another host. A nil catalogue leaves every draft as it is.
func (c *Catalogue) Fit(d flows.Draft) (fitted flows.Draft, warning string, err error) {
	if c == nil {
		return d, "", nil
	}
	e, _ := c.Match(d.Method, d.Path)
	if e == nil {
		e, _ = c.Match(d.Method, finhub.APIPath(d.Path))
	}
	if e == nil {
		return d, "", nil
	}

	d, err = e.fit(d)
	if err != nil {
		return d, "", fmt.Errorf("nothing was sent: %w", err)
	}
	return d, e.HostWarning(), nil
}

func (e *Endpoint) fit(d flows.Draft) (flows.Draft, error) {
	at := slices.IndexFunc(e.Parameters, func(p Parameter) bool { return p.In == InHeader && p.Name == contentType })
	if at < 0 {
		return d, nil
	}
	declared := strings.Join(e.Parameters[at].Choices, "")

	setsType := func(edit flows.HeaderEdit) bool { return strings.EqualFold(edit.Name, contentType) }
	own := slices.IndexFunc(d.Edits, setsType)
	switch {
	case own >= 0 && (d.Edits[own].Value == nil || *d.Edits[own].Value != declared):
		return d, nil
	case declared == "":
		return d, errors.New("this endpoint takes several types of body; give yours in a Content-Type header")
	case own < 0:
		d.Edits = append(slices.Clone(d.Edits), flows.HeaderEdit{Name: contentType, Value: &declared})
	}

	kind := mediaKind(declared)
	if isForm(kind) {
		return d, e.checkForm(kind, d.Body)
	}
	if strings.HasSuffix(kind, "xml") && text.IsJSON(d.Body) {
		return d, fmt.Errorf("this endpoint takes %s, not JSON; write XML, or set another Content-Type", kind)
	}
	return d, nil
}

func (e *Endpoint) checkForm(kind, body string) error {
	values, isValid := flows.ReadForm(body)
	for _, f := range e.Fields {
		if kind == flows.MultipartType && f.IsFile && (f.Required || values.Has(f.Name)) {
			return fmt.Errorf("the field %s is a file, which fhauth cannot attach; send it with curl -F, or give "+
				"a whole multipart body and a Content-Type header that has its boundary", oneLine(f.Name))
		}
	}

	if !isValid || (kind == flows.MultipartType && len(values) == 0) {
		return fmt.Errorf("this endpoint takes %s; write the body on one line as name=value&name=value, "+
			"percent-encoded, or set another Content-Type to send it as it is", kind)
	}
	return nil
}
