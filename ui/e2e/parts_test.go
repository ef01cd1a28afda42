//go:build e2e

package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

// These tests need the real parts that .ci/run installs. A missing one fails them.

// startDaemon starts a line of bash in its own process group, which ends with the
// test, and returns its output.
func startDaemon(t *testing.T, u *User, line string) *bufio.Reader {
	t.Helper()
	cmd := u.Command("bash", "-c", line)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	out, err := cmd.StdoutPipe()
	testkit.Must(t, err)
	testkit.Must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	return bufio.NewReader(out)
}

func firstLine(t *testing.T, out *bufio.Reader) string {
	t.Helper()
	line, err := out.ReadString('\n')
	if err != nil {
		t.Fatalf("a part did not start; is it installed? %v", err)
	}
	return strings.TrimSpace(line)
}

func awaitPort(t *testing.T, what, address string) {
	t.Helper()
	const attempts = 200
	const pause = 25 * time.Millisecond
	for range attempts {
		if conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address); err == nil {
			_ = conn.Close()
			return
		}
		time.Sleep(pause)
	}
	t.Fatalf("%s did not start; is it installed?", what)
}

func writeFile(t *testing.T, u *User, name, content string) {
	t.Helper()
	testkit.Must(t, os.WriteFile(filepath.Join(u.Home, name), []byte(content), 0o600))
}

const makeCertificates = `
ca()    { openssl req -x509 -newkey rsa:2048 -nodes -keyout $1.key -out $1.pem -subj /CN=$1 -days 2; }
issue() { openssl req -newkey rsa:2048 -nodes -keyout $1.key -subj /O=Acme/CN=$1 |
          openssl x509 -req -CA $2.pem -CAkey $2.key -days 2 -out $1.pem -extfile <(echo "$3"); }
ca root; ca foreign
issue server root subjectAltName=IP:127.0.0.1
issue middle root basicConstraints=critical,CA:true
issue client root extendedKeyUsage=clientAuth
issue chained middle extendedKeyUsage=clientAuth
issue stranger foreign extendedKeyUsage=clientAuth
cat client.pem client.key > both.pem
cat chained.pem middle.pem chained.key > chain.pem
openssl pkcs8 -topk8 -in client.key -out encrypted.key -passout pass:sesame
openssl pkcs12 -export -in chained.pem -inkey chained.key -certfile middle.pem -out modern.p12 -passout pass:sesame
openssl pkcs12 -export -legacy -in client.pem -inkey client.key -out legacy.p12 -passout pass:sesame
openssl x509 -in root.pem -outform der -out root.der
`

// nginxConfig takes the address to listen on and the URL behind it.
const nginxConfig = `daemon off; master_process off; pid nginx.pid; events {}
http {
  access_log off;
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
  server {
    listen %s ssl;
    ssl_protocols TLSv1.2 TLSv1.3; ssl_certificate server.pem; ssl_certificate_key server.key;
    ssl_client_certificate root.pem; ssl_verify_client on; ssl_verify_depth 2;
    location /finhub/ { proxy_pass %s/; }
  }
}`

// tinyproxyConfig takes the port to listen on and the address that finhub.test stands for.
const tinyproxyConfig = `Listen 127.0.0.1
Port %s
BasicAuth ada sesame
LogFile "proxy.log"
LogLevel Connect
Filter "filter"
FilterType ere
FilterDefaultDeny Yes
Upstream http %s "finhub.test"
`

