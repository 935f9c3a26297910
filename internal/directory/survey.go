package directory

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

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

// Passes is how often each list is read.
type Passes int

// One pass may miss someone whom the caller does not know of. Nobody should be invited on the strength of it.
const (
	OnePass   Passes = 1
	TwoPasses Passes = 2
)

// ReadLists reads the two lists side by side. Both finish a pass before either starts
// the next, so with two passes, someone who accepts meanwhile is in one list or the other.
func (d *Directory) ReadLists(ctx context.Context, atLeast Passes) error {
	for pass := 1; pass <= int(atLeast); pass++ {
		var lists errgroup.Group
		// A new clinic has no invitations to read again.
		if pass == 1 || d.invitations.size()+d.users.size() > 0 {
			lists.Go(func() error { return d.allInvitations.readPasses(ctx, pass) })
		}
		lists.Go(func() error { return d.allUsers.readPasses(ctx, pass) })
		if err := lists.Wait(); err != nil {
			return err
		}
	}
	return nil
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
	people, err := d.listedPeople(ctx, d.invitations.get(address), users)
	// Workaround(same-user-id): a user ID may have invitations to other addresses too.
	return slices.DeleteFunc(people, func(p Person) bool { return !p.Status.Joined() && p.Email != "" && !p.HasAddress(address) }), err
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
	return d.behavior().hidesDeactivated
}

func (d *Directory) isSurveyed() bool {
	return d.allInvitations.complete() && d.allUsers.complete()
}

// behavior returns what the survey shows, or the zero value before there is one.
func (d *Directory) behavior() observedBehavior {
	if !d.isSurveyed() {
		return observedBehavior{}
	}
	d.observeOnce.Do(func() { d.observed = d.observe(d.allGroups(nil)) })
	return d.observed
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

// listedPeople returns the accounts to which some stored records belong, best match first.
// It leaves out a lapsed invitation if its user ID has a better account.
func (d *Directory) listedPeople(ctx context.Context, invitations []client.Invitation, users []client.User) (people []Person, err error) {
	for _, g := range d.groupByUser(invitations, users, nil) {
		accounts, err := d.accountsOf(ctx, g, d.behavior())
		if err != nil {
			return nil, err
		}
		slices.SortFunc(accounts, Compare)
		for i, account := range accounts {
			if i == 0 || account.Status.HasAccess() || account.Status.Joined() {
				people = append(people, account)
			}
		}
	}
	slices.SortFunc(people, Compare)
	return people, nil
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
