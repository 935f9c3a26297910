package harness

import (
	"regexp"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// EveryReading holds a few sandboxes that between them take every reading that needs no retries.
var EveryReading = []sandbox.Readings{
	{RefusalStatus: 409, ErrorBody: "json", Expiry: time.Hour, NoLoginOnAccept: true},
	{RefusalStatus: 400, ErrorBody: "list", SecondInvitation: true, InviteesListed: true, AcceptedGone: true, HideExpired: true, Normalise: true},
	{RefusalStatus: 404, ErrorBody: "html", SameUserID: true, DeactivatedListed: true, NewestFirst: true, ListDelay: 300 * time.Millisecond},
	{RefusalStatus: 422, ErrorBody: "text", SecondInvitation: true, SameUserID: true, InviteesListed: true, DeactivatedListed: true, AcceptedGone: true, SoftRefusal: true, SharedUser: true, RepeatSucceeds: true, NullRole: true},
}

// Lapses holds the events that lead to each lapsed status.
var Lapses = map[string][]sandbox.Event{
	"expired":     {sandbox.Expire},
	"revoked":     {sandbox.Revoke},
	"rejected":    {sandbox.Reject},
	"deactivated": {sandbox.Accept, sandbox.Deactivate},
}

// The writes that tests expect, as DescribeWrites gives them.
const (
	Invite          = "POST /users"
	Revoke          = `POST /users/invitations/revoke {"invitationId":"inv"}`
	Deactivate      = `POST /users/revoke-access {"userId":"usr"}`
	Reactivate      = `POST /users/reactivate {"userId":"usr"}`
	PatchInvitation = "PATCH /users/invitations/inv "
	PatchUser       = "PATCH /users/usr "
)

// AnyID matches an invitation ID or a user ID.
var AnyID = regexp.MustCompile(`(inv|usr)_[0-9a-f]{32}`)

// DescribeWrites returns the writes among requests, without the product's prefix and with IDs cut short.
func DescribeWrites(requests []sandbox.Request) []string {
	var writes []string
	for _, r := range sandbox.Writes(requests) {
		write := r.Method + " /" + strings.SplitN(r.Path, "/", 4)[3]
		if write != Invite {
			write += " " + r.Body
		}
		writes = append(writes, AnyID.ReplaceAllString(write, "$1"))
	}
	return writes
}
