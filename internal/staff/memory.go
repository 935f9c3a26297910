package staff

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

// memoryVersion rises with any change that an older release would misread.
const memoryVersion = 3

// ErrNewerMemory means that a later release wrote the state.
var ErrNewerMemory = errors.New("a newer release of the provider wrote it")

// Memory is all that the job keeps between runs. Its JSON is part of the state format.
type Memory struct {
	Accounts      []reconcile.Account `json:"-"`
	ClinicID      string              `json:"clinic_id,omitempty"`
	Credential    string              `json:"credential,omitempty"`
	ListsLagUntil time.Time           `json:"lists_lag_until,omitzero"`
	LastRefresh   Refresh             `json:"last_refresh,omitzero"` // zero after an apply

	// What the job has learned from the lists.
	Lists    map[string]ListMemory `json:"lists,omitempty"` // by name
	MainList Content               `json:"main_list,omitzero"`
	History  reconcile.History     `json:"history,omitempty"`

	// Allowed has the fingerprints of the changes that were within the limits, or approved, and are still to be made.
	Allowed []string `json:"allowed,omitempty"`

	// For the records and the report.
	Periods      []Period       `json:"periods,omitempty"`
	InvitedLines map[string]int `json:"invited_lines,omitempty"` // see peopleCSV
	LastChangeAt time.Time      `json:"last_change_at,omitzero"`
	LastChanges  []string       `json:"last_changes,omitempty"`
	Notes        []string       `json:"notes,omitempty"`
}

// envelope is the memory in private state, which has to be JSON.
type envelope struct {
	Version int    `json:"version"`
	Gzip    []byte `json:"gzip"` // of a storedMemory
}

type storedMemory struct {
	Memory
	Accounts []storedAccount `json:"accounts"`
	olderMemory
}

// Encode returns the memory for private state.
func (m Memory) Encode() ([]byte, error) {
	stored := storedMemory{Memory: m, Accounts: make([]storedAccount, len(m.Accounts))}
	for i, account := range m.Accounts {
		stored.Accounts[i] = storeAccount(account)
	}
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // The level is valid.
	err := errors.Join(json.NewEncoder(zip).Encode(stored), zip.Close())
	if err != nil {
		return nil, err
	}
	return json.Marshal(envelope{memoryVersion, packed.Bytes()})
}

// DecodeMemory reads what Encode wrote, in this release or an earlier one. Without any data, the memory is empty.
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
		stored.upgrade()
	}
	memory := stored.Memory
	memory.Accounts = make([]reconcile.Account, len(stored.Accounts))
	for i, account := range stored.Accounts {
		memory.Accounts[i] = account.account()
	}
	return memory, nil
}
