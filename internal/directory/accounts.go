package directory

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// Accounts returns every user, and every invitation that nobody has accepted.
// known is an earlier result, which fills in what Avara no longer shows.
func (d *Directory) Accounts(ctx context.Context, known []Person) ([]Person, error) {
	if err := d.surveyBothAtOnce(ctx); err != nil {
		return nil, err
	}
	groups := d.groupByUser(known)
	shows := observeHabits(groups)
	var accounts []Person
	for _, id := range slices.Sorted(maps.Keys(groups)) {
		found, err := d.accountsOf(ctx, groups[id], shows)
		if err != nil {
			return nil, err
		}
		accounts = append(accounts, found...)
	}
	return accounts, nil
}

// Identify returns the fingerprint of the key, and its clinic, which is "" if no invitation names it.
func (d *Directory) Identify() (credential, clinicID string) {
	for _, inv := range d.invitations.all() {
		clinicID = max(clinicID, inv.ClinicID)
	}
	return d.credential, clinicID
}

// surveyBothAtOnce is Survey in half the time. The last pass over the users starts
// after the first over the invitations, so whoever accepts meanwhile is in one of them.
func (d *Directory) surveyBothAtOnce(ctx context.Context) error {
	var first, second errgroup.Group
	first.Go(func() error { return readFirstPass(ctx, d.allInvitations) })
	first.Go(func() error { return readFirstPass(ctx, d.allUsers) })
	if err := first.Wait(); err != nil {
		return err
	}
	users := d.allUsers
	if users.complete() {
		users = userListing(d.api, d.users, client.UserFilter{})
	}
	second.Go(func() error { return d.allInvitations.readAll(ctx) })
	second.Go(func() error { return users.readAll(ctx) })
	return second.Wait()
}

func readFirstPass[T any](ctx context.Context, l *listing[T]) (err error) {
	for err == nil && !l.readOnce() {
		err = l.readPageIfIncomplete(ctx)
	}
	return err
}

// userGroup is all that bears one user ID.
//
// Workaround(same-user-id): that may be a user and several invitations.
type userGroup struct {
	user     *client.User
	accepted []Person
	invitees []Person // the other invitations
	known    []Person
}

func (d *Directory) groupByUser(known []Person) map[string]*userGroup {
	groups := map[string]*userGroup{}
	group := func(id string) *userGroup {
		groups[id] = cmp.Or(groups[id], &userGroup{})
		return groups[id]
	}
	for _, person := range known {
		if person.UserID != "" {
			g := group(person.UserID)
			g.known = append(g.known, person)
		}
	}
	for _, user := range d.users.all() {
		group(userKey(user)).user = &user
	}
	for _, inv := range d.invitations.all() {
		g, invitee := group(cmp.Or(inv.UserID, invitationKey(inv))), d.invitee(inv)
		// Workaround(second-invitation): a resend may revoke the expired invitation first, which locks nobody out.
		if invitee.Status == Revoked && !inv.Expiry.IsZero() && inv.UpdatedAt.After(inv.Expiry) {
			invitee.Status = Expired
		}
		if invitee.Status == Accepted {
			g.accepted = append(g.accepted, invitee)
		} else {
			g.invitees = append(g.invitees, invitee)
		}
	}
	return groups
}

// habits are the answers to open questions about the API that a survey proves.
type habits struct {
	keepsAccepted bool // Workaround(accepted-gone)
	hasBareUsers  bool // some user has no invitation
	hidesInvitees bool // Workaround(invitees-listed)
}

func observeHabits(groups map[string]*userGroup) (shows habits) {
	for _, g := range groups {
		shows.keepsAccepted = shows.keepsAccepted || len(g.accepted) > 0
		shows.hasBareUsers = shows.hasBareUsers || g.user != nil && len(g.accepted)+len(g.invitees) == 0
		shows.hidesInvitees = shows.hidesInvitees || g.user == nil && g.isPending() && !g.hadJoined()
	}
	return shows
}

