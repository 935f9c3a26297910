package provider

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// planReads keeps the reads that a plan makes besides the refresh from failing
// or delaying it: after one failure, the plan does without.
type planReads struct {
	lock     *semaphore.Weighted       // guards surveys, and is held for a whole survey
	surveys  map[profile.Product]error // the result of each that was tried
	warnOnce sync.Once

	refreshFailed atomic.Bool
	refreshed     atomic.Bool // Terraform has refreshed a resource, which it never does in an apply
}

func newPlanReads() *planReads {
	return &planReads{lock: semaphore.NewWeighted(1), surveys: map[profile.Product]error{}}
}

// preview asks what a create would do. If Avara cannot say, it warns once for the run.
func (r *run) preview(ctx context.Context, req lifecycle.Request, diags *diag.Diagnostics) (found directory.Person, decision lifecycle.Decision, ok bool) {
	err := r.survey(ctx, req.Product)
	if err == nil {
		found, decision, err = r.clinic.Preview(ctx, req)
	}
	if err != nil {
		r.reads.warnOnce.Do(func() {
			diags.AddWarning("Creates not checked against Avara",
				fmt.Sprintf("The plan cannot check whom Avara already has: %s.\n\n%s", err, possibleCreates))
		})
	}
	return found, decision, err == nil
}

// hasOtherAccess reports whether a suspended person has been let in through an
// invitation that their resource does not track. Like a refresh, it is skipped
// under -refresh=false and in an apply.
func (r *run) hasOtherAccess(ctx context.Context, address string, known directory.Person, diags *diag.Diagnostics) bool {
	if !r.reads.refreshed.Load() || !r.connected() {
		return false
	}
	other, found, err := r.clinic.Directory(known.Product).OtherAccessAt(ctx, address, known)
	if err != nil {
		diags.Append(failure("Cannot refresh access", address, err))
	}
	return found && profile.Email(other.Email) == address
}

func (r *run) survey(ctx context.Context, product profile.Product) error {
	if !r.connected() {
		return errors.New("api_key or base_url is unknown until apply")
	}
	if err := r.reads.lock.Acquire(ctx, 1); err != nil {
		return err
	}
	defer r.reads.lock.Release(1)
	err, tried := r.reads.surveys[product]
	if !tried {
		err = r.clinic.Directory(product).SurveyPromptly(ctx)
		r.reads.surveys[product] = err
	}
	return err
}

// current returns a person as they are now, or else as state has them. Some
// versions of Terraform plan the destroy of a removed resource before they refresh it.
func (r *run) current(ctx context.Context, known directory.Person) directory.Person {
	if !r.connected() || r.reads.refreshFailed.Load() {
		return known
	}
	person, err := r.clinic.Directory(known.Product).RefreshPromptly(ctx, known)
	if err != nil {
		r.reads.refreshFailed.Store(true)
	}
	return person
}
