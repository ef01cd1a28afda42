// Fhauth is an unofficial terminal explorer for the FinHub banking API's
// authentication. Its packages are not offered as a library.
package main

import (
	"os"

	"fhauth/ui/cli"
)

func main() { os.Exit(cli.Main()) }
