package environments_test

import (
	"testing"

	"fhauth/flows/finhub"
	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func TestATokenStaysWithItsEnvironment(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter esc 1 down enter esc 4")
	d.Shows("!! PRODUCTION !!", "needs a session")

	d.Press("1 up e ctrl+u")
	d.Paste("http://" + testkit.ClosedPort())
	d.Press("enter enter")
	d.Shows("not signed in")
	testkit.Equal(t, "requests", len(server.Requests), 1)
}

func TestSavedEnvironments(t *testing.T) {
	path := testkit.File(t, "config.toml", "# mine\n")
	d := uitest.New(t, uitest.Options{ConfigPath: path})
	d.Press("a a c m e tab right tab ctrl+u")
	d.Paste("http://bank.example")
	d.Press("enter")
	d.Shows("refuses plain HTTP", "acme")

	d.Press("ctrl+u")
	d.Paste("https://bank.example")
	d.Press("enter e tab tab tab 0 0 7 enter")
	testkit.Equal(t, "the file", testkit.Read(t, path),
		"# mine\n\n[env.acme]\nkind = \"production\"\nbase_url = \"https://bank.example\"\ntenant = \"007\"\n")

	d.Press("enter")
	d.Shows("!! PRODUCTION !!  acme", "007")
	d.Press("esc 1 d left enter")
	testkit.Equal(t, "the file", testkit.Read(t, path), "# mine\n\n")
}

func TestABrokenConfigLeavesTheBuiltInEnvironments(t *testing.T) {
	d := uitest.New(t, uitest.Options{ConfigPath: testkit.File(t, "config.toml", "\n[env")})
	d.Shows("line 2", "Integration")
}

func TestAnEnvironmentRemovedWhileItIsOpened(t *testing.T) {
	d := uitest.New(t, uitest.Options{ConfigPath: testkit.File(t, "config.toml", "[env.acme]\nkind = 'sandbox'\n")})
	d.Hold = true
	d.Press("G d left enter enter")
	d.Release()
	d.Shows("[1 Environment]", "Deleted acme")
}

func TestEditingAndCopyingAnEnvironmentLosesNothing(t *testing.T) {
	path := testkit.File(t, "config.toml", "[env.acme]\nkind = 'playground'\ntimeout = 5\nheaders = { X-A = 'b' }\n")
	d := uitest.New(t, uitest.Options{
		ConfigPath: path,
		Env:        "acme",
		Values:     map[*finhub.Field]string{finhub.Password: "hunter2", finhub.Tenant: "from-flag"},
	})
	d.Press("esc 1 e tab tab 7 enter")
	testkit.Equal(t, "tenant", d.Form().Tenant, "7")
	testkit.Equal(t, "password", d.Form().Password, "hunter2")

	d.Press("a b tab ctrl+u")
	d.Type("sandbox")
	d.Press("enter")
	testkit.Contains(t, testkit.Read(t, path),
		"[env.b]\nkind = \"sandbox\"\nbase_url = \"https://sandbox.", `timeout = "5s"`, `headers."X-A" = "b"`)
}

func TestTheConnectionTest(t *testing.T) {
	d := uitest.New(t, uitest.Options{})
	d.Shows(":test tries the connection")
	d.Command("test")
	d.Shows("TCP                 ok", "Clock               ok", "The way is clear")
}
