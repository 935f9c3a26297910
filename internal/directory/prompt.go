package directory

import (
	"context"
	"fmt"
	"time"
)

// The reads in this file are for a plan, which must also work offline. They give
// up after a few seconds, instead of using up the retries.

const (
	firstReplyPatience = 3 * time.Second
	// Once Avara has answered, a slow page is more likely a rate limit than an outage.
	pagePatience = 30 * time.Second
)

// SurveyPromptly reads the lists that PeopleAt needs.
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

// RefreshPromptly is Refresh for a plan that can fall back on state.
func (d *Directory) RefreshPromptly(ctx context.Context, known Person) (current Person, err error) {
	err = within(ctx, firstReplyPatience, func(ctx context.Context) error {
		current, err = d.Refresh(ctx, known)
		return err
	})
	return current, err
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
