package directory

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// A record with a missing or malformed field still counts: it must not pass for
// an absent person, nor keep anyone else from being managed.

// noAddress is the store's key for the records whose address is unreadable.
const noAddress = "(no address)"

// UnreadableError names a record that Avara sent with missing or malformed fields.
type UnreadableError struct {
	ID     string   // empty if that is unreadable too
	Fields []string // by their names in the API
}

func (e *UnreadableError) Error() string {
	return fmt.Sprintf("Avara's record %s has a missing or malformed %s", cmp.Or(e.ID, "for this address"), strings.Join(e.Fields, ", "))
}

// CheckReadable returns an UnreadableError if part of the person's record could not be read.
func (p Person) CheckReadable() error {
	switch {
	case len(p.Unreadable) == 0:
		return nil
	case p.Status == Accepted:
		return &UnreadableError{cmp.Or(p.UserID, p.InvitationID), p.Unreadable}
	default:
		return &UnreadableError{cmp.Or(p.InvitationID, p.UserID), p.Unreadable}
	}
}

// UnreadableProfileFields returns the Terraform names of the profile fields that could not be read.
func (p Person) UnreadableProfileFields() []string {
	var names []string
	for _, field := range profile.Fields() {
		if slices.Contains(p.Unreadable, field.JSON) {
			names = append(names, field.Name)
		}
	}
	return names
}

// OrKnown fills in what could not be read from what was known before, so that it does not pass for a change.
func (p Person) OrKnown(known Person) Person {
	if len(p.Unreadable) > 0 {
		p.Profile = p.Profile.With(p.UnreadableProfileFields(), known.Profile)
		p.Email, p.InvitedEmail = cmp.Or(p.Email, known.Email), cmp.Or(p.InvitedEmail, known.InvitedEmail)
		p.UserID, p.InvitationID = cmp.Or(p.UserID, known.UserID), cmp.Or(p.InvitationID, known.InvitationID)
		p.ClinicID, p.Status = cmp.Or(p.ClinicID, known.ClinicID), cmp.Or(p.Status, known.Status)
	}
	return p
}

// usersAt returns the surveyed users at an address. If some user's address is
// unreadable, Avara's own filter has to say whether it is this one.
func (d *Directory) usersAt(ctx context.Context, address string) ([]client.User, error) {
	users := d.users.get(address)
	if d.users.first(noAddress) == nil {
		return users, nil
	}
	filtered, err := listUsers(ctx, d.api, client.UserFilter{Email: address})
	return append(users, filtered.all()...), err
}
