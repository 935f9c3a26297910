package directory

import (
	"context"
	"fmt"
	"time"
)

const (
	firstReplyPatience = 3 * time.Second
	// Once Avara has answered, a slow page is more likely a rate limit than an outage.
	pagePatience = 30 * time.Second
)

// SurveyPromptly is Survey for a plan that can do without. It gives up after a
// few seconds, instead of using up the retries.
func (d *Directory) SurveyPromptly(ctx context.Context) error {
	for patience := firstReplyPatience; !d.allInvitations.complete() || !d.allUsers.complete(); patience = pagePatience {
		readPage := d.allInvitations.readPageIfIncomplete
		if d.allInvitations.complete() {
			readPage = d.allUsers.readPageIfIncomplete
		}
		if err := within(ctx, patience, readPage); err != nil {
			return err
		}
	}
	return nil
}

func within(parent context.Context, patience time.Duration, read func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(parent, patience)
	defer cancel()
	err := read(ctx)
	if err != nil && ctx.Err() != nil && parent.Err() == nil {
		return fmt.Errorf("no usable answer from Avara within %s", patience)
	}
	return err
}
