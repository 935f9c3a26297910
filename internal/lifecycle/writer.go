package lifecycle

import (
	"errors"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Writer makes one person's writes in one product, and tells its directory. It
// knows nothing of Terraform's other calls, so both resources use it.
type Writer struct {
	api        client.API
	dir        *directory.Directory
	lastWrites *lastWrites
	maxResends int
}

// lastWrites records whom this run has deactivated or reactivated.
//
// Workaround(shared-user): the run may have done it already, through the other product.
type lastWrites struct {
	mu       sync.Mutex
	byUserID map[string]Action
}

// confirm reports whether a deactivation or reactivation is in effect, given
// Avara's answer: it has succeeded, or this run has made it before.
func (l *lastWrites) confirm(userID string, write Action, answer error) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if answer == nil {
		l.byUserID[userID] = write
	}
	return answer == nil || errors.Is(answer, client.ErrRefused) && l.byUserID[userID] == write
}
