package staff

import (
	"cmp"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

// storedAccount is an account in the state format, which a change to the types in use must not alter.
type storedAccount struct {
	directory.Memo
	UserID               string           `json:"user,omitempty"`
	InvitationID         string           `json:"invitation,omitempty"`
	Status               directory.Status `json:"status"`
	CreatedAt            time.Time        `json:"created,omitzero"`
	MayHaveJoined        bool             `json:"may_have_joined,omitempty"`
	Unreadable           []string         `json:"unreadable,omitempty"`
	Unconfirmed          directory.Write  `json:"unconfirmed,omitempty"`
	LastLoginAt          time.Time        `json:"last_login,omitzero"` // only while a write is unconfirmed
	SignedInSinceRefusal bool             `json:"signed_in_since_refusal,omitempty"`
	Profile              storedProfile    `json:"profile"`
	BeforeEdit           *storedProfile   `json:"before_edit,omitempty"`
	Listed               storedListed     `json:"listed,omitzero"`
	CurrentOn            []string         `json:"current_on,omitempty"`
	Keys                 []reconcile.Key  `json:"keys,omitempty"`
	Grants               storedGrants     `json:"grants,omitzero"`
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
	List           string `json:"list,omitempty"`
	EmployeeID     string `json:"id,omitempty"`
	Address        string `json:"email,omitempty"`
	FirstName      string `json:"first,omitempty"`
	LegalFirstName string `json:"legal_first,omitempty"`
	LastName       string `json:"last,omitempty"`
	StartDate      string `json:"start_date,omitempty"`
	EndDate        string `json:"end_date,omitempty"`
	HasOldRow      bool   `json:"has_old_row,omitempty"`

	State   reconcile.State `json:"state"`
	KeptOut bool            `json:"kept_out,omitempty"`
	Resends int             `json:"resends,omitempty"`
	Adopted bool            `json:"adopted,omitempty"`

	Override string `json:"override,omitempty"` // only in version 2
}

type storedGrants struct {
	FromCells    []string      `json:"cells,omitempty"`
	FromRules    []string      `json:"rules,omitempty"`
	FromOverride []string      `json:"override,omitempty"`
	List         string        `json:"list,omitempty"`
	Before       storedProfile `json:"before,omitzero"`
	HasBaseline  bool          `json:"known,omitempty"`
}

func storeAccount(a reconcile.Account) storedAccount {
	// The profile and the memory have these.
	a.Name = ""
	a.Credential = ""
	if a.InvitedEmail == a.Email {
		a.InvitedEmail = ""
	}
	if !a.HasUnconfirmedWrite() {
		a.LastLoginAt = time.Time{}
	}
	return storedAccount{
		Memo:                 a.Memo,
		UserID:               a.UserID,
		InvitationID:         a.InvitationID,
		Status:               a.Status,
		CreatedAt:            a.CreatedAt,
		MayHaveJoined:        a.MayHaveJoined,
		Unreadable:           a.Unreadable,
		Unconfirmed:          a.Unconfirmed,
		LastLoginAt:          a.LastLoginAt,
		SignedInSinceRefusal: a.SignedInSinceRefusal,
		Profile:              storedProfile(a.Profile),
		BeforeEdit:           (*storedProfile)(a.BeforeEdit),
		Listed:               storeListed(a.Listed),
		CurrentOn:            a.CurrentOn,
		Keys:                 a.Keys,
		Grants:               storeGrants(a.Grants),
	}
}

func (s storedAccount) account() reconcile.Account {
	s.InvitedEmail = cmp.Or(s.InvitedEmail, s.Email)
	s.Memo.Unconfirmed = s.Unconfirmed
	return reconcile.Account{
		Person: directory.Person{
			Memo:          s.Memo,
			UserID:        s.UserID,
			InvitationID:  s.InvitationID,
			Status:        s.Status,
			CreatedAt:     s.CreatedAt,
			MayHaveJoined: s.MayHaveJoined,
			Unreadable:    s.Unreadable,
			LastLoginAt:   s.LastLoginAt,
			Profile:       profile.Profile(s.Profile),
		},
		BeforeEdit:           (*profile.Profile)(s.BeforeEdit),
		Listed:               s.Listed.listed(),
		CurrentOn:            s.CurrentOn,
		Keys:                 s.Keys,
		Grants:               s.Grants.grants(),
		SignedInSinceRefusal: s.SignedInSinceRefusal,
	}
}

func storeListed(l reconcile.Listed) storedListed {
	return storedListed{
		List: l.List, EmployeeID: l.EmployeeID, Address: l.Address,
		FirstName: l.FirstName, LegalFirstName: l.LegalFirstName, LastName: l.LastName,
		StartDate: l.StartDate, EndDate: l.EndDate, HasOldRow: l.HasOldRow,
		State: l.State, KeptOut: l.KeptOut, Resends: l.Resends, Adopted: l.Adopted,
	}
}

func (s storedListed) listed() reconcile.Listed {
	return reconcile.Listed{
		List: s.List, EmployeeID: s.EmployeeID, Address: s.Address,
		FirstName: s.FirstName, LegalFirstName: s.LegalFirstName, LastName: s.LastName,
		StartDate: s.StartDate, EndDate: s.EndDate, HasOldRow: s.HasOldRow,
		Standing: reconcile.Standing{State: s.State, KeptOut: s.KeptOut}, Resends: s.Resends, Adopted: s.Adopted,
	}
}

func storeGrants(g reconcile.Grants) storedGrants {
	return storedGrants{
		FromCells: g.FromCells, FromRules: g.FromRules, FromOverride: g.FromOverride,
		List: g.List, Before: storedProfile(g.Before), HasBaseline: g.HasBaseline,
	}
}

func (s storedGrants) grants() reconcile.Grants {
	return reconcile.Grants{
		FromCells: s.FromCells, FromRules: s.FromRules, FromOverride: s.FromOverride,
		List: s.List, Before: profile.Profile(s.Before), HasBaseline: s.HasBaseline,
	}
}
