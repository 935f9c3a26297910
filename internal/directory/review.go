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
		user := d.users.first(id)
		if signedIn(user) && !listed[i].Status.Joined() && !listed[i].HasAddress(user.Email) {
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
	expected := policy.expectedKeys()
	missing := maps.Clone(expected)
	strangers := map[string]bool{}
	admins := map[string]bool{}
	for i, person := range listed {
		if !person.Status.HasAccess() {
			continue
		}
		isExpectedUser := expected[person.UserID] && holders[person.UserID] == i
		if isExpectedUser {
			delete(missing, person.UserID)
		} else if policy.CheckExpected && !expected[profile.Email(person.Email)] {
			strangers[person.key()] = true
		}
		if person.Profile.Level == profile.Admin || person.Profile.IsOwner() {
			admins[person.key()] = true
		}
	}

	var result Review
	for _, person := range everyone {
		if !person.Status.HasAccess() {
			continue
		}
		key := person.key()
		delete(missing, key)
		findings := []Finding{}
		if strangers[key] {
			findings = append(findings, Unexpected)
			result.Unexpected = append(result.Unexpected, key)
		}
		if admins[key] {
			findings = append(findings, Admin)
		}
		findings = append(findings, policy.signInFindings(person)...)
		result.People = append(result.People, Reviewed{Person: person, Findings: findings})
	}
	result.Missing = slices.Sorted(maps.Keys(missing))
	return result
}

// expectedKeys returns the set of expected email addresses and user IDs.
func (p ReviewPolicy) expectedKeys() map[string]bool {
	expected := map[string]bool{}
	for _, address := range p.Expected {
		expected[profile.Email(address)] = true
	}
	for _, id := range p.ExpectedUsers {
		expected[id] = true
	}
	delete(expected, "")
	return expected
}

// signInFindings returns what is to be said of a user's last sign-in.
func (p ReviewPolicy) signInFindings(person Person) []Finding {
	switch {
	case person.Status != Accepted:
		return nil
	case person.LastLoginAt.IsZero():
		return []Finding{NeverSignedIn}
	case person.LastLoginAt.Before(p.DormantBefore):
		return []Finding{Dormant}
	default:
		return nil
	}
}
