package invitation

import (
	"context"
	"errors"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var errNotConnected = errors.New("api_key or base_url is unknown until apply")

// lookups makes the reads that a plan needs besides the refresh. After one
// failure the plan does without, so that an outage is waited for only once.
type lookups struct {
	clinic *Clinic

	surveying *semaphore.Weighted // guards surveys, and is held for a whole survey
	surveys   map[profile.Product]survey

	refreshErr atomic.Pointer[error]
}

type survey struct {
	patient bool
	err     error
}

func newLookups(clinic *Clinic) *lookups {
	return &lookups{clinic: clinic, surveying: semaphore.NewWeighted(1), surveys: map[profile.Product]survey{}}
}

// survey reads the lists that a preview needs. If the plan's verdict depends on
// them, it must be patient, and use the normal retries. Otherwise only warnings
// do, and it gives up early, so that a first plan works without an account.
func (l *lookups) survey(ctx context.Context, product profile.Product, patient bool) error {
	if l.clinic == nil {
		return errNotConnected
	}
	if err := l.surveying.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.surveying.Release(1)
	if last, tried := l.surveys[product]; tried && (last.patient || !patient) {
		return last.err
	}
	read := l.clinic.Directory(product).SurveyPromptly
	if patient {
		read = l.clinic.Directory(product).Survey
	}
	l.surveys[product] = survey{patient, read(ctx)}
	return l.surveys[product].err
}

// current returns a person as they are now, or with an error as state has them. Some
// versions of Terraform plan the destroy of a removed resource before they refresh it.
func (l *lookups) current(ctx context.Context, has Tracked) (directory.Person, error) {
	known := has.Person
	if l.clinic == nil {
		return known, errNotConnected
	}
	if err := l.refreshErr.Load(); err != nil {
		return known, *err
	}
	person, err := l.clinic.writer(known.Product).Follow(ctx, l.clinic.Directory(known.Product).Refresh, known, has.Removal)
	if err != nil {
		l.refreshErr.Store(&err)
	}
	return person, err
}
