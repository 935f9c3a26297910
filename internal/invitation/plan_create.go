package invitation

import (
	"cmp"
	"context"
	"fmt"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// incoming is the person of a resource that is created.
type incoming struct {
	Wanted
	Preview
	lookupErr error // set if the preview finds nobody only because it could not look

	resource  *resource
	label     string // the email address that they are counted under
	described bool   // another finding already says what the create does
}

// addCreate looks up whom Avara has at the email address, and counts what the apply will do about them.
func (k *check) addCreate(ctx context.Context, wants Wanted) {
	in := &incoming{Wanted: wants, resource: k.resource, label: wants.Email}
	if wants.Unknown.Email {
		k.unknownEmails++
		in.label = fmt.Sprintf("(unknown email address %d)", k.unknownEmails)
	}
	hasLimit := k.totals.limits != Limits{}
	k.lookUp(ctx, in, hasLimit || wants.maySuspend())
	k.reportLookup(in)

	switch {
	case in.mayEndAccess() && in.lookupErr != nil:
		k.claims.endsUnknown = in.lookupErr
		k.reportPossibleLockOut()
	case in.mayEndAccess():
		k.claim(claim{Person: in.Found, ends: true})
	case in.mayTakeOver():
		k.claim(claim{Person: in.Found, takesOver: true})
	}
	if in.mayEndAccess() {
		k.resource.suspension = k.totals.countRemoval(in.label, in.Found, in.doubt())
	}
	if in.mayGiveAccess() {
		k.resource.addition = k.totals.countAddition(in.label, in.doubt())
	}

	k.resource.in = in
	evidence := in.evidence()
	fileUnder(k.creates, evidence, in)
	for _, out := range filedUnder(k.destroys, evidence) {
		k.checkPair(ctx, pair{out, in})
	}
}

// lookUp sets the preview of a create. See lookups.survey for patient.
func (k *check) lookUp(ctx context.Context, in *incoming, patient bool) {
	req := in.Request
	if in.Unknown.Identity {
		req.EmployeeID = ""
		req.Adopt = true // The account may turn out to be theirs.
	}
	preview := Preview{Found: nobodyIn(req.Product)}
	var err error
	switch {
	case !req.LooksUp():
	case in.couldBeAnyone():
		err = ErrUnknownValue
	default:
		k.rendezvous.stepOut(func() { preview, err = k.lookups.preview(ctx, req, patient) })
	}
	in.Preview = preview
	in.lookupErr = err
}

// reportLookup reports what is wrong with a create, whatever the rest of the plan holds.
func (k *check) reportLookup(in *incoming) {
	isOwnerAlready := in.Recognizes(in.Found) && in.Found.Profile.IsOwner()
	wouldMakeOwner := in.Profile.IsOwner() && !isOwnerAlready && !in.Adopt && !in.Held
	switch {
	case wouldMakeOwner:
		k.report(Finding{Kind: NotOwner, Email: in.Email})
	case in.lookupErr == nil || k.isSecondPlan:
	case in.couldBeAnyone():
		k.report(Finding{Kind: UnknownEmail})
	case !k.reportedOutage:
		k.reportedOutage = true
		k.report(Finding{Kind: NotChecked, Err: in.lookupErr})
	}
}

// describeCreate says whom the resource's create finds, unless another finding does.
func (k *check) describeCreate() {
	in := k.resource.in
	if in != nil && !in.described && in.Found.Status != directory.Uninvited {
		k.report(Finding{Kind: AlreadyKnown, Person: in.Found, Decision: in.Decision})
	}
}

// doubt returns the reason, if any, why the plan has to assume the worst of the create.
func (in *incoming) doubt() error {
	return cmp.Or(in.lookupErr, in.unknownValue())
}

// The next three count whatever the plan cannot know as the worse outcome.

func (in *incoming) mayGiveAccess() bool {
	if in.Suspended || in.Held {
		return false
	}
	if in.lookupErr != nil || in.Step == Invite || in.Step == Reactivate {
		return true
	}
	// Workaround(deactivated-listed): unless it adopts, a create for someone who looks active may be a reactivation.
	mayBeDeactivated := in.Step == TryReactivate || in.Found.OnlyLooksPending()
	surelyAdopts := in.Adopt && !in.Unknown.Adopt
	return mayBeDeactivated && !surelyAdopts
}

func (in *incoming) mayTakeOver() bool {
	mayBeTheirs := in.Adopt || in.Unknown.Identity || in.Recognizes(in.Found)
	return in.Step.TakesOver() && mayBeTheirs
}

func (in *incoming) mayEndAccess() bool {
	findsAccess := in.mayTakeOver() && in.Found.Status.HasAccess()
	return in.maySuspend() && (findsAccess || in.lookupErr != nil)
}
