package directory

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Survey reads both lists in full, once for the run. Invitations go first, so
// that someone who accepts meanwhile is in one list or the other.
func (d *Directory) Survey(ctx context.Context) error {
	if err := d.allInvitations.readAll(ctx); err != nil {
		return err
	}
	return d.allUsers.readAll(ctx)
}

// PeopleAt returns whom the survey shows at an address, best match first. It
// needs the survey because invitations have no filter by address.
func (d *Directory) PeopleAt(ctx context.Context, address string) ([]Person, error) {
	if err := d.Survey(ctx); err != nil {
		return nil, err
	}
	address = profile.Email(address)
	users, err := d.usersAt(ctx, address)
	if err != nil {
		return nil, err
	}
	return d.listedPeople(ctx, d.invitations.get(address), users)
}

// OtherAccessAt finds access at an address that is not the known person's, as
// from an invitation in the dashboard, or from a run that was killed.
func (d *Directory) OtherAccessAt(ctx context.Context, address string, known Person) (Person, bool, error) {
	people, err := d.PeopleAt(ctx, address)
	for _, person := range people {
		if person.HasOtherAccessThan(known) {
			return person, true, nil
		}
	}
	return Person{}, false, err
}

// HidesDeactivatedUsers reports whether the survey shows that Avara leaves
// deactivated users out: it has an accepted invitation whose user is not listed.
// False means that nothing shows it, either way.
//
// Workaround(deactivated-listed): where they are left out, a user who is listed is active.
func (d *Directory) HidesDeactivatedUsers() bool {
	if !d.allInvitations.complete() || !d.allUsers.complete() {
		return false
	}
	d.checkHiding.Do(func() {
		d.hidesDeactivated = slices.ContainsFunc(d.invitations.all(), func(inv client.Invitation) bool {
			// They may have accepted since the users were listed, or this run may have deactivated them.
			settled := len(inv.Unreadable) == 0 && inv.UpdatedAt.Before(d.started) && !d.users.wasDropped(inv.UserID)
			return settled && Status(inv.Status) == Accepted && d.users.first(inv.UserID) == nil
		})
	})
	return d.hidesDeactivated
}

// InvitationsAt returns the invitations to an address that the run has seen so far.
func (d *Directory) InvitationsAt(address string) []Person {
	var invitees []Person
	for _, inv := range d.invitations.get(profile.Email(address)) {
		invitees = append(invitees, d.invitee(inv))
	}
	return invitees
}

// Everyone returns one person for each address, sorted by address. Given
// statuses, it returns only the people who have one of them.
func (d *Directory) Everyone(ctx context.Context, statuses []Status) ([]Person, error) {
	listed, err := d.allListedPeople(ctx)
	if err != nil {
		return nil, err
	}
	everyone, err := d.bestAtEachAddress(ctx, listed)
	return sortAndFilter(everyone, statuses), err
}

func (d *Directory) allListedPeople(ctx context.Context) ([]Person, error) {
	if err := d.Survey(ctx); err != nil {
		return nil, err
	}
	return d.listedPeople(ctx, d.invitations.all(), d.users.all())
}

func (d *Directory) bestAtEachAddress(ctx context.Context, listed []Person) (everyone []Person, err error) {
	seen := map[string]bool{}
	for _, person := range listed {
		if seen[person.key()] {
			continue
		}
		seen[person.key()] = true
		// For a result that changes nothing, complete lists are proof enough of a deactivation.
		if person.Status != Deactivated {
			if person, err = d.verify(ctx, person); err != nil {
				return nil, err
			}
		}
		if person.Status != Uninvited {
			everyone = append(everyone, person)
		}
	}
	return everyone, nil
}

// listedPeople returns the people to whom some stored records belong, best match first.
func (d *Directory) listedPeople(ctx context.Context, invitations []client.Invitation, users []client.User) ([]Person, error) {
	var userIDs []string
	for _, inv := range invitations {
		userIDs = append(userIDs, cmp.Or(inv.UserID, invitationKey(inv)))
	}
	for _, user := range users {
		userIDs = append(userIDs, userKey(user))
	}
	slices.Sort(userIDs)

	var people []Person
	for _, id := range slices.Compact(userIDs) {
		r := d.storedRecords(id)
		// Workaround(shared-user): this costs a request, so ask only where it decides the status.
		if r.invitation != nil && d.invitee(*r.invitation).Status.Lapsed() && signedIn(r.user) {
			var err error
			if r.userInOtherProduct, err = d.inOtherProduct(ctx, id); err != nil {
				return nil, err
			}
		}
		// This run may have removed them just now.
		if person := d.person(Person{}, r); person.Status != Uninvited {
			people = append(people, person)
		}
	}
	slices.SortFunc(people, byPrecedence)
	return people, nil
}

// storedRecords returns what the stores hold under a user ID.
func (d *Directory) storedRecords(userID string) records {
	r := records{user: d.users.first(userID)}
	if r.user != nil {
		r.userIsNew = r.user.InvitedSource == "api" && r.user.CreatedAt.After(d.started.Add(-d.listDelay))
	}
	// Workaround(same-user-id): one user may have several invitations.
	if invitations := d.invitations.get(userID); len(invitations) > 0 {
		r.invitation = new(slices.MinFunc(invitations, func(a, b client.Invitation) int {
			return byPrecedence(d.invitee(a), d.invitee(b))
		}))
	}
	return r
}

func (d *Directory) inOtherProduct(ctx context.Context, userID string) (bool, error) {
	_, err := d.otherProduct.User(ctx, userID)
	if errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrUnauthorized) {
		return false, nil
	}
	return err == nil, err
}

// verify checks a status that rests on a record's absence from the lists.
func (d *Directory) verify(ctx context.Context, person Person) (Person, error) {
	switch {
	case person.UserID == "":
		return person, nil // The ID is unreadable, so there is nothing to look up.
	case person.Status == Deactivated:
		person.Status = Accepted // so that the user's absence has to be proved
		return d.Refresh(ctx, person)
	case person.OnlyLooksPending():
		return d.Reread(ctx, person)
	default:
		return d.withClinicID(ctx, person)
	}
}
