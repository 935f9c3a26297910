package staff

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

var errUsedAccount = errors.New("the invitation was sent, and led to a former user's account")

// write makes one change, to the account as it is by now.
func (a *applier) write(ctx context.Context, change reconcile.Change) Attempt {
	if change.Action.SendsEmail() {
		return a.invite(ctx, change)
	}
	current, err := a.reread(ctx, change.Account.Person)
	mayBeDeactivated := !current.Status.HasAccess() || change.Account.HasUnconfirmedWrite()
	switch {
	case err != nil:
		return Attempt{Err: err}
	case change.Action == reconcile.Deactivate:
		return a.endAccess(ctx, change, current)
	case change.Action == reconcile.Revoke:
		return a.revoke(ctx, current)
	case change.Action == reconcile.Reactivate && mayBeDeactivated:
		return a.reactivate(ctx, change, current)
	default:
		return a.edit(ctx, change, current)
	}
}

func (a *applier) reread(ctx context.Context, known directory.Person) (directory.Person, error) {
	known.ClinicID = a.memory.ClinicID
	known.Credential = a.memory.Credential
	current, err := a.dir.Reread(ctx, known)
	// Workaround(accepted-gone): a user who was deactivated after accepting leaves no record.
	if current.Status == directory.Uninvited {
		current.Status = directory.Deactivated
	}
	return current, err
}

func (a *applier) endAccess(ctx context.Context, change reconcile.Change, current directory.Person) Attempt {
	user := current
	makesSure := !change.Account.Status.HasAccess() // They may be a user, although they do not look it.
	if makesSure {
		user = user.AsActive()
	}
	if !user.Status.HasAccess() {
		return a.foundEnded(ctx, current)
	}
	ended, err := a.writer.EndAccess(ctx, user)
	isRefused := errors.Is(err, access.ErrNotDeactivated)
	switch {
	case err == nil && ended.Status.Joined():
		return done(reconcile.Deactivate, ended)
	case err == nil:
		return done(reconcile.Revoke, ended)
	case errors.Is(err, access.ErrRevokedUnread):
		return revokedUnread(current, err)
	case isRefused && makesSure:
		return done("", current)
	case isRefused && change.ExpectsRefusal:
		return refused(change, ended, "deactivated", err)
	default:
		result := failed(err, errors.Is(err, client.ErrUnclear))
		result.Now = []directory.Person{current} // It has their last sign-in, and only a later one shows that they are still active.
		return result
	}
}

// foundEnded is for an account that has lost its access since the plan.
func (a *applier) foundEnded(ctx context.Context, current directory.Person) Attempt {
	// Workaround(shared-user): the other product's apply has ended it.
	if a.writer.HasDeactivated(current) {
		return done(reconcile.Deactivate, current)
	}
	isInvitedAgain, err := a.hasNewAccess(ctx, profile.Email(current.Email))
	if err != nil {
		return Attempt{Err: err}
	}
	if isInvitedAgain {
		return skipped("someone has invited them again since the plan. Apply again to end that access", current)
	}
	result := done("", current)
	result.EndedByManager = current.Status != directory.Expired
	return result
}

// hasNewAccess reports whether an email address has an account with access that the plan did not know.
func (a *applier) hasNewAccess(ctx context.Context, address string) (bool, error) {
	var invitationIDs, userIDs []string
	for _, account := range a.memory.Accounts {
		if account.HasAddress(address) {
			invitationIDs = append(invitationIDs, account.InvitationID)
			invitationIDs = append(invitationIDs, account.Earlier...)
			userIDs = append(userIDs, account.UserID)
		}
	}
	newest, err := a.dir.NewAt(ctx, address, invitationIDs)
	if newest == nil {
		return false, err
	}
	isKnownUser := newest.InvitationID == "" && slices.Contains(userIDs, newest.UserID)
	isKnownAcceptance := newest.Status.Joined() && slices.Contains(userIDs, newest.UserID)
	return newest.Status.HasAccess() && !isKnownUser && !isKnownAcceptance, nil
}

func (a *applier) revoke(ctx context.Context, current directory.Person) Attempt {
	var wrote reconcile.Action
	if current.Status.IsPending() {
		var err error
		current, err = a.writer.Revoke(ctx, current)
		if errors.Is(err, access.ErrRevokedUnread) {
			return revokedUnread(current, err)
		}
		if err != nil {
			return Attempt{Err: err}
		}
		wrote = reconcile.Revoke
	}
	if current.Status.Joined() {
		return skipped("they have accepted it since the plan", current)
	}
	return done(wrote, current)
}

