package lifecycle

import (
	"errors"
	"fmt"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Errors that callers tell apart. Most arrive wrapped around their cause.
var (
	ErrDuplicate         = errors.New("another avara_invitation in this run has the same email address and product")
	ErrInviteRefused     = errors.New("the invitation was refused")
	ErrInviteUnconfirmed = errors.New("the invitation may or may not have been sent")
	ErrUnlisted          = errors.New("the invitation was sent, but its ID could not be looked up")
	ErrAdoptedInDoubt    = errors.New("this run may have reactivated the user, and Avara does not show whether they were active before")
	ErrEmailChanged      = errors.New("the user who was invited at this email address now has another")
	ErrAccountReused     = errors.New("the invitation was sent, and Avara has tied it to an account that someone has signed in to before")
	ErrNewerAccess       = errors.New("the email address has been invited again since its user was deactivated")
	ErrLeftDeactivated   = errors.New("the user was deactivated to be replaced, and could not be reactivated")
	ErrLeftActive        = errors.New("the user could not be deactivated again")

	ErrReactivationUnfinished = errors.New("the reactivation could not be completed")

	ErrProfilePending    = errors.New("the person has passed to the new resource, but their profile could not be checked or changed")
	ErrAcceptedMeanwhile = errors.New("the person has accepted since the plan, so their invitation cannot move to the new email address")
	ErrLockedOut         = errors.New("the user was deactivated outside Terraform, and stays deactivated under the new resource")
	ErrStillTracked      = errors.New("this run could not destroy the person's former resource")

	ErrOwner    = errors.New("this person is the owner, whom the provider never changes in level or deactivates")
	ErrNotOwner = errors.New(`level is "owner", but this person is not one`)

	ErrNotDeactivated = errors.New("the deactivation was refused")
	ErrNotReactivated = errors.New("the reactivation was refused")
	ErrNotSuspended   = errors.New("cannot end their access")
	ErrNotRevoked     = errors.New("the invitation is still pending")
	ErrOtherAccess    = errors.New("the invitation has ended, but Avara also has a user with this email address")
	ErrStillWanted    = errors.New("another avara_invitation in this run is for the same person, and could not take over")
)

var errInvitationGone = errors.New("the invitation is gone, and nobody accepted it")

// ExistsError says that an email address is already pending or a user.
type ExistsError struct {
	Person directory.Person
}

func (e *ExistsError) Error() string {
	switch {
	case e.Person.Status.Joined():
		return fmt.Sprintf("Avara already has the user %s, at %q", e.Person.UserID, e.Person.Email)
	case e.Person.OnlyLooksPending():
		return "the email address seems to have a new invitation, which Avara does not list yet"
	default:
		return "the email address already has the pending invitation " + e.Person.InvitationID
	}
}

// IgnoredError says that the API accepted a change and did not make it.
type IgnoredError struct {
	Fields []string
}

func (e *IgnoredError) Error() string {
	return fmt.Sprintf("Avara accepted the request, but did not store %s as sent", strings.Join(e.Fields, ", "))
}

func because(err, cause error) error {
	if cause == nil {
		return err
	}
	return fmt.Errorf("%w: %w", err, cause)
}
