package flows

import (
	"os"
	"path/filepath"
	"strings"
)

// ExpandPath resolves "~" and the quoting that comes with a dragged file, and
// makes a path absolute, so that it still holds in a later run.
func ExpandPath(path string) string {
	path = strings.Trim(path, `"'`)
	if path == "" {
		return ""
	}
	if _, err := os.Stat(path); err != nil && os.PathSeparator == '/' {
		path = strings.ReplaceAll(path, `\ `, " ")
	}
	if path == "~" || strings.HasPrefix(path, "~/") || strings.HasPrefix(path, `~\`) {
		if home, err := os.UserHomeDir(); err == nil {
			path = home + path[1:]
		}
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}
