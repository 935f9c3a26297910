package lifecycle

import (
	"cmp"
	"context"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Everyone returns one record for each address, sorted by address. Given
// statuses, it returns only the people who have one of them.
func (s *Staff) Everyone(ctx context.Context, statuses []Status) ([]Person, error) {
	if err := s.survey(ctx); err != nil {
		return nil, err
	}
	people, err := s.people(ctx, s.invitations.all(), s.users.all())
	if err != nil {
		return nil, err
	}
	var everyone []Person
	seen := map[string]bool{}
	for _, person := range people {
		address := profile.Email(person.Email)
		if seen[address] {
			continue
		}
		seen[address] = true
		// Complete lists are proof enough of a deactivation, for a result that changes nothing.
		if person.Status != Deactivated {
			if person, err = s.confirm(ctx, person); err != nil {
				return nil, err
			}
		}
		everyone = append(everyone, person)
	}
	return sortAndKeep(everyone, statuses), nil
}

// InvitationFilter narrows Invitations.
type InvitationFilter struct {
	Statuses  []Status
	UserID    string
	StartDate string
	EndDate   string
}

// Invitations returns where each invitation stands, sorted by address and then by age.
func (s *Staff) Invitations(ctx context.Context, filter InvitationFilter) ([]Person, error) {
	listed, err := listInvitations(ctx, s.api, client.InvitationFilter{
		Statuses: apiStatuses(filter.Statuses), UserID: filter.UserID, StartDate: filter.StartDate, EndDate: filter.EndDate,
	})
	if err != nil {
		return nil, err
	}
	var people []Person
	for _, inv := range listed.all() {
		person, err := s.describe(ctx, inv)
		if err != nil {
			return nil, err
		}
		people = append(people, person)
	}
	return sortAndKeep(people, filter.Statuses), nil
}

// describe is follow for many invitations: it spares each former user a direct
// read, once the complete list of users shows them gone.
func (s *Staff) describe(ctx context.Context, inv client.Invitation) (Person, error) {
	if person := s.invited(inv); person.Status == Accepted && !inv.UpdatedAt.After(s.started) {
		missing := func() bool { return len(s.users.find(inv.UserID)) == 0 }
		s.userList.pay(ctx, func() bool { return s.userList.complete() || !missing() })
		if s.userList.complete() && missing() {
			person.Status = Deactivated
			return person, nil
		}
	}
	return s.follow(ctx, inv, shared)
}

// Users returns user records, sorted by address. The address matches in any case.
func (s *Staff) Users(ctx context.Context, filter client.UserFilter) ([]client.User, error) {
	address := profile.Email(filter.Email)
	filter.Email = address
	listed, err := listUsers(ctx, s.api, filter)
	if err == nil && address != "" && len(listed.find(address)) == 0 {
		filter.Email = "" // The API's filter may mind the case.
		listed, err = listUsers(ctx, s.api, filter)
	}
	if err != nil {
		return nil, err
	}
	users := listed.all()
	if address != "" {
		users = listed.find(address)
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

func sortAndKeep(people []Person, statuses []Status) []Person {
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
