package invitation

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Preview is what a create would do.
type Preview struct {
	Decision
	Found directory.Person // Uninvited if Avara has nobody at the email address
}

// Preview says what Create would do, without writing.
func (c *Clinic) Preview(ctx context.Context, req Request) (Preview, error) {
	w := c.writer(req.Product)
	listed, err := w.peopleAt(ctx, req)
	found := nobodyIn(req.Product)
	if len(listed) > 0 {
		found = listed[0]
	}
	return Preview{Decision: decideCreate(found, req, w.dir.HidesDeactivatedUsers()), Found: found}, err
}

func nobodyIn(product profile.Product) directory.Person {
	return directory.Person{Product: product, Status: directory.Uninvited}
}

// peopleAt returns whom a create has to consider, best match first.
func (w writer) peopleAt(ctx context.Context, req Request) ([]directory.Person, error) {
	if !req.LooksUp() {
		return nil, nil
	}
	listed, err := w.dir.PeopleAt(ctx, req.Email)
	// Of the invitations that have lapsed, only the newest says where the person stands.
	if i := slices.IndexFunc(listed, func(p directory.Person) bool { return !p.Status.HoldsAddress() }); i >= 0 {
		listed = listed[:i+1]
	}
	return listed, err
}

// Create gives a person access: it invites them, reactivates them or takes their account over.
func (c *Clinic) Create(ctx context.Context, req Request) (outcome access.Outcome, err error) {
	req.Email = profile.Email(req.Email)
	lookupErr := c.awaitDestroy(ctx, req)
	entry := c.ledger.lock(req.Email)
	defer entry.unlock()

	earlier := entry.created[req.Product]
	isDuplicate := earlier != nil && (!earlier.Held || earlier.Person.Status.HasAccess())
	if isDuplicate && req.Held {
		return uninvited(req), nil
	}
	if isDuplicate {
		return access.Outcome{}, ErrDuplicate
	}

	w := c.writer(req.Product)
	former := entry.destroyed[req.Product]
	switch {
	case former == nil && lookupErr != nil:
		err = lookupErr
	case former == nil:
		outcome, err = w.create(ctx, req)
	case req.Held && former.removal.Handover == nil:
		outcome = uninvited(req)
	case former.failed:
		err = ErrStillTracked
	case former.current.Status.Joined() || former.removal.Handover != nil:
		outcome, err = w.inherit(ctx, former, req)
	default:
		req.ReinviteWhen = directory.LapsedStatuses // A replacement asks for a new invitation.
		outcome, err = w.create(ctx, req)
	}
	entry.created[req.Product] = &creation{Request: req, Outcome: outcome}
	return outcome, err
}

// create deals with whomever Avara has at the email address, or else invites it.
func (w writer) create(ctx context.Context, req Request) (access.Outcome, error) {
	listed, err := w.peopleAt(ctx, req)
	if err != nil {
		return access.Outcome{}, err
	}
	// Workaround(second-invitation): a suspension must end all access at the email address, not only the access that it tracks.
	if req.Suspended && len(listed) > 1 {
		if err := w.suspendAll(ctx, listed[1:], req); err != nil {
			return access.Outcome{}, err
		}
	}
	for _, person := range listed {
		outcome, handled, err := w.createForKnown(ctx, person, req)
		if handled {
			return outcome, err
		}
	}
	if req.Suspended || req.Held {
		return uninvited(req), nil
	}
	return w.invite(ctx, req)
}

func (w writer) suspendAll(ctx context.Context, people []directory.Person, req Request) error {
	for _, person := range people {
		if !person.Status.HasAccess() {
			continue
		}
		if _, _, err := w.createForKnown(ctx, person, req); err != nil {
			return err
		}
	}
	return nil
}

func (w writer) invite(ctx context.Context, req Request) (access.Outcome, error) {
	earlier := w.InvitationIDsAt(req.Email)
	invited, inviteErr := w.Invite(ctx, req.Email, req.Profile)
	if inviteErr == nil {
		return w.trackInvited(ctx, invited, req), nil
	}
	if !errors.Is(inviteErr, access.ErrInviteRefused) {
		return invited, inviteErr
	}

	// Someone else may have invited the email address since the survey. If the lookup fails, the refusal stands.
	person, _ := w.dir.NewAt(ctx, req.Email, earlier)
	if person == nil {
		return invited, inviteErr
	}
	outcome, handled, err := w.createForKnown(ctx, *person, req)
	if !handled {
		return invited, inviteErr
	}
	return outcome, err
}