// startGateway puts nginx, demanding a client certificate, in front of a handler
// under the prefix /finhub. It returns a user who is set up to sign in there.
func startGateway(t *testing.T, handler http.Handler) (u *User, address string) {
	t.Helper()
	u = NewUser(t)
	address = testkit.ClosedPort()
	u.Must(makeCertificates)
	writeFile(t, u, "nginx.conf", fmt.Sprintf(nginxConfig, address, testkit.Serve(t, handler)))
	startDaemon(t, u, `exec nginx -e stderr -p "$PWD" -c nginx.conf`)
	awaitPort(t, "nginx", address)

	u = u.With(
		"FHAUTH_ENV=production",
		"FHAUTH_BASE_URL=https://"+address+"/finhub",
		"FHAUTH_TENANT="+demo.Tenant,
		"FHAUTH_USERNAME="+demo.Username,
		"FHAUTH_PASSWORD="+demo.Password,
		"FHAUTH_CERT_PASSWORD=sesame",
	)
	return u, address
}

func TestNginxWithFilesFromOpenSSL(t *testing.T) {
	t.Parallel()
	u, _ := startGateway(t, demo.New(time.Hour, time.Now))
	u.Fails("fhauth login --cert both.pem", 3, "server-cert-untrusted")
	u.Fails("fhauth login --cacert root.pem --env integration", 3, "client-cert-missing", "client certificate")
	u.Fails("fhauth login --cacert root.pem --cert stranger.pem --cert-key stranger.key", 3, "client-cert-rejected",
		"issued by foreign")
	u.Fails("fhauth check --cacert root.pem --cert stranger.pem --cert-key stranger.key", 1, "client-cert-rejected")
	u.Fails("fhauth login --cacert root.pem --cert client.pem --cert-key stranger.key", 2, "does not match")
	for _, flags := range []string{"client.pem --cert-key encrypted.key", "modern.p12", "legacy.p12"} {
		u.Fails("FHAUTH_CERT_PASSWORD=guess fhauth login --cacert root.pem --cert "+flags, 2, "passphrase is wrong")
	}

	for _, flags := range []string{
		"client.pem --cert-key client.key",
		"both.pem",
		"chain.pem",
		"client.pem --cert-key encrypted.key",
		"modern.p12",
		"legacy.p12",
		"both.pem --cacert root.der",
	} {
		u.Must("fhauth login --cacert root.pem --cert " + flags +
			"; fhauth check; fhauth refresh; fhauth request /api/v2/demo/whoami")
		if flags != "legacy.p12" { // which curl cannot read
			u.Must(`FHAUTH_TOKEN=$(fhauth token) bash -c "$(fhauth request /api/v2/demo/whoami --curl)" | grep Success`)
		}
		u.Must("fhauth logout")
	}
}

func TestTinyproxyCarriesEveryCall(t *testing.T) {
	t.Parallel()
	u, address := startGateway(t, demo.New(time.Hour, time.Now))
	proxy := testkit.ClosedPort()
	_, port, _ := net.SplitHostPort(proxy)
	// It reaches the gateway by a name that only it knows, and nothing else.
	writeFile(t, u, "filter", "^(127\\.0\\.0\\.1|finhub\\.test)$\n")
	upstream := strings.TrimPrefix(testkit.Serve(t, demo.New(time.Hour, time.Now)), "http://")
	writeFile(t, u, "tinyproxy.conf", fmt.Sprintf(tinyproxyConfig, port, upstream))
	startDaemon(t, u, "exec tinyproxy -d -c tinyproxy.conf")
	awaitPort(t, "tinyproxy", proxy)

	login := "fhauth login --cacert root.pem --cert both.pem --proxy http://ada:"
	u.Fails(login+"guess@"+proxy, 3, "username and password")
	u.Must(login + "sesame@" + proxy)
	testkit.Lacks(t, u.Must("cat *.json"), "sesame")
	u.Fails("fhauth refresh", 3, "stored only where there is a keyring")

	withPassword := u.With("FHAUTH_PROXY=http://ada:sesame@" + proxy)
	withPassword.Must("fhauth refresh; fhauth request /api/v2/demo/whoami; fhauth check | grep '^Proxy  *ok'")
	withPassword.Must(`export FHAUTH_TOKEN=$(fhauth token)
		fhauth request /api/v2/demo/whoami --curl > curl.sh; sh curl.sh | grep Success; fhauth logout`)
	testkit.Lacks(t, u.Must("cat curl.sh"), "sesame")
	testkit.Equal(t, "tunnels", u.Must("grep -c 'Request.*CONNECT "+address+"' proxy.log"), "8")

	byVariable := u.With("FHAUTH_ENV=playground", "FHAUTH_BASE_URL=http://finhub.test",
		"HTTP_PROXY=http://ada:sesame@"+proxy)
	byVariable.Must("fhauth login; fhauth request /api/v2/demo/whoami | grep Success")
}

