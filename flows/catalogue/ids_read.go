package catalogue

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

const (
	authenticationCode = "authenticationcode"
	beneficiaryID      = "beneficiaryid"
	standInStart       = "‹hidden code "
	labelSeparator     = " · "

	// A reply is read only so far, which keeps a huge one quick.
	maxDepth   = 12
	maxObjects = 5000
)

// ReadIDs finds what a parameter could ask for in a JSON reply to this path.
func ReadIDs(path string, body []byte) *IDs {
	r := idReader{ids: &IDs{byName: map[string]named{}}}
	if reply := text.Decode(body); text.IsJSON(reply) {
		r.read(gjson.Parse(reply), resourceOf(path), 0)
	}
	return r.ids
}

type idReader struct {
	ids     *IDs
	objects int
}

// read walks a value that stands for a resource, such as "wallets", or a list of them.
func (r *idReader) read(value gjson.Result, resource string, depth int) {
	if value.IsObject() {
		r.objects++
		r.readObject(value, resource)
	}
	if depth == maxDepth {
		return
	}

	value.ForEach(func(key, inner gjson.Result) bool {
		switch {
		case redact.IsSecretName(key.Str):
		case inner.Type != gjson.JSON:
			if value.IsArray() {
				r.readListed(inner, resource)
			}
		case value.IsArray() || isEnvelope(key.Str):
			r.read(inner, resource, depth+1)
		default:
			r.read(inner, key.Str, depth+1)
		}
		return r.objects < maxObjects
	})
}

// readListed takes one of a list such as "walletIds": ["a", "b"].
func (r *idReader) readListed(value gjson.Result, list string) {
	r.objects++
	if name := text.FoldName(list); strings.HasSuffix(name, "ids") {
		r.add(strings.TrimSuffix(name, "s"), Candidate{Value: scalar(value)})
	}
}

func (r *idReader) readObject(object gjson.Result, resource string) {
	members := map[string]string{}
	var names []string
	note := func(name, value string) {
		if value != "" && members[name] == "" && len(names) < maxNames {
			members[name] = value
			names = append(names, name)
		}
	}

	var magicLink string
	object.ForEach(func(key, value gjson.Result) bool {
		switch name := text.FoldName(key.Str); {
		case name == "magiclinktoken":
			magicLink = value.Str
		case !redact.IsSecretName(key.Str):
			note(name, scalar(value))
		}
		return true
	})

	// A member that has the name itself beats what is only implied.
	isBeneficiary := slices.Contains(idNames(resource), beneficiaryID)
	if isBeneficiary {
		note(beneficiaryID, members["assetid"])
	}
	for _, name := range idNames(resource) {
		note(name, members["id"])
	}
	note("accountid", members["walletid"])
	note("orderid", members["executionid"])

	label := labelOf(members, resource)
	for _, name := range names {
		candidate := Candidate{Value: members[name], Label: label}
		if isBeneficiary && name == beneficiaryID {
			candidate.target = targetOf(members)
		}
		r.add(name, candidate)
	}
	r.readMagicLink(magicLink, members)
}

func (r *idReader) add(name string, candidate Candidate) {
	if candidate.Value == "" || len(name) > maxIDLength {
		return
	}
	// Copies, so that the reply's own memory can be freed.
	candidate.Value = strings.Clone(candidate.Value)
	r.ids.add(strings.Clone(name), candidate)
}

func targetOf(beneficiary map[string]string) target {
	name := cmp.Or(beneficiary["name"], beneficiary["companyname"], personOf(beneficiary))
	return target{name: strings.Clone(name), iban: strings.Clone(beneficiary["iban"])}
}

func personOf(members map[string]string) string {
	return strings.TrimSpace(members["firstname"] + " " + members["lastname"])
}

// readMagicLink takes the code that executes a payment out of a consent's token.
func (r *idReader) readMagicLink(raw string, consent map[string]string) {
	if raw == "" {
		return
	}
	t, err := token.Decode(raw)
	code := t.Claims.Text("answer")
	if err != nil || code == "" || len(code) > maxIDLength {
		return
	}

	r.ids.add(authenticationCode, Candidate{
		Value:  standInStart + token.Fingerprint(raw) + "›",
		Label:  strings.TrimSpace("from consent " + cmp.Or(consent["consentid"], consent["id"])),
		Secret: true,
		secret: strings.Clone(code),
	})
}

// scalar gives a string, or a number with the digits as they came. It gives ""
// for whatever cannot be an ID, or should not be shown.
func scalar(value gjson.Result) string {
	if value.Type != gjson.String && value.Type != gjson.Number {
		return ""
	}

	s := text.Scalar(value)
	if len(s) > maxIDLength || strings.ContainsFunc(s, text.Unsafe) || strings.Contains(s, standInStart) {
		return ""
	}
	if start, _ := token.Locate(s); start >= 0 {
		return ""
	}
	return s
}

// labelOf describes an object by its name, currency, IBAN and status.
func labelOf(members map[string]string, resource string) string {
	own := singular(text.FoldName(resource))
	name := cmp.Or(members["name"], members[own+"name"], members["displayname"], members["title"],
		members["companyname"], personOf(members), members["username"], members["email"], members["reference"])

	parts := []string{name, members["currency"], members["iban"], cmp.Or(members["status"], members[own+"status"])}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return strings.Clone(text.Shorten(strings.Join(parts, labelSeparator), maxLabel))
}

func withinJSONString(s string) string {
	quoted, _ := json.Marshal(s) // a string always encodes
	return string(quoted[1 : len(quoted)-1])
}
