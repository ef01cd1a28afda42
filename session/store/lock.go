package store

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

const lockRetryDelay = 10 * time.Millisecond

// LockFile takes the lock that guards path against other processes. The system
// releases it if this one dies.
func LockFile(ctx context.Context, path string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Dir(path), privateDirMode); err != nil {
		return nil, writeError(path, err)
	}

	lock := flock.New(path + ".lock")
	if _, err := lock.TryLockContext(ctx, lockRetryDelay); err != nil {
		if ctx.Err() != nil {
			return nil, fmt.Errorf("another fhauth is still using %s (%w); let it finish, or stop it",
				path, ctx.Err())
		}
		return nil, writeError(path, err)
	}
	return func() { _ = lock.Unlock() }, nil
}
