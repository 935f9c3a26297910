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
	// Workaround(same-user-id): a stranger's invitation may bear the user ID of the address's former holder.
	// So a user ID stands for one of the listed accounts: the user, or else the best invitation.
	holders := map[string]int{}
	for i, person := range listed {
		if _, taken := holders[person.UserID]; !taken || person.Status.Joined() {
			holders[person.UserID] = i
		}
	}
	// Workaround(shared-user): nothing may prove that such a former holder joined this product. A review lists them anyway.
	for id, i := range holders {
		if user := d.users.first(id); signedIn(user) && !listed[i].Status.Joined() && !listed[i].HasAddress(user.Email) {
			holders[id] = len(listed)
			listed = append(listed, d.withUser(Person{}, *user))
		}
	}
	everyone, err := d.bestAtEachAddress(ctx, slices.SortedFunc(slices.Values(listed), Compare), nil)
	return review(everyone, listed, holders, policy), err
}

// review gives each address one entry.
//
// Workaround(second-invitation): its findings cover every user and invitation at the address.
func review(everyone, listed []Person, holders map[string]int, policy ReviewPolicy) Review {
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
	for i, person := range listed {
		if key := person.key(); person.Status.HasAccess() {
			isExpectedUser := expected[person.UserID] && holders[person.UserID] == i
			strangers[key] = strangers[key] || !isExpectedUser && !expected[profile.Email(person.Email)]
			admins[key] = admins[key] || person.Profile.Level == profile.Admin || person.Profile.IsOwner()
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
