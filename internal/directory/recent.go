package directory

import (
	"context"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// Workaround(list-delay): the waits in this file give a new invitation time to show in lists.

// AwaitInvitationID completes a person from JustInvited. It reports false, and
// returns them unchanged, if their invitation is not listed in time.
func (d *Directory) AwaitInvitationID(ctx context.Context, person Person) (Person, bool, error) {
	inv, err := d.awaitInvitation(ctx, person)
	if inv == nil {
		return person, false, err
	}
	return d.invitee(*inv), true, nil
}

func (d *Directory) awaitInvitation(ctx context.Context, known Person) (inv *client.Invitation, err error) {
	// The state may have been written under a clock that is ahead of this one.
	deadline := time.Now().Add(d.listDelay - max(time.Since(known.InvitedAt), 0))
	_, err = poll(ctx, deadline, func() (bool, error) {
		inv, err = d.searchInvitation(ctx, known)
		return inv != nil, err
	})
	return inv, err
}

// AwaitNewAt repeats NewAt for as long as a new invitation may take to be listed.
func (d *Directory) AwaitNewAt(ctx context.Context, address string, earlier []string) (person Person, found bool, err error) {
	found, err = poll(ctx, time.Now().Add(d.listDelay), func() (bool, error) {
		person, found, err = d.NewAt(ctx, address, earlier)
		return found, err
	})
	return person, found, err
}

// NewAt looks for someone who was invited at an address after the survey.
// earlier holds the IDs of the invitations that were there before.
func (d *Directory) NewAt(ctx context.Context, address string, earlier []string) (Person, bool, error) {
	recent, err := d.listRecentInvitations(ctx)
	if err != nil {
		return Person{}, false, err
	}
	for _, inv := range recent.get(address) {
		if !slices.Contains(earlier, inv.ID) {
			return d.NoteInvitation(inv), true, nil
		}
	}
	// Workaround(accepted-gone): a quick acceptance may have left only a user.
	users, err := listUsers(ctx, d.api, client.UserFilter{Email: address})
	if err != nil {
		return Person{}, false, err
	}
	for _, user := range users.get(address) {
		surveyed := d.users.first(user.ID)
		isNew := surveyed == nil && d.invitations.first(user.ID) == nil
		if isNew || signedIn(&user) && !signedIn(surveyed) {
			return d.JustInvited(user, earlier), true, nil
		}
	}
	return Person{}, false, nil
}

func (d *Directory) listRecentInvitations(ctx context.Context) (*store[client.Invitation], error) {
	// Two days allow for any time zone and a wrong clock.
	since := d.started.UTC().AddDate(0, 0, -2).Format(time.DateOnly)
	return listInvitations(ctx, d.api, client.InvitationFilter{StartDate: since})
}

// poll looks until it finds, fails, or has looked once after the deadline.
func poll(ctx context.Context, deadline time.Time, look func() (found bool, err error)) (bool, error) {
	for wait := 250 * time.Millisecond; ; wait = min(2*wait, 8*time.Second) {
		last := !time.Now().Before(deadline)
		if found, err := look(); found || err != nil || last {
			return found, err
		}
		if err := client.Sleep(ctx, min(wait, time.Until(deadline))); err != nil {
			return false, err
		}
	}
}

// FillInvitationIDs completes the people from JustInvited whose invitations Avara
// lists by now. It does not wait for the others, as the next survey finds them.
func (d *Directory) FillInvitationIDs(ctx context.Context, people []*Person) {
	recent, _ := d.listRecentInvitations(ctx)
	for _, person := range people {
		for _, inv := range recent.get(person.UserID) {
			if person.InvitationID == "" && !slices.Contains(person.Earlier, inv.ID) && Status(inv.Status) == Sent {
				*person = d.invitee(inv)
			}
		}
	}
}
