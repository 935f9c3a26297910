package staff

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const (
	writesAtOnce = 10
	// After Ctrl-C, a change that has begun gets this long to finish, so that it can be remembered.
	interruptGrace = 2 * time.Second
)

// ErrInterrupted is the error of a change that was not begun.
var ErrInterrupted = errors.New("the run was interrupted first")

// Attempt is one try at a change, with what became of it.
type Attempt struct {
	reconcile.Result
	Wrote reconcile.Action // the write that Avara has confirmed, if any
	At    time.Time
	Err   error
	Note  string // for something that is no failure, and not what the plan showed either
}

// applier is one apply.
type applier struct {
	Job
	memory  Memory
	holders map[string][]reconcile.Account // by address: the users and pending invitations that were there when it began
	revoked map[string]bool                // by user ID
}

// Apply makes a plan's changes, removals first, and returns the memory that
// includes them. With an error, it has written nothing.
func (j Job) Apply(ctx context.Context, memory Memory, plan reconcile.Plan) (Memory, []Attempt, error) {
	// A first apply has yet to record whom it found.
	memory.Periods = updatePeriods(memory.Periods, plan.Accounts, nil, time.Now())
	a := applier{Job: j, memory: memory, holders: map[string][]reconcile.Account{}, revoked: map[string]bool{}}
	if len(plan.Changes) > 0 {
		// A saved plan may be old, and its apply may have another key.
		var err error
		if a.memory, err = j.refresh(ctx, memory, directory.TwoPasses); err != nil {
			return memory, nil, err
		}
	}
	for _, account := range a.memory.Accounts {
		if address := profile.Email(account.Email); account.Status.HoldsAddress() {
			a.holders[address] = append(a.holders[address], account)
		}
	}

	isRemoval := func(c reconcile.Change) bool { return c.Action.IsRemoval() }
	results := a.makeAll(ctx, slices.DeleteFunc(slices.Clone(plan.Changes), func(c reconcile.Change) bool { return !isRemoval(c) }))
	for _, r := range results {
		a.revoked[r.Account.UserID] = r.Err == nil && r.Outcome == reconcile.Done && !r.Now[0].Status.Joined()
	}
	results = append(results, a.makeAll(ctx, slices.DeleteFunc(slices.Clone(plan.Changes), isRemoval))...)
	a.addInvitationIDs(ctx, results)
	return a.memory.after(plan, results), results, nil
}

func (a *applier) makeAll(ctx context.Context, changes []reconcile.Change) []Attempt {
	writeCtx, release := client.WithGrace(ctx, interruptGrace)
	defer release()
	var writes errgroup.Group
	writes.SetLimit(writesAtOnce)
	results := make([]Attempt, len(changes))
	for i, change := range changes {
		writes.Go(func() error {
			results[i] = Attempt{Err: ErrInterrupted}
			if ctx.Err() == nil {
				results[i] = a.write(writeCtx, change)
			}
			results[i].Change, results[i].At = change, time.Now()
			return nil
		})
	}
	_ = writes.Wait() // A failure stops only its own person.
	return results
}

// addInvitationIDs saves later runs from waiting for invitations that Avara lists already.
func (a *applier) addInvitationIDs(ctx context.Context, results []Attempt) {
	var invitees []*directory.Person
	for _, r := range results {
		if len(r.Now) > 0 && r.Now[0].OnlyLooksPending() {
			invitees = append(invitees, &r.Now[0])
		}
	}
	if len(invitees) > 0 {
		a.dir.FillInvitationIDs(ctx, invitees)
	}
}

// after returns the memory with an apply's results.
func (m Memory) after(plan reconcile.Plan, results []Attempt) Memory {
	var outcomes []reconcile.Result
	var made, notes []string
	m.AdditionsLeft, m.EditsLeft = 0, 0
	for _, r := range results {
		outcomes = append(outcomes, r.Result)
		if r.Wrote != "" {
			made, m.LastChangeAt = append(made, r.Sentence()), slices.MaxFunc([]time.Time{r.At, m.LastChangeAt}, time.Time.Compare)
		}
		for _, person := range r.Now {
			m.ClinicID = cmp.Or(m.ClinicID, person.ClinicID) // A clinic's first invitation is the first to name it.
		}
		if r.Note != "" {
			notes = append(notes, r.DescribeNote())
		}
		if r.Err != nil && r.Action.IsAddition() {
			m.AdditionsLeft++
		} else if r.Err != nil && r.Action == reconcile.Edit {
			m.EditsLeft++
		}
		if errors.Is(r.Err, access.ErrInviteUnconfirmed) {
			m.ListsLagUntil = time.Now().Add(directory.ListDelay)
		}
	}
	if len(made) > 0 {
		m.LastChanges = words.Abridge(made, mostReported)
	}
	if len(results) > 0 {
		m.Notes = words.Abridge(notes, mostReported)
	}
	m.Accounts, m.RefreshedAt, m.FileHashes, m.JustUpgraded = plan.After(outcomes), time.Time{}, nil, false
	m.Periods = updatePeriods(m.Periods, m.Accounts, results, time.Now())
	return m
}
