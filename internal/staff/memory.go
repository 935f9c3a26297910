package staff

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

// memoryVersion rises with any change that an older release would misread.
const memoryVersion = 1

// ErrNewerMemory means that a later release wrote the state.
var ErrNewerMemory = errors.New("a newer release of the provider wrote it")

// Memory is all that the job keeps between runs. Its JSON is part of the state format.
type Memory struct {
	Accounts   []reconcile.Account `json:"-"`
	ClinicID   string              `json:"clinic_id,omitempty"`
	Credential string              `json:"credential,omitempty"`

	// Terraform plans again during an apply, and the two plans must agree. So both
	// work from the last refresh: its accounts, its time and its file.
	RefreshedAt time.Time `json:"refreshed_at,omitzero"`
	FileHash    string    `json:"file_hash,omitempty"`

	// AdditionsLeft is how many the last apply did not get done. The default limit allows for them.
	AdditionsLeft int       `json:"additions_left,omitempty"`
	ListsLagUntil time.Time `json:"lists_lag_until,omitzero"`

	// For the report.
	LastChangeAt time.Time `json:"last_change_at,omitzero"`
	LastChanges  []string  `json:"last_changes,omitempty"`
	Notes        []string  `json:"notes,omitempty"`
}

// envelope is the memory in private state, which has to be JSON.
type envelope struct {
	Version int    `json:"version"`
	Gzip    []byte `json:"gzip"` // of a storedMemory
}

type storedMemory struct {
	Memory
	Accounts []storedAccount `json:"accounts"`
}

// Encode returns the memory for private state.
func (m Memory) Encode() ([]byte, error) {
	stored := storedMemory{Memory: m, Accounts: make([]storedAccount, len(m.Accounts))}
	for i, account := range m.Accounts {
		stored.Accounts[i] = storeAccount(account)
	}
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // The level is valid.
	if err := errors.Join(json.NewEncoder(zip).Encode(stored), zip.Close()); err != nil {
		return nil, err
	}
	return json.Marshal(envelope{memoryVersion, packed.Bytes()})
}

// DecodeMemory reads what Encode wrote. Without any data, the memory is empty.
func DecodeMemory(data []byte) (Memory, error) {
	if len(data) == 0 {
		return Memory{}, nil
	}
	var outer envelope
	if err := json.Unmarshal(data, &outer); err != nil {
		return Memory{}, err
	}
	if outer.Version > memoryVersion {
		return Memory{}, fmt.Errorf("%w, in version %d", ErrNewerMemory, outer.Version)
	}
	zip, err := gzip.NewReader(bytes.NewReader(outer.Gzip))
	if err != nil {
		return Memory{}, err
	}
	unpacked, err := io.ReadAll(zip)
	if err != nil {
		return Memory{}, err
	}
	var stored storedMemory
	if err := json.Unmarshal(unpacked, &stored); err != nil {
		return Memory{}, err
	}
	stored.Memory.Accounts = make([]reconcile.Account, len(stored.Accounts))
	for i, account := range stored.Accounts {
		stored.Memory.Accounts[i] = account.account()
	}
	return stored.Memory, nil
}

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
