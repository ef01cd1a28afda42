//go:build windows && wine

package testkit

import _ "unsafe" // for go:linkname

//go:linkname deleteTheOldWay internal/syscall/windows.TestDeleteatFallback
var deleteTheOldWay bool

// Wine 8 lacks the call with which os.RemoveAll deletes, so t.TempDir could not clean up.
func init() { deleteTheOldWay = true }
