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
	patience := firstReplyPatience
	for !d.isSurveyed() {
		readPage, complete := d.allInvitations.readPage, d.allInvitations.complete
		if complete() {
			readPage, complete = d.allUsers.readPage, d.allUsers.complete
		}
		pageCtx, cancel := context.WithTimeout(ctx, patience)
		err := readPage(pageCtx, complete)
		timedOut := pageCtx.Err() != nil && ctx.Err() == nil
		cancel()
		switch {
		case err != nil && timedOut:
			return fmt.Errorf("no usable answer from Avara within %s", patience)
		case err != nil:
			return err
		}
		patience = pagePatience
	}
	return nil
}
