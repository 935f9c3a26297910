package directory

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

const directReadsAtOnce = 10

// Accounts returns every user, and every invitation that nobody has accepted.
// known is an earlier result, which fills in what Avara no longer shows.
//
// One pass over the lists is enough if it shows every record that is expected. But
// absence from a list proves nothing: it takes a second pass, and then a direct read.
func (d *Directory) Accounts(ctx context.Context, known []Person) ([]Person, error) {
	if err := d.ReadLists(ctx, OnePass); err != nil {
		return nil, err
	}
	groups := d.allGroups(known)
	if d.allInvitations.hasGaps() || d.allUsers.hasGaps() || slices.ContainsFunc(groups, userGroup.lacksRecord) {
		if err := d.findMissing(ctx, known); err != nil {
			return nil, err
		}
		groups = d.allGroups(known)
	}
	observed := d.observe(groups)
	accounts := make([]Person, 0, len(groups))
	for _, g := range groups {
		found, err := d.accountsOf(ctx, g, observed)
		if err != nil {
			return nil, err
		}
		accounts = append(accounts, found...)
	}
	return accounts, nil
}

// findMissing adds to the stores whatever the first pass has left out.
func (d *Directory) findMissing(ctx context.Context, known []Person) error {
	if err := d.ReadLists(ctx, TwoPasses); err != nil {
		return err
	}
	// If nothing is known, nobody is newly missing. A clinic may have years of former users, too many to read one by one.
	if len(known) > 0 {
		reads, readCtx := errgroup.WithContext(ctx)
		reads.SetLimit(directReadsAtOnce)
		for _, g := range d.allGroups(known) {
			if g.lacksRecord() {
				reads.Go(func() error { return d.readMissing(readCtx, g) })
			}
		}
		if err := reads.Wait(); err != nil {
			return err
		}
	}
	return d.Survey(ctx) // It reads on only if a list still has gaps.
}

// readMissing reads the invitations first, so that someone who accepts meanwhile is found one way or the other.
func (d *Directory) readMissing(ctx context.Context, g userGroup) (err error) {
	for _, id := range g.missingInvitationIDs() {
		if id == "" {
			_, err = d.listInvitationsOf(ctx, g.id)
		} else {
			err = d.allInvitations.readRecord(ctx, d.api.Invitation, id)
		}
		if err != nil {
			return err
		}
	}
	if d.group(g.id, g.known).lacksUser() {
		return d.allUsers.readRecord(ctx, d.api.User, g.id)
	}
	return nil
}

// userGroup is all that bears one user ID. Its lists have the best match first.
//
// Workaround(same-user-id): that may be a user and several invitations.
type userGroup struct {
	id         string
	user       *client.User
	invitation *client.Invitation // the best one
	accepted   []Person
	invitees   []Person // the other invitations

	known      []Person // from an earlier run. The next three are parts of it.
	knownUsers []Person
	vanished   []Person // invitations that were pending, and are now accepted or missing
	unlisted   []Person // missing invitations that had lapsed, or are too new to be listed
}

func (d *Directory) allGroups(known []Person) []userGroup {
	return d.groupByUser(d.invitations.all(), d.users.all(), known)
}

// groupByUser returns a group for each user ID among some records and people.
func (d *Directory) groupByUser(invitations []client.Invitation, users []client.User, known []Person) []userGroup {
	byID := map[string][]Person{}
	for _, inv := range invitations {
		byID[cmp.Or(inv.UserID, invitationKeys(inv)[0])] = nil
	}
	for _, user := range users {
		byID[userKeys(user)[0]] = nil
	}
	for _, person := range known {
		byID[person.UserID] = append(byID[person.UserID], person)
	}
	delete(byID, "")
	groups := make([]userGroup, 0, len(byID))
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		groups = append(groups, d.group(id, byID[id]))
	}
	return groups
}

// group returns what the stores hold under a user ID, and compares it with what was known.
func (d *Directory) group(id string, known []Person) userGroup {
	g := userGroup{id: id, user: d.users.first(id), known: known}
	invitations := d.invitations.get(id)
	slices.SortFunc(invitations, func(a, b client.Invitation) int { return Compare(d.invitee(a), d.invitee(b)) })
	for i, inv := range invitations {
		g.invitation = cmp.Or(g.invitation, &invitations[i])
		if invitee := d.invitee(inv); invitee.Status == Accepted {
			g.accepted = append(g.accepted, invitee)
		} else {
			g.invitees = append(g.invitees, invitee)
		}
	}
	for _, before := range known {
		// Workaround(list-delay): an invitation that was sent a moment ago may not be listed yet.
		isTooNew := before.OnlyLooksPending() && d.started.Sub(before.InvitedAt).Abs() < d.listDelay
		mayBeListedSoon := isTooNew && len(g.accepted) == 0 && !signedIn(g.user)
		switch {
		case before.Status.Joined():
			g.knownUsers = append(g.knownUsers, before)
		case slices.ContainsFunc(g.invitees, before.isSameInvitation):
		case !before.Status.HasAccess() || mayBeListedSoon:
			g.unlisted = append(g.unlisted, before)
		default:
			g.vanished = append(g.vanished, before)
		}
	}
	slices.SortFunc(g.unlisted, Compare)
	return g
}

