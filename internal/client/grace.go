package client

import (
	"context"
	"time"
)

const (
	// InterruptGrace is how long the writes that have begun may go on after a run is interrupted.
	// GitHub Actions sends a second signal 7.5 seconds after the first, and Terraform must have saved the state by then.
	InterruptGrace = 3 * time.Second

	// undoTime is the last part of a grace period, which WithTimeToUndo keeps free.
	undoTime = time.Second
)

// gracePeriod is the time after an interruption. Each of its contexts marks a moment by ending.
type gracePeriod struct {
	undoBegins context.Context
	over       context.Context
}

type gracePeriodKey struct{}

// WithGrace returns a context that ends some time after its parent does, for work that must not be
// left half done. Grace periods do not add up: inside another, it ends when that one does.
func WithGrace(parent context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	outer, isNested := parent.Value(gracePeriodKey{}).(gracePeriod)
	if isNested {
		return endAfter(context.WithoutCancel(parent), outer.over, 0)
	}
	detached := context.WithoutCancel(parent)
	undoBegins, releaseUndo := endAfter(detached, parent, grace-undoTime)
	over, release := endAfter(detached, parent, grace)
	period := gracePeriod{undoBegins: undoBegins, over: over}
	return context.WithValue(over, gracePeriodKey{}, period), func() {
		releaseUndo()
		release()
	}
}

// WithTimeToUndo returns a context for work that must be undone if it is cut short. Inside a
// grace period it ends early, so that an undo under WithGrace has the rest of the period.
func WithTimeToUndo(parent context.Context) (context.Context, context.CancelFunc) {
	period, inGrace := parent.Value(gracePeriodKey{}).(gracePeriod)
	if !inGrace {
		return context.WithCancel(parent)
	}
	return endAfter(parent, period.undoBegins, 0)
}

// endAfter returns a child of parent that also ends a delay after trigger does.
func endAfter(parent, trigger context.Context, delay time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	stop := context.AfterFunc(trigger, func() { time.AfterFunc(delay, cancel) })
	return ctx, func() {
		stop()
		cancel()
	}
}
