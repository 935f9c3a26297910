package invitation

import (
	"cmp"
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// incoming is the person of a resource that is created.
type incoming struct {
	Wanted
	Preview
	lookupErr error // why the preview finds nobody

	resource  *resource
	label     string // the email address that they are counted under
	described bool   // its pair's finding says what the create does
}

// lookUp previews a create.
func (k *check) lookUp(ctx context.Context, in *incoming, patient bool) {
	req, preview, err := in.Request, Preview{Found: directory.Person{Status: directory.Uninvited}}, error(nil)
	if in.Unknown.Identity {
		req.EmployeeID, req.Adopt = "", true // The account may turn out to be theirs.
	}
	k.unlocked(func() {
		switch {
		case !req.LooksUp():
		case in.couldBeAnyone():
			err = ErrUnknownValue
		default:
			if err = k.lookups.survey(ctx, req.Product, patient); err == nil {
				preview, err = k.lookups.clinic.Preview(ctx, req)
			}
		}
	})
	in.Preview, in.lookupErr = preview, err
}

// doubt says why the create is only counted as the worst case, if it is.
func (in *incoming) doubt() error {
	return cmp.Or(in.lookupErr, in.unknownValue())
}

// mayGiveAccess, mayTakeOver and mayEndAccess count whatever the plan cannot know as the worse outcome.
func (in *incoming) mayGiveAccess() bool {
	if in.Suspended || in.Held {
		return false
	}
	// Workaround(deactivated-listed): unless it adopts, a create for someone who looks active may be a reactivation.
	mayBeDeactivated := in.Step == TryReactivate || in.Found.OnlyLooksPending()
	surelyAdopts := in.Adopt && !in.Unknown.Adopt
	return in.lookupErr != nil || in.Step == Invite || in.Step == Reactivate || mayBeDeactivated && !surelyAdopts
}

func (in *incoming) mayTakeOver() bool {
	return in.Step.TakesOver() && (in.Adopt || in.Unknown.Identity || in.Recognizes(in.Found))
}

func (in *incoming) mayEndAccess() bool {
	return in.maySuspend() && (in.lookupErr != nil || in.mayTakeOver() && in.Found.Status.HasAccess())
}

// reportLookup reports what is wrong with a create, whatever the rest of the plan holds.
func (k *check) reportLookup(in *incoming) {
	switch isOwner := in.Recognizes(in.Found) && in.Found.Profile.IsOwner(); {
	case in.Profile.IsOwner() && !isOwner && !in.Adopt && !in.Held:
		k.report(Finding{Kind: NotOwner, Email: in.Email})
	case in.lookupErr == nil || k.isSecondPlan:
	case in.couldBeAnyone():
		k.report(Finding{Kind: UnknownEmail})
	case !k.reportedOutage:
		k.reportedOutage = true
		k.report(Finding{Kind: NotChecked, Err: in.lookupErr})
	}
}
