package invitation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// resource is what one resource has added to the plan.
type resource struct {
	has Tracked
	out *outgoing // if it is destroyed or replaced
	in  *incoming // if it is created or replaced

	removal, addition *tally
	suspension        *tally // the removal that its create makes, with active = false
}

// add is the one place that says what each operation means for the checks.
func (k *check) add(ctx context.Context, intent Intent) {
	if intent.Operation != OpDestroy && k.claims.isDuplicate(intent.Wants, intent.Operation == OpCreate) {
		k.report(Finding{Kind: DuplicateEmail, Email: intent.Wants.Email})
		return
	}
	switch person := k.has.Person; intent.Operation {
	case OpCreate:
		k.create(ctx, intent.Wants)
	case OpKeep:
		k.claim(claim{Person: person, keeps: true, suspended: intent.Wants.Suspended})
	case OpSuspend:
		if !person.Profile.IsOwner() { // The apply fails for an owner.
			k.claim(claim{Person: person, ends: true})
			k.removal = k.totals.countRemoval(k.has.Removal.Email, person, nil)
		}
	case OpReactivate:
		k.claim(claim{Person: person, keeps: true, reactivates: true})
		k.addition = k.totals.countAddition(k.has.Removal.Email, nil)
	case OpReplace:
		k.replace(ctx, intent.Wants)
	case OpDestroy:
		k.destroy(ctx)
	}
}

func (k *check) replace(ctx context.Context, wants Wanted) {
	k.has.Removal.Successor = &wants.Request
	k.destroy(ctx)
	k.create(ctx, wants)
}

// replaceAgain checks the second plan of a replacement. Only that one shows
// -replace, and the configured values behind ignore_changes.
func (k *check) replaceAgain(ctx context.Context, wants Wanted) {
	switch {
	case wants.Held && k.has.Person.Status != directory.Uninvited:
		k.report(Finding{Kind: HeldReplacement})
		return
	case k.in == nil:
		k.claims.release(k.has.Person)
	case k.in.mailbox() == wants.mailbox():
		return
	}
	k.removal.cancel()
	k.addition.cancel()
	k.suspension.cancel()
	*k.resource = resource{has: k.has}
	k.replace(ctx, wants)
}

// destroy counts as a removal if it ends access that the person has now. A
// create for the same person takes that back: see countAsOnePerson.
func (k *check) destroy(ctx context.Context) {
	if k.has.Person.Status == directory.Uninvited {
		return
	}
	out := &outgoing{Tracked: k.has, resource: k.resource, canBeTold: k.has.Removal.Successor == nil}
	k.unlocked(func() { out.current, out.lookupErr = k.lookups.current(ctx, out.Tracked) })
	out.current = out.current.WithUnconfirmedDeactivation(out.Removal.Suspended)

	endsAccess := out.current.Status.HasAccess() && decideRemoval(out.current.Status, out.Removal) != Nothing
	if endsAccess {
		k.claim(claim{Person: out.current, ends: true})
	}
	// If the lookup failed, someone who has no access in state may have it again.
	if endsAccess || out.lookupErr != nil && !out.Removal.LeavesAlone(out.current.Status) {
		k.removal = k.totals.countRemoval(out.Removal.Email, out.current, out.lookupErr)
	}
	k.out = out
	for _, in := range meet(out, out.evidence(), k.destroys, k.creates) {
		k.checkPair(ctx, pair{out, in})
	}
}

// create looks up whom Avara has at the email address, and counts what the apply will do about them.
func (k *check) create(ctx context.Context, wants Wanted) {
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
		k.suspension = k.totals.countRemoval(in.label, in.Found, in.doubt())
	}
	if in.mayGiveAccess() {
		k.addition = k.totals.countAddition(in.label, in.doubt())
	}
	k.in = in
	for _, out := range meet(in, in.evidence(), k.creates, k.destroys) {
		k.checkPair(ctx, pair{out, in})
	}
}

