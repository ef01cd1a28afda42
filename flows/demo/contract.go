package demo

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/tidwall/gjson"
)

// requireHeaders refuses a call that lacks one of the headers. A name may list its
// alternatives after "|".
func (c *call) requireHeaders(names ...string) *refusal {
	for _, name := range names {
		spellings := strings.Split(name, "|")
		if !slices.ContainsFunc(spellings, func(s string) bool { return c.Header.Get(s) != "" }) {
			return badField(spellings[0], "Missing required header "+spellings[0])
		}
	}
	return nil
}

// checkClient enforces the headers that every call carries.
func (c *call) checkClient() *refusal {
	refused := c.requireHeaders("Content-Type", "User-Agent", "sec-ch-ua-platform", "X-Forwarded-For")
	if refused != nil {
		return refused
	}
	if !strings.HasPrefix(c.Header.Get("Content-Type"), "application/json") {
		return badField("Content-Type", "Content-Type must be application/json")
	}
	if strings.HasPrefix(c.URL.Path, "/api/v2.1/") {
		return c.checkDevice()
	}
	return nil
}

// checkDevice enforces the headers that API v2.1 adds.
func (c *call) checkDevice() *refusal {
	return c.requireHeaders("X-Forwarded-From", "platform|sec-ch-ua-platform", "deviceId|X-Device-Id|device-id")
}

func (c *call) checkTenant() *refusal {
	if refused := c.requireHeaders("X-Tenant-ID"); refused != nil {
		return refused
	}
	if c.Header.Get("X-Tenant-ID") != Tenant {
		return refuse(http.StatusForbidden, "Tenant access denied")
	}
	return nil
}

// checkSession enforces the headers of a v2 session.
func (c *call) checkSession() *refusal {
	if refused := c.requireHeaders("X-User-Session-Token", "X-Session-Active", "X-Activity-ID"); refused != nil {
		return refused
	}
	switch {
	case c.Header.Get("X-User-Session-Token") != c.token:
		return refuse(http.StatusUnauthorized, "X-User-Session-Token is not the token in Authorization")
	case c.Header.Get("X-Session-Active") != "true":
		return badField("X-Session-Active", "X-Session-Active must be true")
	case uuid.Validate(c.Header.Get("X-Activity-ID")) != nil:
		return badField("X-Activity-ID", "X-Activity-ID must be a UUID")
	}
	return nil
}

func (c *call) has(field string) bool    { return gjson.GetBytes(c.body, field).Exists() }
func (c *call) field(name string) string { return gjson.GetBytes(c.body, name).Str }

func (c *call) requireFields(names ...string) *refusal {
	if !json.Valid(c.body) {
		return refuse(http.StatusBadRequest, "The body is not valid JSON")
	}

	for _, name := range names {
		if c.field(name) == "" {
			return badField(name, "Missing required field "+name)
		}
	}

	accountType := strings.ToLower(c.field("accountType"))
	if c.has("accountType") && accountType != "b2b" && accountType != "b2c" {
		return badField("accountType", "accountType must be b2b or b2c")
	}
	return nil
}

func badField(name, message string) *refusal {
	return &refusal{status: http.StatusBadRequest, message: message, Field: name}
}
