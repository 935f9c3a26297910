package invitation

import (
	"errors"
	"fmt"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Errors that callers tell apart. Most arrive wrapped around their cause.
var (
	ErrDuplicate         = errors.New("another avara_invitation in this run has the same email address and product")
	ErrUnlisted          = errors.New("the invitation was sent, but its ID could not be looked up")
	ErrNewerAccess       = errors.New("the email address has been invited again since its user was deactivated")
	ErrLeftDeactivated   = errors.New("the user was deactivated to be replaced, and could not be reactivated")
	ErrProfilePending    = errors.New("the person has passed to the new resource, but their profile could not be checked or changed")
	ErrAcceptedMeanwhile = errors.New("the person has accepted since the plan, so their invitation cannot move to the new email address")
	ErrLockedOut         = errors.New("the user was deactivated outside Terraform, and stays deactivated under the new resource")
	ErrStillTracked      = errors.New("this run could not destroy the person's former resource")
	ErrOtherAccess       = errors.New("the invitation has ended, but Avara also has a user with this email address")
	ErrStillWanted       = errors.New("another avara_invitation in this run is for the same person, and could not take over")
)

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
