package directory

import (
	"cmp"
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
	Expected      []string  // addresses, in any spelling
	DormantBefore time.Time // a last sign-in before this is dormant
}

// Review says who can get in, and who should not. Everything is sorted by address.
type Review struct {
	People     []Reviewed
	Unexpected []string // addresses with access that are not expected
	Missing    []string // expected addresses without access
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
	everyone, err := d.bestAtEachAddress(ctx, listed)
	return review(sortAndFilter(everyone, nil), adminAddresses(listed), policy), err
}

// Workaround(second-invitation): a member may hold another invitation, as an admin.
func adminAddresses(listed []Person) map[string]bool {
	admins := map[string]bool{}
	for _, person := range listed {
		if person.Status.HasAccess() && isAdmin(person) && person.Email != "" {
			admins[profile.Email(person.Email)] = true
		}
	}
	return admins
}

func isAdmin(person Person) bool {
	return person.Profile.Level == profile.Admin || person.Profile.IsOwner()
}

func review(everyone []Person, admins map[string]bool, policy ReviewPolicy) Review {
	expected := map[string]bool{}
	for _, address := range policy.Expected {
		expected[profile.Email(address)] = true
	}
	delete(expected, "")
	missing := maps.Clone(expected)

	var result Review
	for _, person := range everyone {
		if !person.Status.HasAccess() {
			continue
		}
		address, findings := profile.Email(person.Email), []Finding{}
		delete(missing, address)
		if policy.CheckExpected && !expected[address] {
			findings = append(findings, Unexpected)
			result.Unexpected = append(result.Unexpected, cmp.Or(address, person.UserID, person.InvitationID)) // The address may be unreadable.
		}
		if isAdmin(person) || admins[address] {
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