// describe says what the resource's destroy and create do, now that it is known whether they have a partner.
func (k *check) describe() {
	switch out := k.out; {
	case out == nil:
	case out.handedTo != nil:
		k.Handover = &Handover{Email: out.handedTo.Email}
		if out.handedTo.described {
			k.report(Finding{Kind: HandedOver, Person: out.current, Request: out.handedTo.Request, Removal: out.Removal})
		}
	case out.current.Status.HasAccess() && !out.paired:
		k.report(Finding{Kind: AccessRemoved, Person: out.current})
	}
	if in := k.in; in != nil && !in.described && in.Found.Status != directory.Uninvited {
		k.report(Finding{Kind: AlreadyKnown, Person: in.Found, Decision: in.Decision})
	}
}

// incoming is the person of a resource that is created.
type incoming struct {
	Wanted
	Preview
	lookupErr error // set if the preview finds nobody only because it could not look

	resource  *resource
	label     string // the email address that they are counted under
	described bool   // another finding already says what the create does
}

// lookUp previews a create.
func (k *check) lookUp(ctx context.Context, in *incoming, patient bool) {
	req := in.Request
	if in.Unknown.Identity {
		req.EmployeeID, req.Adopt = "", true // The account may turn out to be theirs.
	}
	preview, err := Preview{Found: directory.Person{Product: req.Product, Status: directory.Uninvited}}, error(nil)
	switch {
	case !req.LooksUp():
	case in.couldBeAnyone():
		err = ErrUnknownValue
	default:
		k.unlocked(func() {
			if err = k.lookups.survey(ctx, req.Product, patient); err == nil {
				preview, err = k.lookups.clinic.Preview(ctx, req)
			}
		})
	}
	in.Preview, in.lookupErr = preview, err
}

// doubt returns the reason, if any, why the plan has to assume the worst of the create.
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

var errNotConnected = errors.New("api_key or base_url is unknown until apply")

// lookups makes the reads that a plan needs besides the refresh. After one
// failure the plan does without, so that an outage is waited for only once.
type lookups struct {
	clinic *Clinic

	surveying *semaphore.Weighted // guards surveys, and is held for a whole survey
	surveys   map[profile.Product]survey

	refreshErr atomic.Pointer[error]
}

type survey struct {
	patient bool
	err     error
}

// survey reads the lists that a preview needs. A patient survey uses the normal
// retries, and is for a plan whose verdict depends on the lists. If only warnings
// depend on them, it gives up early, so that a first plan works without an account.
func (l *lookups) survey(ctx context.Context, product profile.Product, patient bool) error {
	if l.clinic == nil {
		return errNotConnected
	}
	if err := l.surveying.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.surveying.Release(1)
	if last, tried := l.surveys[product]; tried && (last.patient || !patient) {
		return last.err
	}
	read := l.clinic.Directory(product).SurveyPromptly
	if patient {
		read = l.clinic.Directory(product).Survey
	}
	l.surveys[product] = survey{patient, read(ctx)}
	return l.surveys[product].err
}

// countUsers returns how many users a product has.
func (l *lookups) countUsers(ctx context.Context, product profile.Product) (int, error) {
	if err := l.survey(ctx, product, true); err != nil {
		return 0, err
	}
	return l.clinic.Directory(product).CountUsers(ctx)
}

// current returns a person as they are now, or with an error as state has them. Some
// versions of Terraform plan the destroy of a removed resource before they refresh it.
func (l *lookups) current(ctx context.Context, has Tracked) (directory.Person, error) {
	known := has.Person
	if l.clinic == nil {
		return known, errNotConnected
	}
	if err := l.refreshErr.Load(); err != nil {
		return known, *err
	}
	person, err := l.clinic.writer(known.Product).follow(ctx, l.clinic.Directory(known.Product).Refresh, known, has.Removal)
	if err != nil {
		l.refreshErr.Store(&err)
	}
	return person, err
}
