package invitation

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Limit names a limit by its provider argument.
type Limit string

// The limits.
const (
	MaxRemovals  Limit = "max_removals"
	MaxAdditions Limit = "max_additions"
)

// Limits says how many people may lose and gain access in one run. Nil is no limit.
type Limits struct {
	Removals, Additions *int32
}

type limits struct {
	removals, additions *counter
	unknownEmails       int
}

func newLimits(most Limits) limits {
	return limits{
		removals:  newCounter(MaxRemovals, most.Removals),
		additions: newCounter(MaxAdditions, most.Additions),
	}
}

// label returns the email address to count a person under.
func (l *limits) label(wants Wanted) string {
	if !wants.Unknown.Email {
		return wants.Email
	}
	l.unknownEmails++
	return fmt.Sprintf("(unknown email address %d)", l.unknownEmails)
}

func (l *limits) areSet() bool {
	return l.removals.most != nil || l.additions.most != nil
}

func (l *limits) exceeded() bool {
	return l.removals.exceeded() || l.additions.exceeded()
}

// finding blames an outage, unless a limit is exceeded whatever Avara would have said.
func (l *limits) finding() Finding {
	exceeded, unchecked := Finding{Kind: LimitExceeded}, Finding{Kind: LimitUnchecked}
	for _, c := range []*counter{l.removals, l.additions} {
		if !c.exceeded() {
			continue
		}
		excess := Excess{Limit: c.limit, Most: int(*c.most)}
		var unanswered []string
		for _, email := range slices.Sorted(maps.Keys(c.people)) {
			switch doubt := c.doubtAbout(email); {
			case doubt != nil && !errors.Is(doubt, ErrUnknownValue):
				unanswered, unchecked.Err = append(unanswered, email), doubt
			default:
				excess.Emails, exceeded.Err = append(excess.Emails, email), cmp.Or(exceeded.Err, doubt)
			}
		}
		if len(excess.Emails) > excess.Most {
			exceeded.Excess = append(exceeded.Excess, excess)
		} else {
			excess.Emails = append(excess.Emails, unanswered...)
			unchecked.Excess = append(unchecked.Excess, excess)
		}
	}
	if len(exceeded.Excess) > 0 {
		return exceeded
	}
	return unchecked
}
