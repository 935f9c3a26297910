package directory

import (
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

func TestStatus(t *testing.T) {
	now := time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	var (
		pending  = &client.Invitation{Status: "sent", Expiry: now.Add(time.Second)}
		expired  = &client.Invitation{Status: "sent", Expiry: now}
		accepted = &client.Invitation{Status: "accepted", Expiry: now}
		revoked  = &client.Invitation{Status: "revoked", Expiry: now}
		listed   = &client.User{}
		signedIn = &client.User{LastLoginAt: now}
	)
	for name, tc := range map[string]struct {
		records
		want Status
	}{
		"pending":                 {records{invitation: pending}, Sent},
		"never expires":           {records{invitation: &client.Invitation{Status: "sent"}}, Sent},
		"pending, listed as user": {records{invitation: pending, user: signedIn}, Sent},
		"expired":                 {records{invitation: expired}, Expired},
		"revoked":                 {records{invitation: revoked}, Revoked},
		"a status added later":    {records{invitation: &client.Invitation{Status: "bounced"}}, "bounced"},

		"accepted":              {records{invitation: accepted, user: listed}, Accepted},
		"accepted, user hidden": {records{invitation: accepted}, Deactivated},
		"was a user, now gone":  {records{previous: Accepted}, Deactivated},
		"reactivated elsewhere": {records{previous: Deactivated, user: listed}, Accepted},

		"suspended, still listed":    {records{previous: Deactivated, user: signedIn, belief: Belief{DeactivatedByUs: &LastSignIn{now}}}, Deactivated},
		"suspended, signed in since": {records{previous: Deactivated, user: signedIn, belief: Belief{DeactivatedByUs: &LastSignIn{}}}, Accepted},

		"lapsed, listed as user":             {records{invitation: revoked, user: listed}, Revoked},
		"lapsed, signed in":                  {records{invitation: revoked, user: signedIn}, Accepted},
		"lapsed, signed in to other product": {records{invitation: expired, user: signedIn, userInOtherProduct: true}, Expired},

		"only a user":                      {records{user: listed}, Accepted},
		"only a new user":                  {records{user: listed, userIsNew: true}, Sent},
		"only a new user who signed in":    {records{user: signedIn, userIsNew: true}, Accepted},
		"was pending, now only a user":     {records{previous: Sent, user: listed}, Accepted},
		"had declined, now only a user":    {records{previous: Rejected, user: listed}, Rejected},
		"had declined, has signed in":      {records{previous: Rejected, user: signedIn}, Accepted},
		"had declined, invitation is gone": {records{previous: Rejected}, Rejected},
		"was pending, invitation is gone":  {records{previous: Sent}, Uninvited},
		"nothing":                          {records{}, Uninvited},
	} {
		if got := tc.status(now); got != tc.want {
			t.Errorf("%s: got %s, want %s", name, got, tc.want)
		}
	}
}
