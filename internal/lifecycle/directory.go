package lifecycle

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// directory is what the reads of one run share.
type directory struct {
	invitations *store[client.Invitation] // also by user ID and address
	users       *store[client.User]       // also by address

	// A few pending invitations are found without paging through years of others.
	pendingList    *walk[client.Invitation]
	answeredList   *walk[client.Invitation]
	invitationList *walk[client.Invitation]
	userList       *walk[client.User]
}

func newDirectory(api client.API) directory {
	d := directory{invitations: newStore(invitationKeys), users: newStore(userKeys)}
	d.pendingList = walkInvitations(api, d.invitations, client.InvitationFilter{Statuses: []string{string(Sent)}})
	d.answeredList = walkInvitations(api, d.invitations, client.InvitationFilter{Statuses: []string{string(Accepted), string(Rejected), string(Revoked)}})
	d.invitationList = walkInvitations(api, d.invitations, client.InvitationFilter{})
	d.userList = walkUsers(api, d.users, client.UserFilter{})
	return d
}

// survey completes both stores. Invitations go first, so that someone who
// accepts meanwhile is seen as the one or the other.
func (d directory) survey(ctx context.Context) error {
	if err := d.invitationList.finish(ctx); err != nil {
		return err
	}
	return d.userList.finish(ctx)
}

func invitationKeys(inv client.Invitation) (string, []string) {
	return inv.ID, []string{inv.UserID, profile.Email(inv.Email)}
}

func userKeys(user client.User) (string, []string) {
	return user.ID, []string{profile.Email(user.Email)}
}

func walkInvitations(api client.API, into *store[client.Invitation], filter client.InvitationFilter) *walk[client.Invitation] {
	filter.Limit = client.PageSize
	return newWalk(into, func() *client.Pager[client.Invitation] { return api.Invitations(filter) })
}

func walkUsers(api client.API, into *store[client.User], filter client.UserFilter) *walk[client.User] {
	return newWalk(into, func() *client.Pager[client.User] { return api.Users(filter) })
}

// listInvitations reads a list anew, apart from what the run shares.
func listInvitations(ctx context.Context, api client.API, filter client.InvitationFilter) (*store[client.Invitation], error) {
	found := newStore(invitationKeys)
	return found, walkInvitations(api, found, filter).finish(ctx)
}

// listUsers reads a list anew, apart from what the run shares.
func listUsers(ctx context.Context, api client.API, filter client.UserFilter) (*store[client.User], error) {
	found := newStore(userKeys)
	return found, walkUsers(api, found, filter).finish(ctx)
}
