package directory

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Survey reads both lists in full, once for the run. Invitations go first, so
// that someone who accepts meanwhile is in one list or the other.
func (d *Directory) Survey(ctx context.Context) error {
	if err := d.allInvitations.readUntil(ctx, d.allInvitations.complete); err != nil {
		return err
	}
	return d.allUsers.readUntil(ctx, d.allUsers.complete)
}

const (
	firstReplyPatience = 3 * time.Second
	// Once Avara has answered, a slow page is more likely a rate limit than an outage.
	pagePatience = 30 * time.Second
)

// SurveyPromptly is Survey for a plan that can do without. It gives up after a
// few seconds, instead of using up the retries.
func (d *Directory) SurveyPromptly(ctx context.Context) error {
	patience := firstReplyPatience
	for !d.isSurveyed() {
		pageCtx, cancel := context.WithTimeout(ctx, patience)
		err := d.readSurveyPage(pageCtx)
		timedOut := pageCtx.Err() != nil && ctx.Err() == nil
		cancel()
		switch {
		case err != nil && timedOut:
			return fmt.Errorf("no usable answer from Avara within %s", patience)
		case err != nil:
			return err
		}
		patience = pagePatience
	}
	return nil
}

// readSurveyPage reads the next page that a survey needs.
func (d *Directory) readSurveyPage(ctx context.Context) error {
	if !d.allInvitations.complete() {
		return d.allInvitations.readPage(ctx, d.allInvitations.complete)
	}
	return d.allUsers.readPage(ctx, d.allUsers.complete)
}

// Passes is how often each list is read.
type Passes int

// One pass may miss someone whom the caller does not know of, so it takes two before an invitation.
const (
	OnePass   Passes = 1
	TwoPasses Passes = 2
)

// ReadLists reads the two lists side by side. Both finish a pass before either starts
// the next, so with two passes, someone who accepts meanwhile is in one list or the other.
func (d *Directory) ReadLists(ctx context.Context, atLeast Passes) error {
	for pass := 1; pass <= int(atLeast); pass++ {
		var lists errgroup.Group
		// If both lists were empty, one more read of the users is enough to confirm that the clinic is new.
		if pass == 1 || len(d.invitations.all())+len(d.users.all()) > 0 {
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
	users := d.users.get(address)
	// If some user's address is unreadable, Avara's own filter has to say whether it is this one.
	if d.users.first(noAddress) != nil {
		filtered, err := d.listUsers(ctx, client.UserFilter{Email: address})
		if err != nil {
			return nil, err
		}
		users = append(users, filtered.all()...)
	}
	people, err := d.listedPeople(ctx, d.invitations.get(address), users)
	// Workaround(same-user-id): a user ID may have invitations to other addresses too.
	isInvitedElsewhere := func(p Person) bool { return !p.Status.Joined() && p.Email != "" && !p.HasAddress(address) }
	return slices.DeleteFunc(people, isInvitedElsewhere), err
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
	return d.observed()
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
	return d.bestAtEachAddress(ctx, listed, statuses)
}

// CountUsers returns how many active users the survey shows.
//
// Workaround(deactivated-listed): deactivated users who look active are among them.
func (d *Directory) CountUsers(ctx context.Context) (int, error) {
	listed, err := d.allListedPeople(ctx)
	users := slices.DeleteFunc(listed, func(p Person) bool { return p.Status != Accepted })
	return len(users), err
}

func (d *Directory) allListedPeople(ctx context.Context) ([]Person, error) {
	if err := d.Survey(ctx); err != nil {
		return nil, err
	}
	return d.listedPeople(ctx, d.invitations.all(), d.users.all())
}

// bestAtEachAddress keeps the first of the listed people at each address, and makes sure of their status.
func (d *Directory) bestAtEachAddress(ctx context.Context, listed []Person, statuses []Status) (everyone []Person, err error) {
	seen := map[string]bool{}
	for _, person := range listed {
		if seen[person.key()] {
			continue
		}
		seen[person.key()] = true
		// These results lead to no write, so complete lists are proof enough of a deactivation.
		if person.Status != Deactivated {
			person, err = d.verify(ctx, person)
			if err != nil {
				return nil, err
			}
		}
		if person.Status != Uninvited {
			everyone = append(everyone, person)
		}
	}
	return sortAndFilter(everyone, statuses), nil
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
			if i == 0 || account.Status.HoldsAddress() {
				people = append(people, account)
			}
		}
	}
	slices.SortFunc(people, Compare)
	return people, nil
}

// apiStatuses gives the API's status behind each derived one.
var apiStatuses = map[Status]Status{Expired: Sent, Deactivated: Accepted}

// Invitations returns the person of each invitation, sorted by address and then
// by age. Given statuses, it returns only the people who have one of them.
func (d *Directory) Invitations(ctx context.Context, filter client.InvitationFilter, statuses []Status) ([]Person, error) {
	for _, status := range statuses {
		filter.Statuses = append(filter.Statuses, string(cmp.Or(apiStatuses[status], status)))
	}
	filter.Statuses = slices.Compact(slices.Sorted(slices.Values(filter.Statuses)))
	listed, err := d.listInvitations(ctx, filter)
	if err != nil {
		return nil, err
	}
	var people []Person
	for _, inv := range listed.all() {
		person, err := d.readListed(ctx, inv)
		if err != nil {
			return nil, err
		}
		people = append(people, person)
	}
	return sortAndFilter(people, statuses), nil
}

// readListed is readFromInvitation for one of many invitations. A user who is missing
// from the complete list counts as deactivated, which saves a direct read for each.
func (d *Directory) readListed(ctx context.Context, inv client.Invitation) (Person, error) {
	if Status(inv.Status) == Accepted && !inv.UpdatedAt.After(d.started) {
		missing := func() bool { return d.users.first(inv.UserID) == nil }
		d.allUsers.readPageUnless(ctx, func() bool { return d.allUsers.complete() || !missing() })
		if d.allUsers.complete() && missing() {
			person := d.invitee(inv)
			person.Status = records{invitation: &inv}.status(time.Now())
			return person, nil
		}
	}
	return d.readFromInvitation(ctx, Person{}, &inv, shared)
}

// Users returns user records, sorted by address. The address matches in any case.
func (d *Directory) Users(ctx context.Context, filter client.UserFilter) ([]client.User, error) {
	address := profile.Email(filter.Email)
	filter.Email = address
	listed, err := d.listUsers(ctx, filter)
	if err == nil && address != "" && len(listed.get(address)) == 0 {
		filter.Email = "" // Workaround(normalise): the filter may be case-sensitive.
		listed, err = d.listUsers(ctx, filter)
	}
	if err != nil {
		return nil, err
	}
	users := listed.all()
	if address != "" {
		users = listed.get(address)
	}
	slices.SortFunc(users, func(a, b client.User) int {
		return cmp.Or(compareAddresses(a.Email, b.Email), cmp.Compare(a.ID, b.ID))
	})
	return users, nil
}

func sortAndFilter(people []Person, statuses []Status) []Person {
	people = slices.DeleteFunc(people, func(p Person) bool {
		return len(statuses) > 0 && !slices.Contains(statuses, p.Status)
	})
	slices.SortFunc(people, func(a, b Person) int {
		return cmp.Or(compareAddresses(a.Email, b.Email), a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.InvitationID, b.InvitationID))
	})
	return people
}

func compareAddresses(a, b string) int {
	return cmp.Compare(profile.Email(a), profile.Email(b))
}