func TestCurlSendsTheSameRequest(t *testing.T) {
	t.Parallel()
	routes := http.NewServeMux()
	routes.Handle("/api/", demo.New(time.Hour, time.Now))
	routes.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_, _ = fmt.Fprintf(w, "%s %s %v %q", r.Method, r.RequestURI, r.Header, body)
	})
	u := NewUser(t)
	url := testkit.Serve(t, routes)
	u.Must("fhauth login --env demo --base-url " + url)
	writeFile(t, u, "quotes", `{"n":"O'Neil $HOME !! \" `+"`id`\"}\n")
	writeFile(t, u, "binary", "@a\x00\x1b\\n\t\xff\r\n")
	for _, args := range []string{
		"'/x?b={c}'", `/x -H $'X-Tab: a\tb'`, "'/x?a[]=1&b={c} d'",
		"PUT /x -d @quotes", "/x -d @binary", "GET /x -d 1", `/x -d "$(fhauth token)"`,
		`DELETE /x -H User-Agent: -H 'X-Empty;' -H "X-Quote: it's \$x"`,
	} {
		for _, shell := range []string{"sh", "bash"} {
			exported := u.Must(`FHAUTH_TOKEN=$(fhauth token) ` + shell + ` -c "$(fhauth request --curl ` + args + `)"`)
			testkit.Equal(t, args+" in "+shell, exported, u.Must("fhauth request "+args))
		}
	}

	for _, args := range []string{"/x", "/x -d @binary", `/x -H "X-Tab: $(fhauth token)"$'\t.'`} {
		u.Must("fhauth request --curl " + args + " > curl.sh")
		for _, run := range []string{"sh curl.sh", "FHAUTH_TOKEN= sh curl.sh", "bash curl.sh", "bash -i < curl.sh"} {
			result := u.Run(run)
			testkit.Equal(t, "the answer to "+run, result.Stdout, "")
			testkit.Equal(t, run+" failed", result.Code != 0, true)
			testkit.Contains(t, result.Stderr, "FHAUTH_TOKEN: run export FHAUTH_TOKEN=$(fhauth token)")
		}
	}

	u.Must("curl -fsS -H @<(fhauth headers) " + url + "/api/v2.1/wallets/customer/" + demo.CustomerID)
	u.Fails("curl -v -H @<(fhauth headers | grep -v Activity) "+url+"/api/v2/demo/whoami 2>&1 | fhauth diagnose", 1,
		"X-Activity-ID is missing", "Missing required header")
}

