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

func newLookups(clinic *Clinic) *lookups {
	return &lookups{clinic: clinic, surveying: semaphore.NewWeighted(1), surveys: map[profile.Product]survey{}}
}

// survey is the last attempt to read a product's lists.
type survey struct {
	patient bool
	err     error
}

// survey reads the lists that a preview needs. A patient survey uses the normal
// retries, and is for a plan whose verdict depends on the lists. If only warnings
// depend on them, it gives up early, so that a first plan works without an account.
func (l *lookups) survey(ctx context.Context, product profile.Product, patient bool) error {
	if l.clinic == nil {
		return errNotConnected
	}
	if err := l.surveying.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.surveying.Release(1)

	last, tried := l.surveys[product]
	deservesRetry := patient && !last.patient
	if tried && !deservesRetry {
		return last.err
	}
	read := l.clinic.Directory(product).SurveyPromptly
	if patient {
		read = l.clinic.Directory(product).Survey
	}
	err := read(ctx)
	l.surveys[product] = survey{patient: patient, err: err}
	return err
}

// preview says what a create would do. If the survey fails, it finds nobody.
func (l *lookups) preview(ctx context.Context, req Request, patient bool) (Preview, error) {
	if err := l.survey(ctx, req.Product, patient); err != nil {
		return Preview{Found: nobodyIn(req.Product)}, err
	}
	return l.clinic.Preview(ctx, req)
}

// countUsers returns how many users a product has.
func (l *lookups) countUsers(ctx context.Context, product profile.Product) (int, error) {
	if err := l.survey(ctx, product, true); err != nil {
		return 0, err
	}
	return l.clinic.Directory(product).CountUsers(ctx)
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
	w := l.clinic.writer(known.Product)
	person, err := w.readForRemoval(ctx, w.dir.Refresh, known, has.Removal)
	if err != nil {
		l.refreshErr.Store(&err)
	}
	return person, err
}
