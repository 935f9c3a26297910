package directory

import "time"

// Belief is what the provider remembers of a user who may be deactivated.
//
// Workaround(deactivated-listed): Avara may show a deactivated user as if they
// were active. Then only the provider's own writes say which they are:
//
//	Status       DeactivatedByUs  Unconfirmed   The user is
//	Accepted     no               none          active
//	Accepted     no               either        perhaps deactivated
//	Deactivated  no               any           deactivated, as Avara hides them
//	Deactivated  yes              none          deactivated, as Avara confirmed the write
//	Deactivated  yes              Deactivation  probably deactivated, as Avara refused the write twice
//	Deactivated  yes              Reactivation  perhaps active
type Belief struct {
	// DeactivatedByUs is set if the provider deactivated a user whom Avara still shows.
	DeactivatedByUs *LastSignIn `json:"suspension,omitempty"`
	// Unconfirmed is the last write, if it may or may not be in effect. A read does
	// not keep it, and each resource has its own way to store it.
	Unconfirmed Write `json:"-"`
}

// LastSignIn is a user's last sign-in before their deactivation. A later one shows that they are active again.
type LastSignIn struct {
	At time.Time `json:"last_login_at,omitzero"`
}

// Write is a write that changes whether a user is active.
type Write string

// The writes. Their values are part of the state format.
const (
	Deactivation Write = "deactivate"
	Reactivation Write = "reactivate"
)

// IsDeactivatedByUs reports whether the user counts as deactivated although Avara shows them.
func (b Belief) IsDeactivatedByUs() bool {
	return b.DeactivatedByUs != nil
}

// holdsAfter reports whether the user still counts as deactivated, given the last sign-in that Avara shows.
func (b Belief) holdsAfter(lastLogin time.Time) bool {
	return b.IsDeactivatedByUs() && !lastLogin.After(b.DeactivatedByUs.At)
}

// HasUnconfirmedWrite reports whether a deactivation or a reactivation may or may not be in effect.
func (b Belief) HasUnconfirmedWrite() bool {
	return b.Unconfirmed != ""
}

// HasUnconfirmedDeactivation reports whether that write is a deactivation.
func (b Belief) HasUnconfirmedDeactivation() bool {
	return b.Unconfirmed == Deactivation
}

// MayBeReactivated reports whether a user who counts as deactivated may be active.
func (b Belief) MayBeReactivated() bool {
	return b.IsDeactivatedByUs() && b.Unconfirmed == Reactivation
}

// MayBeDeactivated reports whether a user who counts as active may be deactivated.
func (p Person) MayBeDeactivated() bool {
	return p.Status == Accepted && p.HasUnconfirmedWrite()
}

// NeedsReactivation reports whether only a reactivation makes sure that a user has access.
func (p Person) NeedsReactivation() bool {
	return p.Status == Deactivated || p.MayBeDeactivated()
}

// IsHidden reports whether a deactivated user is missing from Avara's lists, which leaves no doubt.
func (p Person) IsHidden() bool {
	return p.Status == Deactivated && !p.IsDeactivatedByUs()
}

// AsDeactivated describes a user whom the provider has deactivated, and whom no read has shown to be gone.
func (p Person) AsDeactivated() Person {
	p.Status = Deactivated
	p.DeactivatedByUs = &LastSignIn{At: p.LastLoginAt}
	return p
}

// AsActive describes a user who counts as active again.
func (p Person) AsActive() Person {
	p.Status = Accepted
	p.DeactivatedByUs = nil
	return p
}

// WithUnconfirmedDeactivation marks the person as perhaps deactivated, if mayBe is true.
func (p Person) WithUnconfirmedDeactivation(mayBe bool) Person {
	if mayBe {
		p.Unconfirmed = Deactivation
	}
	return p
}
