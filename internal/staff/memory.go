package staff

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// memoryVersion rises with any change that an older release would misread.
const memoryVersion = 2

// ErrNewerMemory means that a later release wrote the state.
var ErrNewerMemory = errors.New("a newer release of the provider wrote it")

// Memory is all that the job keeps between runs. Its JSON is part of the state format.
type Memory struct {
	Accounts   []reconcile.Account `json:"-"`
	ClinicID   string              `json:"clinic_id,omitempty"`
	Credential string              `json:"credential,omitempty"`

	// Terraform plans again during an apply, and the two plans must agree. So both
	// work from the accounts of the last refresh, and check its time and its files.
	RefreshedAt time.Time         `json:"refreshed_at,omitzero"`
	FileHashes  map[string]string `json:"file_hashes,omitzero"` // by path

	// PermissionColumns has, by list, the headings that may give levels and permissions without being named in the configuration.
	PermissionColumns map[string][]string `json:"permission_columns,omitzero"`
	Periods           []Period            `json:"periods,omitempty"`
	Leavers           []string            `json:"leavers,omitempty"` // see reconcile.RecallLeavers

	// JustUpgraded is set from the reading of an older version until anything changes, so that the upgrade itself plans nothing.
	JustUpgraded bool `json:"just_upgraded,omitempty"`

	// What the last apply did not get done. The default limits allow for it.
	AdditionsLeft int `json:"additions_left,omitempty"`
	EditsLeft     int `json:"edits_left,omitempty"`

	ListsLagUntil time.Time `json:"lists_lag_until,omitzero"`

	// For the report.
	LastChangeAt time.Time `json:"last_change_at,omitzero"`
	LastChanges  []string  `json:"last_changes,omitempty"`
	Notes        []string  `json:"notes,omitempty"`
}

// IsEmpty is true until the job has first read Avara.
func (m Memory) IsEmpty() bool {
	return m.Credential == ""
}

// RecallFromLog tells an upgraded memory who is only on leave, or only missing since the job's last change.
// Version 1 had them together with the leavers, but its log has the reason for each deactivation.
func (m Memory) RecallFromLog(log string, statuses map[string]string) {
	if !m.JustUpgraded {
		return
	}
	reasons := map[string]string{}
	reader := csv.NewReader(strings.NewReader(log))
	reader.FieldsPerRecord = 6
	lines, _ := reader.ReadAll() // Without them, everyone who is away counts as a leaver.
	for _, line := range lines {
		reasons[profile.Email(line[3])] = line[5]
	}
	onLeave := map[string]bool{}
	for status, meaning := range statuses {
		onLeave[vocab.Fold("status is "+status)] = vocab.Fold(meaning) == roster.Suspended
	}
	for i, account := range m.Accounts {
		switch listed := &m.Accounts[i].Listed; {
		case listed.State != reconcile.EndedByList:
		case onLeave[vocab.Fold(reasons[profile.Email(account.Email)])]:
			listed.State = reconcile.Paused
		case slices.Contains(m.LastChanges, "Deactivate "+listed.Label()+": "+reconcile.ReasonMissing):
			listed.State = reconcile.Missing
		}
	}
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
	if outer.Version < memoryVersion {
		stored.JustUpgraded = true
		for _, lines := range [][]string{stored.LastChanges, stored.Notes} {
			for i, line := range lines {
				lines[i] = words.Printable(line)
			}
		}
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
	Listed               storedListed     `json:"listed,omitzero"`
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
	EndDate        string `json:"end_date,omitempty"`
	Override       string `json:"override,omitempty"`
	HasOldRow      bool   `json:"has_old_row,omitempty"`

	State   reconcile.State `json:"state"`
	KeptOut bool            `json:"kept_out,omitempty"`
	Resends int             `json:"resends,omitempty"`
	Adopted bool            `json:"adopted,omitempty"`
}

func storeAccount(a reconcile.Account) storedAccount {
	a.Name, a.Credential = "", "" // The profile and the memory have these.
	if a.InvitedEmail == a.Email {
		a.InvitedEmail = ""
	}
	if !a.HasUnconfirmedWrite() {
		a.LastLoginAt = time.Time{}
	}
	return storedAccount{
		Memo: a.Memo, UserID: a.UserID, InvitationID: a.InvitationID, Status: a.Status, CreatedAt: a.CreatedAt,
		MayHaveJoined: a.MayHaveJoined, Unreadable: a.Unreadable, Unconfirmed: a.Unconfirmed,
		LastLoginAt: a.LastLoginAt, SignedInSinceRefusal: a.SignedInSinceRefusal,
		Profile: storedProfile(a.Profile), Listed: storedListed(a.Listed),
	}
}

func (s storedAccount) account() reconcile.Account {
	if s.InvitedEmail == "" {
		s.InvitedEmail = s.Email
	}
	if s.Listed.State == "locked out" { // as version 1 had it
		s.Listed.State, s.Listed.KeptOut = reconcile.Current, true
	}
	s.Memo.Unconfirmed = s.Unconfirmed
	return reconcile.Account{
		Person: directory.Person{
			Memo: s.Memo, UserID: s.UserID, InvitationID: s.InvitationID, Status: s.Status, CreatedAt: s.CreatedAt,
			MayHaveJoined: s.MayHaveJoined, Unreadable: s.Unreadable, LastLoginAt: s.LastLoginAt, Profile: profile.Profile(s.Profile),
		},
		Listed: reconcile.Listed(s.Listed), SignedInSinceRefusal: s.SignedInSinceRefusal,
	}
}