func (d *Directory) accountsOf(ctx context.Context, g *userGroup, shows habits) ([]Person, error) {
	accounts := g.invitees
	slices.SortFunc(accounts, byPrecedence)
	var answered []Person // invitations that were pending, and are not now
	for _, before := range g.known {
		switch {
		case before.Status.Joined() || g.stillHas(before):
		case !before.Status.HasAccess():
			accounts = append(accounts, before)
		case d.mayBeUnlisted(before, g):
			return append(accounts, before), nil
		case g.user == nil && len(g.invitees) == 0 && !g.hadJoined():
			return d.lookForVanished(ctx, before, accounts, shows)
		default:
			answered = append(answered, before)
		}
	}
	if g.user != nil && len(g.known)+len(g.accepted)+len(g.invitees) == 0 && !signedIn(g.user) && d.storedRecords(g.user.ID).userIsNew {
		// Workaround(list-delay): a run that was killed may have invited them a moment ago.
		return []Person{d.JustInvited(*g.user, nil)}, nil
	}

	joined, err := d.hasJoined(ctx, g, shows)
	if joined || len(answered) > 0 {
		return append(accounts, d.userAccount(g, answered)), err
	}
	if g.user != nil && !g.isPending() && !shows.keepsAccepted && shows.hasBareUsers {
		accounts[0].MayHaveJoined = true
	}
	return accounts, err
}

// lookForVanished adds what has become of a pending invitation of which the lists show no trace.
func (d *Directory) lookForVanished(ctx context.Context, before Person, accounts []Person, shows habits) ([]Person, error) {
	before.Credential = d.credential // The caller checks the clinic.
	now, err := d.Reread(ctx, before)
	switch {
	case now.Status != Uninvited:
		return append(accounts, now), err
	case shows.keepsAccepted:
		return accounts, err // Avara has deleted it.
	default:
		// Workaround(accepted-gone): they may have accepted, and been deactivated.
		before.Status = Deactivated
		return append(accounts, before), err
	}
}

// stillHas reports whether an invitation is listed, and has not been accepted.
func (g *userGroup) stillHas(before Person) bool {
	return slices.ContainsFunc(g.invitees, func(now Person) bool {
		return now.InvitationID == before.InvitationID || before.InvitationID == "" && !slices.Contains(before.Earlier, now.InvitationID)
	})
}

// Workaround(list-delay): an invitation that was sent a moment ago may not be listed yet.
func (d *Directory) mayBeUnlisted(before Person, g *userGroup) bool {
	return before.OnlyLooksPending() && len(g.accepted) == 0 && !signedIn(g.user) && d.started.Sub(before.InvitedAt).Abs() < d.listDelay
}

func (g *userGroup) isPending() bool {
	return slices.ContainsFunc(g.invitees, func(p Person) bool { return p.Status.HasAccess() })
}

func (g *userGroup) hadJoined() bool {
	return len(g.accepted) > 0 || slices.ContainsFunc(g.known, func(p Person) bool { return p.Status.Joined() })
}

func (d *Directory) hasJoined(ctx context.Context, g *userGroup, shows habits) (bool, error) {
	switch {
	case g.hadJoined() || g.user == nil:
		return g.hadJoined(), nil
	case len(g.invitees) == 0 || shows.hidesInvitees && !g.isPending():
		return true, nil
	case !signedIn(g.user) || shows.keepsAccepted && g.isPending():
		return false, nil
	}
	// Workaround(shared-user): the sign-in may have been to the other product.
	elsewhere, err := d.inOtherProduct(ctx, g.user.ID)
	return !elsewhere, err
}

// userAccount describes someone who has joined. Of a user whom Avara hides, it keeps what was last seen.
func (d *Directory) userAccount(g *userGroup, answered []Person) Person {
	slices.SortFunc(g.accepted, byPrecedence)
	earlier := slices.DeleteFunc(slices.Clone(g.known), func(p Person) bool { return !p.Status.Joined() })
	var last Person
	if seen := slices.Concat(answered, earlier, g.accepted); len(seen) > 0 {
		last = seen[0]
	}
	if g.user == nil {
		last.Status, last.DeactivatedByUs = Deactivated, nil
		return last
	}
	user := d.withUser(last, *g.user)
	if last.holdsAfter(user.LastLoginAt) {
		user.Status, user.DeactivatedByUs = Deactivated, last.DeactivatedByUs
	}
	return user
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

// Compare orders accounts by how well each says where a person stands.
func Compare(a, b Person) int {
	return byPrecedence(a, b)
}

// HasSeen reports whether the run has read a user or an invitation with this user ID.
func (d *Directory) HasSeen(userID string) bool {
	return d.users.first(userID) != nil || d.invitations.first(userID) != nil
}
