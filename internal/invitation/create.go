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

// Request asks for one person's access.
type Request struct {
	Product    profile.Product
	Email      string
	Profile    profile.Profile
	EmployeeID string
	Adopt      bool // take over someone who already has access
	Suspended  bool // active = false: track the person, but without access
	Held       bool // give no access, and make no edit
	// ReinviteWhen holds the statuses in which a person may come back from another resource.
	ReinviteWhen []directory.Status
}

func (r Request) reinvites(status directory.Status) bool {
	return slices.Contains(r.ReinviteWhen, status)
}

// RegainsAccess reports whether someone who passes from another resource without access gets it again.
func (r Request) RegainsAccess(status directory.Status, removal Removal) bool {
	return !r.Suspended && (r.reinvites(status) || removal.Suspended && ReturnsWhenActive(status))
}

// LooksUp reports whether a create asks whom Avara has. A held one asks only if it could recognize an employee.
func (r Request) LooksUp() bool {
	return !r.Held || r.EmployeeID != "" && r.Email != ""
}

// Preview is what a create would do.
type Preview struct {
	Decision
	Found directory.Person // Uninvited if Avara has nobody at the email address
}

// Preview says what Create would do, without writing.
func (c *Clinic) Preview(ctx context.Context, req Request) (Preview, error) {
	found, dir := directory.Person{Product: req.Product, Status: directory.Uninvited}, c.Directory(req.Product)
	listed, err := c.writer(req.Product).peopleAt(ctx, req)
	if len(listed) > 0 {
		found = listed[0]
	}
	return Preview{decideCreate(found, req, dir.HidesDeactivatedUsers()), found}, err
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
	locked, unlock := c.lock(req.Email)
	defer unlock()

	w, earlier, former := c.writer(req.Product), locked[0].created[req.Product], locked[0].destroyed[req.Product]
	isDuplicate := earlier != nil && (!earlier.Held || earlier.Person.Status.HasAccess())
	switch {
	case isDuplicate && req.Held:
		return uninvited(req), nil
	case isDuplicate:
		return access.Outcome{}, ErrDuplicate
	case former == nil && lookupErr != nil:
		err = lookupErr
	case former == nil:
		outcome, err = w.create(ctx, req)
	case req.Held && former.removal.Handover == nil:
		outcome = uninvited(req)
	case former.failed:
		err = ErrStillTracked
	case former.Status.Joined() || former.removal.Handover != nil:
		outcome, err = w.inherit(ctx, *former, req)
	default:
		req.ReinviteWhen = directory.LapsedStatuses // A replacement asks for a new invitation.
		outcome, err = w.create(ctx, req)
	}
	locked[0].created[req.Product] = &creation{req, outcome}
	return outcome, err
}

func (w writer) create(ctx context.Context, req Request) (access.Outcome, error) {
	listed, err := w.peopleAt(ctx, req)
	if err != nil {
		return access.Outcome{}, err
	}
	// Workaround(second-invitation): a suspension must end all access at the email address, not only the access that it tracks.
	for i, other := range listed {
		if req.Suspended && i > 0 && other.Status.HasAccess() {
			if _, _, err := w.createForKnown(ctx, other, req); err != nil {
				return access.Outcome{}, err
			}
		}
	}
	for _, person := range listed {
		if outcome, handled, err := w.createForKnown(ctx, person, req); handled {
			return outcome, err
		}
	}

	if req.Suspended || req.Held {
		return uninvited(req), nil
	}
	earlier := w.InvitationIDsAt(req.Email)
	outcome, err := w.Invite(ctx, req.Email, req.Profile)
	if err == nil {
		return w.trackInvited(ctx, outcome, req), nil
	}
	if errors.Is(err, access.ErrInviteRefused) {
		// Someone else may have invited the email address since the survey.
		if person, _ := w.dir.NewAt(ctx, req.Email, earlier); person != nil {
			if outcome, handled, err := w.createForKnown(ctx, *person, req); handled {
				return outcome, err
			}
		}
	}
	return outcome, err
}

// trackInvited looks up the invitation's ID. It cannot fail: the email has gone
// out, and an error would taint the resource and so send another.
func (w writer) trackInvited(ctx context.Context, invited access.Outcome, req Request) access.Outcome {
	outcome, found, err := access.Track(invited.Person), true, error(nil)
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

func uninvited(req Request) access.Outcome {
	return access.Track(directory.Person{Product: req.Product, Status: directory.Uninvited, Memo: directory.Memo{Email: req.Email}})
}

// createForKnown deals with someone whom Avara already has at the email address. If
// handled is false, they do not stand in the way of an invitation.
func (w writer) createForKnown(ctx context.Context, listed directory.Person, req Request) (outcome access.Outcome, handled bool, err error) {
	hidden := w.dir.HidesDeactivatedUsers()
	if step := decideCreate(listed, req, hidden).Step; step == Invite || step == Nothing {
		return access.Outcome{}, false, nil
	}
	if err := listed.CheckReadable(); err != nil {
		return access.Outcome{}, true, err
	}
	current, err := w.dir.Reread(ctx, listed)
	if err != nil {
		return access.Outcome{}, true, err
	}
	switch decision := decideCreate(current, req, hidden); decision.Step {
	case Invite, Nothing:
		return access.Outcome{}, false, nil
	case Track:
		// Workaround(deactivated-listed): a hold forbids the reactivation that would show whether they are active.
		outcome = access.Track(current.WithUnconfirmedDeactivation(current.Status == directory.Accepted && !hidden))
	case Suspend:
		outcome.Person, err = w.EndAccess(ctx, current)
		// Workaround(deactivated-listed): if the deactivation may have worked, only state can remember that.
		outcome.Tracked = err == nil || outcome.Person.Status == directory.Accepted && errors.Is(err, client.ErrUnclear)
	case Reactivate:
		outcome, err = w.Reactivate(ctx, access.Reactivation{
			User: current, Patch: access.WholeProfile(req.Profile), RequiredEmail: req.Email, RequiresName: req.checksName(),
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

// adopt leaves a person untracked if it fails: Terraform did not give them their
// access, and would take it away to replace a tainted resource.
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
	switch wasActive := errors.Is(err, access.ErrNotReactivated); {
	case wasActive && req.mayTakeOver(user):
		return w.adopt(ctx, user, req.ProfileOver(user))
	case wasActive:
		return access.Outcome{}, &ExistsError{user}
	case err == nil && !outcome.Reactivated && !req.mayTakeOver(user):
		outcome.Warning = access.ErrAdoptedInDoubt
	}
	return outcome, err
}
