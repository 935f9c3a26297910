package staff

import (
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

// storedAccount is an account in the state format, which a change to the types in use must not alter.
type storedAccount struct {
	directory.Memo
	UserID        string           `json:"user,omitempty"`
	InvitationID  string           `json:"invitation,omitempty"`
	Status        directory.Status `json:"status"`
	CreatedAt     time.Time        `json:"created,omitzero"`
	MayHaveJoined bool             `json:"may_have_joined,omitempty"`
	Unreadable    []string         `json:"unreadable,omitempty"`
	Unconfirmed   directory.Write  `json:"unconfirmed,omitempty"`
	Profile       storedProfile    `json:"profile"`
	Listed        storedListed     `json:"listed,omitzero"`
}

type storedProfile struct {
	FirstName   string `json:"first,omitempty"`
	MiddleName  string `json:"middle,omitempty"`
	LastName    string `json:"last,omitempty"`
	Suffix1     string `json:"suffix1,omitempty"`
	Suffix2     string `json:"suffix2,omitempty"`
	PhoneNumber string `json:"phone,omitempty"`
	ClinicRole  string `json:"role,omitempty"`
	Level       string `json:"level,omitempty"`
	NPINumber   string `json:"npi,omitempty"`

	CanManageStudies   bool `json:"studies,omitempty"`
	HasDashboardAccess bool `json:"dashboard,omitempty"`
	CanCreateReports   bool `json:"reports,omitempty"`
}

type storedListed struct {
	EmployeeID string `json:"id,omitempty"`
	Address    string `json:"email,omitempty"`
	FirstName  string `json:"first,omitempty"`
	LastName   string `json:"last,omitempty"`

	State   reconcile.State `json:"state"`
	Resends int             `json:"resends,omitempty"`
	Adopted bool            `json:"adopted,omitempty"`
}

func storeAccount(a reconcile.Account) storedAccount {
	a.Name, a.Credential = "", "" // The profile and the memory have these.
	if a.InvitedEmail == a.Email {
		a.InvitedEmail = ""
	}
	return storedAccount{
		Memo: a.Memo, UserID: a.UserID, InvitationID: a.InvitationID, Status: a.Status, CreatedAt: a.CreatedAt,
		MayHaveJoined: a.MayHaveJoined, Unreadable: a.Unreadable, Unconfirmed: a.Unconfirmed,
		Profile: storedProfile(a.Profile), Listed: storedListed(a.Listed),
	}
}

func (s storedAccount) account() reconcile.Account {
	if s.InvitedEmail == "" {
		s.InvitedEmail = s.Email
	}
	s.Memo.Unconfirmed = s.Unconfirmed
	return reconcile.Account{
		Person: directory.Person{
			Memo: s.Memo, UserID: s.UserID, InvitationID: s.InvitationID, Status: s.Status, CreatedAt: s.CreatedAt,
			MayHaveJoined: s.MayHaveJoined, Unreadable: s.Unreadable, Profile: profile.Profile(s.Profile),
		},
		Listed: reconcile.Listed(s.Listed),
	}
}