// trackInvited looks up the invitation's ID. It cannot fail: the email has gone
// out, and an error would taint the resource and so send another.
func (w writer) trackInvited(ctx context.Context, invited access.Outcome, req Request) access.Outcome {
	outcome := access.Track(invited.Person)
	found := true
	var err error
	if invited.Person.InvitationID == "" {
		outcome.Person, found, err = w.dir.AwaitInvitationID(ctx, invited.Person)
	}
	switch {
	case invited.Warning != nil && req.checksName():
		outcome.Warning = invited.Warning
	case !found:
		outcome.Warning = access.Because(ErrUnlisted, err)
	default:
		outcome.Warning = access.CheckStored(outcome.Person, req.Profile)
	}
	return outcome
}

// uninvited is the outcome of a create that tracks an email address, and gives it no access.
func uninvited(req Request) access.Outcome {
	person := nobodyIn(req.Product)
	person.Email = req.Email
	return access.Track(person)
}

// createForKnown deals with someone whom Avara already has at the email address. If
// handled is false, they do not stand in the way of an invitation.
func (w writer) createForKnown(ctx context.Context, listed directory.Person, req Request) (outcome access.Outcome, handled bool, err error) {
	hidden := w.dir.HidesDeactivatedUsers()
	if decideCreate(listed, req, hidden).Step.passesOver() {
		return access.Outcome{}, false, nil
	}
	if err := listed.CheckReadable(); err != nil {
		return access.Outcome{}, true, err
	}
	current, err := w.dir.Reread(ctx, listed)
	if err != nil {
		return access.Outcome{}, true, err
	}
	decision := decideCreate(current, req, hidden)
	if decision.Step.passesOver() {
		return access.Outcome{}, false, nil
	}

	switch decision.Step {
	case Track:
		// Workaround(deactivated-listed): a hold forbids the reactivation that would show whether they are active.
		onlyLooksActive := current.Status == directory.Accepted && !hidden
		outcome = access.Track(current.WithUnconfirmedDeactivation(onlyLooksActive))
	case Suspend:
		outcome, err = w.adoptSuspended(ctx, current)
	case Reactivate:
		outcome, err = w.Reactivate(ctx, access.Reactivation{
			User:          current,
			Patch:         access.WholeProfile(req.Profile),
			RequiredEmail: req.Email,
			RequiresName:  req.checksName(),
		})
		// A deactivated user's record may be hidden, so only now does it show that the email address is no longer theirs.
		if errors.Is(err, access.ErrEmailChanged) && !outcome.Tracked {
			return access.Outcome{}, false, nil
		}
	case TryReactivate:
		outcome, err = w.tryReactivate(ctx, current, req)
	case Adopt:
		outcome, err = w.adopt(ctx, current, req.ProfileOver(current))
	default:
		err = decision.Reason
	}
	return outcome, true, err
}

// adoptSuspended ends the access of someone whom Avara already has, and tracks them.
func (w writer) adoptSuspended(ctx context.Context, current directory.Person) (access.Outcome, error) {
	person, err := w.EndAccess(ctx, current)
	// Workaround(deactivated-listed): if the deactivation may have worked, only state can remember that.
	mayBeDeactivated := person.Status == directory.Accepted && errors.Is(err, client.ErrUnclear)
	return access.Outcome{Person: person, Tracked: err == nil || mayBeDeactivated}, err
}

// adopt edits someone who already has access, and tracks them. If that fails they stay untracked:
// Terraform did not give them their access, and would take it away to replace a tainted resource.
func (w writer) adopt(ctx context.Context, current directory.Person, want profile.Profile) (access.Outcome, error) {
	person, err := w.Edit(ctx, current, access.WholeProfile(want))
	switch {
	case err != nil:
		return access.Outcome{}, err
	case person.Status == directory.Uninvited:
		return access.Outcome{}, errors.New("the invitation is gone, and nobody accepted it")
	default:
		return access.Track(person), nil
	}
}

// tryReactivate takes over a user who looks active, if they turn out to be deactivated or the request may have them.
func (w writer) tryReactivate(ctx context.Context, user directory.Person, req Request) (access.Outcome, error) {
	outcome, err := w.TryReactivate(ctx, user, req.Profile, req.ProfileOver(user))
	wasActive := errors.Is(err, access.ErrNotReactivated)
	switch {
	case wasActive && req.mayTakeOver(user):
		return w.adopt(ctx, user, req.ProfileOver(user))
	case wasActive:
		return access.Outcome{}, &ExistsError{user}
	case err == nil && !outcome.Reactivated && !req.mayTakeOver(user):
		outcome.Warning = access.ErrAdoptedInDoubt
	}
	return outcome, err
}
