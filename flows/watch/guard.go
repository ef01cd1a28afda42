package watch

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"fhauth/flows/finhub"
)

// whyRefused says why a request is not passed on, or gives "". The watch lends the user's
// client certificate, so it serves only programs on this machine, and no web page elsewhere.
func (w *Watcher) whyRefused(r *http.Request) string {
	origin, hasOrigin := r.Header["Origin"]
	switch {
	case r.Method == http.MethodConnect:
		return "it is no proxy, and opens no tunnel; use its address as the base URL"
	case r.URL.Host != "" && !w.isOwnAddress(r.URL):
		return "it is no proxy, and takes no URL of another host; use its address as the base URL"
	case !strings.HasPrefix(r.URL.Path, "/"):
		return "the request names no path"
	case !namesLoopback("http://" + r.Host):
		return "the Host header must name this machine, as 127.0.0.1 or localhost; " +
			"a client in a container has to share the host's network (docker run --network host)"
	case hasOrigin && (len(origin) > 1 || !namesLoopback(origin[0])):
		return "a web page may use it only if it is served from this machine"
	case !hasOrigin && r.Header.Get("Sec-Fetch-Site") == "cross-site": // as for a picture
		return "a web page may use it only if it is served from this machine"
	}
	return ""
}

func namesLoopback(address string) bool {
	u, err := url.Parse(address)
	return err == nil && u.User == nil && finhub.IsLoopback(u.Hostname())
}

func (w *Watcher) isOwnAddress(u *url.URL) bool {
	return finhub.IsLoopback(u.Hostname()) && strings.HasSuffix(w.URL, ":"+u.Port())
}

// answer speaks for the watch itself, in the envelope that FinHub's errors have.
func answer(out http.ResponseWriter, status int, message string) {
	out.Header().Set("Content-Type", "application/json")
	out.WriteHeader(status)
	_ = json.NewEncoder(out).Encode(struct { // the client may have gone
		Code    int    `json:"code"`
		Message string `json:"message"`
	}{status, "fhauth watch: " + message})
}
