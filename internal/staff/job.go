// Package staff is the job behind avara_staff: it does the reading and writing
// that package reconcile leaves out.
//
// Job.Refresh reads Avara into the job's memory, Config.ReadLists reads the files,
// and Config.Plan compares the two. Job.Apply then makes the changes.
package staff

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

// ErrUnprovenClinic means that a new key may be for another clinic.
var ErrUnprovenClinic = errors.New("the API key or base URL has changed, and Avara shows none of the people whom the job remembers")

// Job is one run's work on one product.
type Job struct {
	dir    *directory.Directory
	writer access.Writer
}

// NewJob returns the job for a writer's product.
func NewJob(writer access.Writer) Job {
	return Job{dir: writer.Directory(), writer: writer}
}

// Refresh returns the memory with Avara's accounts as they are now. On a quiet day it reads each list once.
func (j Job) Refresh(ctx context.Context, memory Memory) (Memory, error) {
	return j.refresh(ctx, memory, directory.OnePass)
}

func (j Job) refresh(ctx context.Context, memory Memory, atLeast directory.Passes) (Memory, error) {
	// Workaround(list-delay): until lists would show it, an unconfirmed invitation could be sent twice.
	if err := client.Sleep(ctx, min(time.Until(memory.ListsLagUntil), directory.ListDelay)); err != nil {
		return memory, err
	}
	credential := j.dir.Credential()
	isNewKey := credential != memory.Credential // as in a first apply
	if isNewKey {
		atLeast = directory.TwoPasses
	}
	if err := j.dir.ReadLists(ctx, atLeast); err != nil {
		return memory, err
	}
	// This comes before Accounts, which would look for everyone in the wrong clinic, one by one.
	clinicID := j.dir.ListedClinicID()
	canCompareClinics := clinicID != "" && memory.ClinicID != ""
	switch {
	case canCompareClinics && clinicID != memory.ClinicID:
		return memory, directory.ErrOtherClinic
	// Workaround(accepted-gone): a clinic may have no invitation left that names it.
	case !canCompareClinics && isNewKey && j.showsNoneOf(memory.Accounts):
		return memory, ErrUnprovenClinic
	}
	people, err := j.dir.Accounts(ctx, reconcile.People(memory.Accounts))
	if err != nil {
		return memory, err
	}
	for i, person := range people {
		if wasRevokedAfterExpiry(person) {
			people[i].Status = directory.Expired
		}
	}
	memory.Accounts = reconcile.Recall(memory.Accounts, people)
	memory.ClinicID, memory.Credential = cmp.Or(clinicID, memory.ClinicID), credential
	memory.RefreshedAt, memory.ListsLagUntil = time.Now(), time.Time{}
	return memory, nil
}

// Workaround(second-invitation): a resend may revoke the expired invitation first, which locks nobody out.
func wasRevokedAfterExpiry(p directory.Person) bool {
	return p.Status == directory.Revoked && !p.Expiry.IsZero() && p.UpdatedAt.After(p.Expiry)
}

func (j Job) showsNoneOf(accounts []reconcile.Account) bool {
	return len(accounts) > 0 && !slices.ContainsFunc(accounts, func(a reconcile.Account) bool { return j.dir.HasSeen(a.UserID) })
}
