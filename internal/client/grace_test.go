package client

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestGracePeriodsDoNotAddUp(t *testing.T) {
	type step func(context.Context) (context.Context, context.CancelFunc)
	grace := func(ctx context.Context) (context.Context, context.CancelFunc) { return WithGrace(ctx, InterruptGrace) }
	long := func(ctx context.Context) (context.Context, context.CancelFunc) { return WithGrace(ctx, time.Minute) }
	wait := func(ctx context.Context) (context.Context, context.CancelFunc) {
		<-ctx.Done()
		return ctx, func() {}
	}
	for name, tc := range map[string]struct {
		steps []step
		want  time.Duration // from the interruption to the end of the last context
	}{
		"one":                          {[]step{grace}, 3 * time.Second},
		"three":                        {[]step{grace, grace, grace}, 3 * time.Second},
		"one begun after the deadline": {[]step{grace, wait, grace}, 3 * time.Second},
		"inside a longer one":          {[]step{long, grace}, time.Minute},
		"work to undo":                 {[]step{grace, WithTimeToUndo}, 2 * time.Second},
		"its undo":                     {[]step{grace, WithTimeToUndo, wait, grace}, 3 * time.Second},
		"work to undo, with no grace":  {[]step{WithTimeToUndo}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				interruption := time.Now().Add(time.Hour)
				ctx, cancel := context.WithDeadline(t.Context(), interruption)
				defer cancel()
				for _, next := range tc.steps {
					child, release := next(ctx)
					t.Cleanup(release)
					ctx = child
				}
				<-ctx.Done()
				if got := time.Since(interruption); got != tc.want {
					t.Errorf("it ended after %s, want %s", got, tc.want)
				}
			})
		})
	}
}
