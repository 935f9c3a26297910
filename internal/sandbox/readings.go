package sandbox

import (
	"flag"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"
)

// Readings picks one answer to each question that Avara's documentation leaves open.
type Readings struct {
	SecondInvitation  bool
	SameUserID        bool
	InviteesListed    bool
	DeactivatedListed bool
	AcceptedGone      bool
	RefusalStatus     int
	SoftRefusal       bool
	ListDelay         time.Duration
	NewestFirst       bool
	HideExpired       bool
	Normalise         bool
	ErrorBody         string
	Expiry            time.Duration // 0 for never
	SharedUser        bool
	RepeatSucceeds    bool
	LockTimeouts      bool
	NoLoginOnAccept   bool
	NullRole          bool
}

// The values that RefusalStatus and ErrorBody can take.
var (
	RefusalStatuses = []int{http.StatusConflict, http.StatusBadRequest, http.StatusNotFound, http.StatusUnprocessableEntity}
	ErrorBodies     = []string{"json", "list", "text", "html"}
)

// AddFlags lets a command line choose the readings.
func (r *Readings) AddFlags(flags *flag.FlagSet) {
	flags.BoolVar(&r.SecondInvitation, "second-invitation", false, "invite a known address again instead of refusing")
	flags.BoolVar(&r.SameUserID, "same-user-id", false, "give every invitation to one address the same user ID")
	flags.BoolVar(&r.InviteesListed, "invitees-listed", false, "show people who never accepted among the users")
	flags.BoolVar(&r.DeactivatedListed, "deactivated-listed", false, "show deactivated users as if they were active")
	flags.BoolVar(&r.AcceptedGone, "accepted-gone", false, "delete an invitation when it is accepted")
	flags.Func("refusal-status", "`status` for a record in the wrong state: 400, 404, 409 or 422 (default 409)", func(text string) error {
		r.RefusalStatus, _ = strconv.Atoi(text)
		return oneOf(r.RefusalStatus, RefusalStatuses)
	})
	flags.BoolVar(&r.SoftRefusal, "soft-refusal", false, `refuse the POST actions with 200 and "success": false`)
	flags.DurationVar(&r.ListDelay, "list-delay", 0, "time until a new invitation shows in lists")
	flags.BoolVar(&r.NewestFirst, "newest-first", false, "list the newest record first")
	flags.BoolVar(&r.HideExpired, "hide-expired", false, "leave expired invitations out of lists unless asked")
	flags.BoolVar(&r.Normalise, "normalise", false, "lowercase addresses, trim text and strip phone punctuation")
	flags.Func("error-body", "`form` of error bodies: json, list, text or html (default json)", func(text string) error {
		r.ErrorBody = text
		return oneOf(text, ErrorBodies)
	})
	flags.DurationVar(&r.Expiry, "expiry", 30*24*time.Hour, "time until an invitation expires; 0 for never")
	flags.BoolVar(&r.SharedUser, "shared-user", false, "make one person in both products one user")
	flags.BoolVar(&r.RepeatSucceeds, "repeat-succeeds", false, "let deactivating a deactivated user, and reactivating an active one, succeed")
	flags.BoolVar(&r.LockTimeouts, "lock-timeouts", false, "answer each distinct request with a 409 the first time, without acting on it")
	flags.BoolVar(&r.NoLoginOnAccept, "no-login-on-accept", false, "set lastLoginAt only on the sign-in event, not on accept")
	flags.BoolVar(&r.NullRole, "null-role", false, "give a null role to people added without one, and let a PATCH clear the role")
}

func oneOf[T comparable](value T, allowed []T) error {
	if !slices.Contains(allowed, value) {
		return fmt.Errorf("must be one of %v", allowed)
	}
	return nil
}