func TestGnomeKeyring(t *testing.T) {
	t.Parallel()
	u := NewUser(t).With("FHAUTH_STORE=", "XDG_RUNTIME_DIR="+t.TempDir())
	bus := firstLine(t, startDaemon(t, u, `exec dbus-run-session -- bash -c '
		printf sesame | gnome-keyring-daemon --foreground --unlock --components=secrets >/dev/null &
		until dbus-send --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.ListNames |
			grep -q freedesktop.secrets
		do kill -0 $! || exit; sleep 0.05; done
		echo "$DBUS_SESSION_BUS_ADDRESS"; wait'`))
	desktop := u.With("DBUS_SESSION_BUS_ADDRESS=" + bus)
	overSSH := u.With("DBUS_SESSION_BUS_ADDRESS=autolaunch:")
	login := "FHAUTH_PASSWORD=" + demo.Password + " fhauth login --env integration" + accountFlags + " --base-url "

	shortLived := testkit.Serve(t, demo.New(2*time.Second, time.Now))
	desktop.Fails(login+shortLived+" --remember", 0, "encrypted with a key in the OS keyring")
	first := desktop.Must("fhauth token")
	testkit.Lacks(t, u.Must("cat *.json"), first[len(first)-20:], demo.Password)
	if desktop.Must("sleep 2; fhauth token") == first {
		t.Error("the remembered password was not used after expiry")
	}

	overSSH.Fails("fhauth token", 4, "it is encrypted, and there is no keyring here")
	desktop.Must("fhauth logout")
	testkit.Equal(t, "what is left in the keyring", desktop.Must("secret-tool search --all service fhauth 2>&1"), "")

	desktop.Must(login + shortLived + " --remember")
	overSSH.Fails("fhauth logout", 0, "still in the keyring")
	testkit.Contains(t, desktop.Must("secret-tool search --all service fhauth 2>&1"), demo.Password)
	desktop.Fails("fhauth logout", 4)
	testkit.Equal(t, "what is left at last", desktop.Must("secret-tool search --all service fhauth 2>&1"), "")

	desktop.Must("dbus-send --print-reply --dest=org.freedesktop.secrets /org/freedesktop/secrets " +
		"org.freedesktop.Secret.Service.Lock array:objpath:/org/freedesktop/secrets/collection/login")
	login += testkit.Serve(t, demo.New(time.Hour, time.Now))
	desktop.Fails(login, 0, "not encrypted", "locked")
	overSSH.Fails(login, 0, "not encrypted", "no keyring")
}

// awaitClipboard waits, since xclip returns before the child that it leaves has taken the selection.
func awaitClipboard(u *User, want string) {
	const poll = `until [ "$(xclip -o -selection clipboard)" = "$WANT" ]; do sleep 0.05; done`
	u.With("WANT=" + want).Must("timeout 10 sh -c '" + poll + "'")
}

func TestXclipUnderXvfb(t *testing.T) {
	t.Parallel()
	u := NewUser(t)
	display := firstLine(t, startDaemon(t, u, "exec Xvfb -displayfd 1 -nolisten tcp -noreset"))
	u = u.With("DISPLAY=:" + display)
	u.Must("fhauth login --env demo --base-url " + testkit.Serve(t, demo.New(time.Hour, time.Now)))
	u.Fails("fhauth token --copy", 0, "system clipboard")
	awaitClipboard(u, u.Must("fhauth token"))
	u.Fails("fhauth diagnose --clipboard --tenant other", 1, "tenant-mismatch")

	term := startFhauth(t, u, "--env demo")
	term.See(`› sub`)
	term.Type("y")
	term.See(`Copied sub to the system clipboard`)
	awaitClipboard(u, demo.UserID)

	remote := startFhauth(t, u.With("SSH_CONNECTION=1"), "token --copy")
	testkit.Equal(t, "over SSH", remote.Copied(), u.Must("fhauth token"))
}

func TestTmuxPassesACopyOn(t *testing.T) {
	t.Parallel()
	for _, setting := range []string{"on", "external"} { // the second is tmux's default
		u := NewUser(t)
		socket := filepath.Join(t.TempDir(), "s")
		u.Must("fhauth login --env demo --base-url " + testkit.Serve(t, demo.New(time.Hour, time.Now)))
		writeFile(t, u, "tmux.conf", "set -s set-clipboard "+setting+"\nset -g destroy-unattached on\n")
		term := Start(t, u.Command("tmux", "-S", socket, "-f", "tmux.conf", "new", "fhauth --env demo"), 80, 25, true)
		term.See(`\[3 Token\]`)
		testkit.Equal(t, "what reached the outer terminal", term.Copied("c"), u.Must("fhauth token"))
		term.Type("q")
		term.Exit()
	}
}
