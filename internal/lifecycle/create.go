package lifecycle

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Request asks for one person's access.
type Request struct {
	Product    profile.Product
	Email      string
	Profile    profile.Profile
	EmployeeID string
	Adopt      bool // take over someone who already has access
	Suspended  bool // active = false: track the person, but without access
	Held       bool // track the resource, and do nothing for the person
	// ReinviteWhen holds the statuses in which a person may come back from another resource.
	ReinviteWhen []directory.Status
}

func (r Request) reinvites(status directory.Status) bool {
	return slices.Contains(r.ReinviteWhen, status)
}

// WelcomesBack reports whether someone who passes from another resource without access gets it again.
func (r Request) WelcomesBack(status directory.Status, removal Removal) bool {
	return !r.Suspended && (r.reinvites(status) || removal.Suspended && ReturnsWhenActive(status))
}

// Preview says what Create would do, and about whom, without writing. The
// person is Uninvited if Avara has nobody at the address.
func (c *Clinic) Preview(ctx context.Context, req Request) (directory.Person, Decision, error) {
	req.Email = profile.Email(req.Email)
	dir := c.Directory(req.Product)
	listed, err := dir.PeopleAt(ctx, req.Email)
	best := directory.Person{Status: directory.Uninvited}
	if len(listed) > 0 {
		best = listed[0]
	}
	return best, decideCreate(best, req, dir.HidesDeactivatedUsers()), err
}

// Create gives a person access: it invites, reactivates or adopts them.
func (c *Clinic) Create(ctx context.Context, req Request) (outcome Outcome, err error) {
	req.Email = profile.Email(req.Email)
	if req.Held {
		return c.createHeld(ctx, req)
	}
	lookupErr := c.awaitRemoval(ctx, req)
	locked, err := c.ledger.lock(ctx, req.Email)
	if err != nil {
		return Outcome{}, err
	}
	defer locked.unlock()

	entry, w := locked[0], c.writers[req.Product]
	delete(entry.waiting, req.Product)
	if _, duplicate := entry.created[req.Product]; duplicate {
		return Outcome{}, ErrDuplicate
	}
	switch removed, wasRemoved := entry.removed[req.Product]; {
	case entry.offered[req.Product] != nil && !entry.offered[req.Product].isNotFor(req):
		outcome, err = w.takeOver(ctx, *entry.offered[req.Product], req)
	case entry.removalFailed[req.Product]:
		err = ErrStillTracked
	case wasRemoved:
		outcome, err = w.createForFormerUser(ctx, removed, req)
	case lookupErr != nil:
		err = lookupErr
	default:
		outcome, err = w.create(ctx, req)
	}
	entry.created[req.Product] = creation{req, outcome}
	return outcome, err
}

func (w Writer) create(ctx context.Context, req Request) (Outcome, error) {
	listed, err := w.dir.PeopleAt(ctx, req.Email)
	if err != nil {
		return Outcome{}, err
	}
	// Workaround(second-invitation): a suspension must end all access at the address, not only the access that it tracks.
	if req.Suspended && len(listed) > 1 {
		for _, other := range slices.DeleteFunc(slices.Clone(listed[1:]), func(p directory.Person) bool { return !p.Status.HasAccess() }) {
			if _, _, err := w.createForKnown(ctx, other, req); err != nil {
				return Outcome{}, err
			}
		}
	}
	for _, person := range listed {
		if outcome, handled, err := w.createForKnown(ctx, person, req); handled {
			return outcome, err
		}
	}

	if req.Suspended {
		return uninvited(req), nil
	}
	earlier := w.invitationIDsAt(req.Email)
	outcome, err := w.Invite(ctx, req.Email, req.Profile)
	if err == nil {
		return w.trackInvited(ctx, outcome, req), nil
	}
	if errors.Is(err, ErrInviteRefused) {
		// Someone else may have invited the address since the survey.
		if person, found, _ := w.dir.NewAt(ctx, req.Email, earlier); found {
			if outcome, handled, err := w.createForKnown(ctx, person, req); handled {
				return outcome, err
			}
		}
	}
	return outcome, err
}

// trackInvited looks up the invitation's ID. It cannot fail: the email has gone
// out, and an error would taint the resource and so send another.
func (w Writer) trackInvited(ctx context.Context, invited Outcome, req Request) Outcome {
	outcome, found, err := tracked(invited.Person), true, error(nil)
	if invited.Person.InvitationID == "" {
		outcome.Person, found, err = w.dir.AwaitInvitationID(ctx, invited.Person)
	}
	switch {
	case invited.Warning != nil && req.checksName():
		outcome.Warning = invited.Warning
	case !found:
		outcome.Warning = because(ErrUnlisted, err)
	default:
		outcome.Warning = checkStored(outcome.Person, req.Profile)
	}
	return outcome
}

func uninvited(req Request) Outcome {
	return tracked(directory.Person{Product: req.Product, Status: directory.Uninvited, Memo: directory.Memo{Email: req.Email}})
}

// createForKnown deals with someone whom Avara already has at the address. If
// handled is false, they do not stand in the way of an invitation.
func (w Writer) createForKnown(ctx context.Context, listed directory.Person, req Request) (outcome Outcome, handled bool, err error) {
	hidden := w.dir.HidesDeactivatedUsers()
	if action := decideCreate(listed, req, hidden).Action; action == Invite || action == Nothing {
		return Outcome{}, false, nil
	}
	if err := listed.CheckReadable(); err != nil {
		return Outcome{}, true, err
	}
	current, err := w.dir.Reread(ctx, listed)
	if err != nil {
		return Outcome{}, true, err
	}
	switch decision := decideCreate(current, req, hidden); decision.Action {
	case Invite, Nothing:
		return Outcome{}, false, nil
	case Track:
		outcome = tracked(current)
	case Suspend:
		outcome, err = w.adoptSuspended(ctx, current)
	case Reactivate:
		outcome, err = w.reactivate(ctx, reactivation{user: current, patch: wholeProfile(req.Profile), requiredAddress: req.Email, requiresName: req.checksName()})
		// A deactivated user's record may be hidden, so only now does it show that the address is no longer theirs.
		if errors.Is(err, ErrAddressChanged) && !outcome.Tracked {
			return Outcome{}, false, nil
		}
	case TryReactivate:
		outcome, err = w.tryReactivate(ctx, current, req)
	case Adopt:
		outcome, err = w.adopt(ctx, current, req.Profile)
	default:
		err = decision.Reason
	}
	return outcome, true, err
}

func (w Writer) adoptSuspended(ctx context.Context, current directory.Person) (Outcome, error) {
	person, err := w.EndAccess(ctx, current)
	// Workaround(deactivated-listed): if the deactivation may have worked, only state can remember that.
	return Outcome{Person: person, Tracked: err == nil || person.Status == directory.Accepted && errors.Is(err, client.ErrUnclear)}, err
}

// adopt leaves a person untracked if it fails: Terraform did not give them their
// access, and would take it away to replace a tainted resource.
func (w Writer) adopt(ctx context.Context, current directory.Person, want profile.Profile) (Outcome, error) {
	person, err := w.Edit(ctx, current, wholeProfile(want))
	switch {
	case err != nil:
		return Outcome{}, err
	case person.Status == directory.Uninvited:
		return Outcome{}, errInvitationGone
	default:
		return tracked(person), nil
	}
}