func (a *applier) reactivate(ctx context.Context, change reconcile.Change, current directory.Person) Attempt {
	outcome, err := a.writer.Reactivate(ctx, access.Reactivation{User: current, Patch: client.Patch{To: change.Profile, Fields: change.Fields}})
	switch {
	case err == nil:
		return done(reconcile.Reactivate, outcome.Person)
	case errors.Is(err, access.ErrNotReactivated) && change.ExpectsRefusal:
		return refused(change, current, "active", err)
	case errors.Is(err, access.ErrLeftActive):
		result := failed(err, true)
		result.Wrote = reconcile.Reactivate // for the records, as they may have access
		return result
	default:
		return failed(err, outcome.Tracked)
	}
}

func (a *applier) edit(ctx context.Context, change reconcile.Change, current directory.Person) Attempt {
	edited, err := a.writer.Edit(ctx, current, client.Patch{To: change.Profile, Fields: change.Fields})
	switch {
	case err != nil:
		return Attempt{Err: err}
	case !edited.Status.HasAccess():
		return skipped("their access has ended since the plan", edited)
	case edited.Profile == current.Profile:
		return done("", edited)
	default:
		return done(reconcile.Edit, edited)
	}
}

func (a *applier) invite(ctx context.Context, change reconcile.Change) Attempt {
	isLive := func(account reconcile.Account) bool { return !a.revoked[account.UserID] }
	switch {
	case a.holdersErr != nil:
		return Attempt{Err: a.holdersErr}
	case slices.ContainsFunc(change.Replaces, isLive):
		return skipped("the invitation that it replaces was not revoked")
	case slices.ContainsFunc(a.holders[change.Person.Address], isLive):
		return skipped("someone has invited that email address since the plan")
	}
	outcome, err := a.writer.ForBatch().Invite(ctx, change.Person.Address, change.Profile)
	switch {
	case err != nil:
		return Attempt{Err: err}
	case errors.Is(outcome.Warning, access.ErrAccountReused) && !isOwnAccount(outcome.Person, change.Earlier):
		return a.takeBack(ctx, outcome.Person)
	case outcome.AccountUnchecked:
		result := done(reconcile.Invite, outcome.Person)
		result.Note = "This was done, but Avara's reply was lost, so the job could not check that the invitation leads to a new account. " +
			"If a former user had this email address, revoke it in Avara's dashboard."
		return result
	default:
		return done(reconcile.Invite, outcome.Person)
	}
}

// isOwnAccount reports whether an account has been used since its invitee was first invited to it.
//
// Workaround(shared-user): they may have accepted only the other product's invitation.
func isOwnAccount(invitee directory.Person, earlier []reconcile.Account) bool {
	return slices.ContainsFunc(earlier, func(e reconcile.Account) bool {
		return e.UserID == invitee.UserID && !e.CreatedAt.After(invitee.LastLoginAt)
	})
}

// takeBack revokes an invitation that would let someone into a former user's
// account. The job remembers that account, so the next plan asks whose it is.
//
// Workaround(same-user-id): only the reply to the invite shows such an account.
func (a *applier) takeBack(ctx context.Context, invitee directory.Person) Attempt {
	former := directory.Person{Memo: directory.Memo{Email: invitee.Email}, UserID: invitee.UserID, Status: directory.Deactivated}
	listed, found, err := a.dir.AwaitInvitationID(ctx, invitee)
	if found {
		invitee, err = a.writer.Revoke(ctx, listed)
	}
	if errors.Is(err, access.ErrRevokedUnread) {
		invitee.Status = directory.Revoked
	}
	result := done(reconcile.Invite, invitee, former)
	result.Err = errors.Join(errUsedAccount, err)
	return result
}

func done(wrote reconcile.Action, now ...directory.Person) Attempt {
	return Attempt{Result: reconcile.Result{Outcome: reconcile.Done, Now: now}, Wrote: wrote}
}

// revokedUnread is a revocation to log and to remember. It fails all the same, as they may have accepted a moment before.
func revokedUnread(invitee directory.Person, err error) Attempt {
	invitee.Status = directory.Revoked
	result := done(reconcile.Revoke, invitee)
	result.Err = err
	return result
}

func skipped(why string, now ...directory.Person) Attempt {
	return Attempt{Result: reconcile.Result{Now: now}, Note: "This was not done, as " + why + "."}
}

func failed(err error, mayHaveWorked bool) Attempt {
	result := Attempt{Err: err}
	if mayHaveWorked {
		result.Outcome = reconcile.Unclear
	}
	return result
}

// refused is for a user who may be in the wanted state already.
//
// Workaround(deactivated-listed): a second refusal is the only confirmation that there is.
func refused(change reconcile.Change, now directory.Person, state string, refusal error) Attempt {
	result := Attempt{Result: reconcile.Result{Change: change, Outcome: reconcile.Refused, Now: []directory.Person{now}}}
	result.Note = "Avara refused, as it does if the user is already " + state + ". The next run asks once more."
	if result.IsBelieved() {
		result.Note = "Avara refused again, so the job takes the user to be " + state + " already. Avara's dashboard shows whether they are."
	}
	result.Note += " The error was: " + words.Printable(refusal.Error())
	return result
}
