package directory

import (
	"cmp"
	"context"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// InvitationFilter narrows Invitations.
type InvitationFilter struct {
	Statuses  []Status
	UserID    string
	StartDate string
	EndDate   string
}

// Invitations returns the person of each invitation, sorted by address and then by age.
func (d *Directory) Invitations(ctx context.Context, filter InvitationFilter) ([]Person, error) {
	listed, err := listInvitations(ctx, d.api, client.InvitationFilter{
		Statuses: apiStatuses(filter.Statuses), UserID: filter.UserID, StartDate: filter.StartDate, EndDate: filter.EndDate,
	})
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
	return sortAndFilter(people, filter.Statuses), nil
}

// readListed is readFromInvitation for many invitations. It saves a direct read
// for each deactivated user, once the complete list of users lacks them.
func (d *Directory) readListed(ctx context.Context, inv client.Invitation) (Person, error) {
	if Status(inv.Status) == Accepted && !inv.UpdatedAt.After(d.started) {
		missing := func() bool { return d.users.first(inv.UserID) == nil }
		d.allUsers.readPageUnless(ctx, func() bool { return d.allUsers.complete() || !missing() })
		if d.allUsers.complete() && missing() {
			return d.person(Person{}, records{invitation: &inv}), nil
		}
	}
	return d.readFromInvitation(ctx, Person{}, &inv, shared)
}

// Users returns user records, sorted by address. The address matches in any case.
func (d *Directory) Users(ctx context.Context, filter client.UserFilter) ([]client.User, error) {
	address := profile.Email(filter.Email)
	filter.Email = address
	listed, err := listUsers(ctx, d.api, filter)
	if err == nil && address != "" && len(listed.get(address)) == 0 {
		filter.Email = "" // Workaround(normalise): the filter may be case-sensitive.
		listed, err = listUsers(ctx, d.api, filter)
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

// apiStatuses returns the API's statuses behind the given ones.
func apiStatuses(statuses []Status) []string {
	var names []string
	for _, status := range statuses {
		switch status {
		case Expired:
			status = Sent
		case Deactivated:
			status = Accepted
		}
		names = append(names, string(status))
	}
	slices.Sort(names)
	return slices.Compact(names)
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
