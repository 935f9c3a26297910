package plan

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var errNotConnected = errors.New("api_key or base_url is unknown until apply")

// lookups makes the reads that a plan needs besides the refresh. After one
// failure the plan does without, so that an outage is waited for only once.
type lookups struct {
	clinic     *lifecycle.Clinic
	reportOnce sync.Once

	surveying *semaphore.Weighted       // guards surveys, and is held for a whole survey
	surveys   map[profile.Product]error // the result of each that was tried

	refreshFailed atomic.Bool
}

func newLookups(clinic *lifecycle.Clinic) *lookups {
	return &lookups{clinic: clinic, surveying: semaphore.NewWeighted(1), surveys: map[profile.Product]error{}}
}

// preview asks what a create would do, and about whom.
func (l *lookups) preview(ctx context.Context, req lifecycle.Request) (directory.Person, lifecycle.Decision, error) {
	if err := l.survey(ctx, req.Product); err != nil {
		return directory.Person{}, lifecycle.Decision{}, err
	}
	return l.clinic.Preview(ctx, req)
}

func (l *lookups) survey(ctx context.Context, product profile.Product) error {
	if l.clinic == nil {
		return errNotConnected
	}
	if err := l.surveying.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.surveying.Release(1)
	err, tried := l.surveys[product]
	if !tried {
		err = l.clinic.Directory(product).SurveyPromptly(ctx)
		l.surveys[product] = err
	}
	return err
}

// current returns a person as they are now, or else as state has them. Some
// versions of Terraform plan the destroy of a removed resource before they refresh it.
func (l *lookups) current(ctx context.Context, known directory.Person) directory.Person {
	if l.clinic == nil || l.refreshFailed.Load() {
		return known
	}
	person, err := l.clinic.Directory(known.Product).RefreshPromptly(ctx, known)
	if err != nil {
		l.refreshFailed.Store(true)
	}
	return person
}