func (g userGroup) lacksRecord() bool {
	return g.lacksUser() || len(g.missingInvitationIDs()) > 0
}

// lacksUser reports whether a user is newly missing. One whom Avara already hid is not.
func (g userGroup) lacksUser() bool {
	wasListed := slices.ContainsFunc(g.knownUsers, func(p Person) bool { return p.Status == Accepted || p.IsDeactivatedByUs() })
	justAccepted := len(g.accepted) > 0 && len(g.knownUsers) == 0
	mayHaveAccepted := justAccepted || len(g.vanished) > 0
	return g.user == nil && (wasListed || mayHaveAccepted) && !g.hasUnreadableID()
}

func (g userGroup) hasUnreadableID() bool {
	inUser := g.user != nil && g.user.ID == ""
	inInvitation := g.invitation != nil && g.invitation.UserID == ""
	return inUser || inInvitation
}

// missingInvitationIDs returns the invitations whose absence would change a status. An ID that is not known is "".
func (g userGroup) missingInvitationIDs() (ids []string) {
	for _, before := range g.vanished {
		if !slices.ContainsFunc(g.accepted, before.isSameInvitation) {
			ids = append(ids, before.InvitationID)
		}
	}
	// Workaround(invitees-listed): without their invitation, an invitee would pass for a user.
	isNewBareUser := g.user != nil && g.invitation == nil && len(g.knownUsers) == 0 && !g.hasUnreadableID()
	switch {
	case isNewBareUser && len(g.known) == 0:
		ids = append(ids, "")
	case isNewBareUser && len(g.unlisted) > 0 && g.unlisted[0].Status == Expired:
		ids = append(ids, g.unlisted[0].InvitationID)
	}
	return ids
}

// accountsOf returns a group's unaccepted invitations, and its user if they have joined.
func (d *Directory) accountsOf(ctx context.Context, g userGroup, observed observedBehavior) ([]Person, error) {
	status, err := d.statusOf(ctx, g, observed)
	if err != nil {
		return nil, err
	}
	accounts := slices.Concat(g.invitees, g.unlisted)
	switch {
	case status.Joined():
		accounts = append(accounts, d.userOf(g, status))
	case status == Sent && len(accounts) == 0:
		accounts = append(accounts, d.JustInvited(*g.user, nil))
	case status.Lapsed() && g.user != nil && g.invitation != nil:
		accounts[0].MayHaveJoined = observed.mayDeleteAccepted && observed.hasBareUsers
	}
	return accounts, nil
}

// statusOf returns the status of a group's user ID.
func (d *Directory) statusOf(ctx context.Context, g userGroup, observed observedBehavior) (Status, error) {
	r := d.recordsOf(g, observed)
	now := time.Now()
	status := r.status(now)

	// Workaround(shared-user): the other product costs a request, so ask only where it decides the status.
	r.userInOtherProduct = true
	statusIfShared := r.status(now)
	if statusIfShared == status {
		return status, nil
	}
	isShared, err := d.inOtherProduct(ctx, g.id)
	if isShared {
		return statusIfShared, nil
	}
	return status, err
}

// recordsOf gathers what a group's status depends on.
func (d *Directory) recordsOf(g userGroup, observed observedBehavior) records {
	r := records{
		observedBehavior: observed,
		invitation:       g.invitation,
		user:             g.user,
		belief:           g.lastSeen().Belief,
		pendingVanished:  len(g.vanished) > 0,
	}
	switch {
	case len(g.knownUsers) > 0:
		r.previous = g.knownUsers[0].Status
	case len(g.unlisted) > 0:
		r.previous = g.unlisted[0].Status
		r.userIsNew = g.unlisted[0].OnlyLooksPending()
	case g.user != nil:
		// Workaround(list-delay): a run that was killed may have invited them a moment ago.
		r.userIsNew = g.user.InvitedSource == "api" && g.user.CreatedAt.After(d.started.Add(-d.listDelay))
	}
	// Workaround(invitees-listed): a user record that was no proof last time does not become one as other invitees come and go.
	if slices.ContainsFunc(g.known, func(p Person) bool { return p.MayHaveJoined }) {
		r.hidesInvitees = false
	}
	return r
}

// lastSeen returns what was last seen of the user, if anything. Of one whom Avara hides, it is all that there is.
func (g userGroup) lastSeen() Person {
	seen := slices.Concat(g.vanished, g.knownUsers, g.accepted)
	if len(seen) == 0 {
		return Person{}
	}
	return seen[0]
}

// userOf describes a group's user, whose status is Accepted or Deactivated.
func (d *Directory) userOf(g userGroup, status Status) Person {
	last := g.lastSeen()
	if g.user == nil {
		last.Status = status
		last.DeactivatedByUs = nil
		return last
	}
	user := d.withUser(last, *g.user)
	if status == Deactivated {
		user.Status = Deactivated
		user.DeactivatedByUs = last.DeactivatedByUs
	}
	return user
}

func (d *Directory) inOtherProduct(ctx context.Context, userID string) (bool, error) {
	_, err := d.otherProduct.User(ctx, userID)
	if errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrUnauthorized) {
		return false, nil
	}
	return err == nil, err
}
