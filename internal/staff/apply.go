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

const writesAtOnce = 10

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
	revoked reconcile.Set // by user ID

	// For invitations: the users and pending invitations at each email address, or why they are not known.
	holders    map[string][]reconcile.Account
	holdersErr error
}

// Apply makes a plan's changes, removals first, and returns the state that
// includes them. With an error, it has written nothing.
func (j Job) Apply(ctx context.Context, plan Plan) (State, []Attempt, error) {
	a := applier{Job: j, memory: plan.memory, revoked: reconcile.Set{}}
	// A first apply has yet to record whom it found.
	a.memory.Periods = updatePeriods(a.memory.Periods, plan.Accounts, nil, time.Now())
	if len(plan.Changes) > 0 {
		// The apply of a saved plan may have another key.
		var err error
		a.memory, err = j.checkClinic(ctx, a.memory)
		if err != nil {
			return plan.last, nil, err
		}
	}
	attempts := a.makeChanges(ctx, plan.Changes)
	return plan.stateAfter(a.memory, attempts), attempts, nil
}

func (a *applier) makeChanges(ctx context.Context, changes []reconcile.Change) []Attempt {
	// After Ctrl-C, a change that has begun may finish, so that it can be remembered.
	writeCtx, release := client.WithGrace(ctx, client.InterruptGrace)
	defer release()

	var removals, others []reconcile.Change
	for _, change := range changes {
		if change.Action.IsRemoval() {
			removals = append(removals, change)
		} else {
			others = append(others, change)
		}
	}
	attempts := a.makeAll(ctx, writeCtx, removals)
	for _, r := range attempts {
		a.revoked[r.Account.UserID] = r.Err == nil && r.Outcome == reconcile.Done && !r.Now[0].Status.Joined()
	}
	if slices.ContainsFunc(others, func(c reconcile.Change) bool { return c.Action.SendsEmail() }) {
		a.readHolders(ctx)
	}
	attempts = append(attempts, a.makeAll(ctx, writeCtx, others)...)
	a.addInvitationIDs(ctx, attempts)
	return attempts
}

// makeAll begins no change once ctx is done, and gives up those that it has begun once writeCtx is.
func (a *applier) makeAll(ctx, writeCtx context.Context, changes []reconcile.Change) []Attempt {
	var writes errgroup.Group
	writes.SetLimit(writesAtOnce)
	attempts := make([]Attempt, len(changes))
	for i, change := range changes {
		writes.Go(func() error {
			attempt := Attempt{Err: ErrInterrupted}
			if ctx.Err() == nil {
				attempt = a.write(writeCtx, change)
			}
			attempt.Change = change
			attempt.At = time.Now()
			attempts[i] = attempt
			return nil
		})
	}
	_ = writes.Wait() // A failure stops only its own person.
	return attempts
}

// readHolders reads the whole clinic again, as someone may have been invited since the plan. Avara cannot look up one email address.
func (a *applier) readHolders(ctx context.Context) {
	memory, err := a.readAvara(ctx, a.memory, directory.TwoPasses)
	if err != nil {
		a.holdersErr = err
		return
	}
	a.holders = map[string][]reconcile.Account{}
	for _, account := range memory.Accounts {
		address := profile.Email(account.Email)
		if account.Status.HoldsAddress() {
			a.holders[address] = append(a.holders[address], account)
		}
	}
}

// addInvitationIDs saves later runs from waiting for invitations that Avara lists already.
func (a *applier) addInvitationIDs(ctx context.Context, attempts []Attempt) {
	var invitees []*directory.Person
	for _, r := range attempts {
		if len(r.Now) > 0 && r.Now[0].OnlyLooksPending() {
			invitees = append(invitees, &r.Now[0])
		}
	}
	if len(invitees) > 0 {
		a.dir.FillInvitationIDs(ctx, invitees)
	}
}

func (p Plan) stateAfter(memory Memory, attempts []Attempt) State {
	var results []reconcile.Result
	for _, r := range attempts {
		results = append(results, r.Result)
	}
	memory.Accounts = p.After(results)
	memory.Periods = updatePeriods(memory.Periods, memory.Accounts, attempts, time.Now())
	memory.LastRefresh = Refresh{}
	memory.noteAttempts(attempts)
	if p.Stop == nil {
		memory.Allowed = nil
	}
	memory.Allowed = slices.Concat(memory.Allowed, unfinished(attempts))

	// The report says what the next plan would, as Avara may not have done what was planned.
	outcome, _ := p.reconcile(memory.Accounts)
	state := State{Config: p.config, LogCSV: appendLog(p.last.LogCSV, attempts), Report: p.report(outcome, memory, attempts)}
	state.PeopleCSV, memory.InvitedLines = p.peopleCSV(outcome)
	state.Memory = memory
	return state
}

// unfinished returns the fingerprints of the changes that the next run has to try again.
func unfinished(attempts []Attempt) (fingerprints []string) {
	for _, r := range attempts {
		if r.Err != nil || r.Outcome != reconcile.Done {
			fingerprints = append(fingerprints, r.Fingerprints()...)
		}
	}
	return fingerprints
}

func (m *Memory) noteAttempts(attempts []Attempt) {
	var made, notes []string
	for _, r := range attempts {
		if r.Wrote != "" {
			made = append(made, r.Sentence())
		}
		if r.Wrote != "" && r.At.After(m.LastChangeAt) {
			m.LastChangeAt = r.At
		}
		if r.Note != "" {
			notes = append(notes, r.describeNote())
		}
		if errors.Is(r.Err, access.ErrInviteUnconfirmed) {
			m.ListsLagUntil = time.Now().Add(directory.ListDelay)
		}
		for _, person := range r.Now {
			m.ClinicID = cmp.Or(m.ClinicID, person.ClinicID) // A clinic's first invitation is the first to name it.
		}
	}
	if len(made) > 0 {
		m.LastChanges = words.Abridge(made, mostReported)
	}
	if len(attempts) > 0 {
		m.Notes = words.Abridge(notes, mostReported)
	}
}
