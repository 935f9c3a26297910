package client

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var errOtherRecord = errors.New("it describes another record")

// record reads a user or an invitation field by field. A field that cannot be
// read is named rather than fatal, so that one odd record does not hide the rest.
type record struct {
	fields     fields
	unreadable []string
}

func parseRecord(body []byte) (*record, error) {
	var r record
	err := json.Unmarshal(body, &r.fields)
	return &r, err
}

// keepIf returns the value if it is sound, and otherwise notes the field as unreadable.
func keepIf[T string | bool | time.Time](sound bool, r *record, name string, value T) T {
	if !sound {
		r.unreadable = append(r.unreadable, name)
		var zero T
		return zero
	}
	return value
}

func requiredField[T string | bool](r *record, name string) T {
	var value T
	err := require(r.fields, name, &value)
	return keepIf(err == nil, r, name, value)
}

func optionalField[T string | time.Time](r *record, name string) T {
	var value T
	err := optional(r.fields, name, &value)
	return keepIf(err == nil, r, name, value)
}

func (r *record) id(name string, pattern *regexp.Regexp) string {
	var id string
	err := require(r.fields, name, &id)
	return keepIf(err == nil && pattern.MatchString(id), r, name, id)
}

// nonblank reads a field that would say nothing about the record if it were empty.
func (r *record) nonblank(name string) string {
	var text string
	err := require(r.fields, name, &text)
	return keepIf(err == nil && strings.TrimSpace(text) != "", r, name, text)
}

func (r *record) profile(product profile.Product) profile.Profile {
	var p profile.Profile
	for _, field := range profile.TextFields {
		switch {
		case !field.AppliesTo(product):
		case field.Optional() || field.JSON == "clinicRole": // An invite needs a role, but a PATCH may set it to null.
			*field.In(&p) = optionalField[string](r, field.JSON)
		default:
			*field.In(&p) = requiredField[string](r, field.JSON)
		}
	}
	for _, field := range profile.FlagFields {
		if field.AppliesTo(product) {
			*field.In(&p) = requiredField[bool](r, field.JSON)
		}
	}
	return p.Canonical()
}

// checkIdentified rejects a list entry that could be about anyone.
func (r *record) checkIdentified(idField string) error {
	if slices.Contains(r.unreadable, idField) && slices.Contains(r.unreadable, "email") {
		return fmt.Errorf("a record has neither a valid %s nor an email", idField)
	}
	return nil
}

// checkReplyID rejects a reply that is not about the wanted record. An invite wants any record.
func checkReplyID(idField, got, want string) error {
	switch {
	case got == "":
		return fmt.Errorf("%s is missing or malformed", idField)
	case want != "" && !strings.EqualFold(got, want):
		return errOtherRecord
	default:
		return nil
	}
}
