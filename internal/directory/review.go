package directory

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Finding is a reason for a reviewer to look at someone's access.
type Finding string

// The findings.
const (
	Unexpected    Finding = "unexpected"
	Admin         Finding = "admin"
	Dormant       Finding = "dormant"
	NeverSignedIn Finding = "never_signed_in"
)

// Findings lists every finding.
var Findings = []Finding{Unexpected, Admin, Dormant, NeverSignedIn}

// ReviewPolicy says what a review holds people against.
type ReviewPolicy struct {
	CheckExpected bool
	ExpectedUsers []string  // user IDs
	Expected      []string  // addresses, in any spelling
	DormantBefore time.Time // a last sign-in before this is dormant
}

// Review says who can get in, and who should not. Everything is sorted by address.
type Review struct {
	People     []Reviewed
	Unexpected []string // addresses with access that are not expected
	Missing    []string // expected addresses and user IDs without access
}

// Reviewed is someone with access.
type Reviewed struct {
	Person
	Findings []Finding
}

// Review reviews everyone who is a user or has a pending invitation.
func (d *Directory) Review(ctx context.Context, policy ReviewPolicy) (Review, error) {
	listed, err := d.allListedPeople(ctx)
	if err != nil {
		return Review{}, err
	}
	// Workaround(accepted-gone): a user is otherwise described by a stranger's invitation that bears their ID.
	for i, person := range listed {
		if user := d.users.first(person.UserID); person.Status == Sent && signedIn(user) && !person.HasAddress(user.Email) {
			listed[i] = d.withUser(Person{}, *user)
		}
	}
	others := d.otherInvitees(listed)
	everyone, err := d.bestAtEachAddress(ctx, slices.SortedStableFunc(slices.Values(slices.Concat(listed, others)), byPrecedence))
	return review(sortAndFilter(everyone, nil), listed, others, policy), err
}

// otherInvitees returns the pending invitations that do not describe a listed person.
//
// Workaround(same-user-id): a stranger's invitation may bear the user ID of the address's former holder.
func (d *Directory) otherInvitees(listed []Person) (others []Person) {
	described := map[string]bool{}
	for _, person := range listed {
		described[person.InvitationID] = true
	}
	for _, inv := range d.invitations.all() {
		if invitee := d.invitee(inv); invitee.Status == Sent && !described[inv.ID] {
			others = append(others, invitee)
		}
	}
	return others
}

func isAdmin(person Person) bool {
	return person.Profile.Level == profile.Admin || person.Profile.IsOwner()
}

// review gives each address one entry.
//
// Workaround(second-invitation): its findings cover every user and invitation at the address.
func review(everyone, listed, others []Person, policy ReviewPolicy) Review {
	expected := map[string]bool{}
	for _, address := range policy.Expected {
		expected[profile.Email(address)] = true
	}
	for _, id := range policy.ExpectedUsers {
		expected[id] = true
	}
	delete(expected, "")
	missing := maps.Clone(expected)

	strangers, admins := map[string]bool{}, map[string]bool{}
	for i, person := range slices.Concat(listed, others) {
		if key := person.key(); person.Status.HasAccess() {
			isExpectedUser := i < len(listed) && expected[person.UserID]
			strangers[key] = strangers[key] || !isExpectedUser && !expected[profile.Email(person.Email)]
			admins[key] = admins[key] || isAdmin(person)
			if isExpectedUser {
				delete(missing, person.UserID)
			}
		}
	}

	var result Review
	for _, person := range everyone {
		if !person.Status.HasAccess() {
			continue
		}
		key, findings := person.key(), []Finding{}
		delete(missing, key)
		if policy.CheckExpected && strangers[key] {
			findings = append(findings, Unexpected)
			result.Unexpected = append(result.Unexpected, key)
		}
		if admins[key] {
			findings = append(findings, Admin)
		}
		switch {
		case person.Status != Accepted:
		case person.LastLoginAt.IsZero():
			findings = append(findings, NeverSignedIn)
		case person.LastLoginAt.Before(policy.DormantBefore):
			findings = append(findings, Dormant)
		}
		result.People = append(result.People, Reviewed{person, findings})
	}
	result.Missing = slices.Sorted(maps.Keys(missing))
	return result
}
