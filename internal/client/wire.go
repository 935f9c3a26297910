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

// idKind describes the IDs of one kind of record.
type idKind struct {
	field   string // in the API
	pattern *regexp.Regexp
	meaning string
}

var (
	invitationIDs = idKind{"invitationId", regexp.MustCompile(`^inv_[0-9a-fA-F]{32}$`), "an invitation ID, which is inv_ and 32 hex digits"}
	userIDs       = idKind{"userId", regexp.MustCompile(`^usr_[0-9a-fA-F]{32}$`), "a user ID, which is usr_ and 32 hex digits"}
)

func (k idKind) check(id string) error {
	if !k.pattern.MatchString(id) {
		return fmt.Errorf("%.80q is not %s", id, k.meaning)
	}
	return nil
}

// checkReply rejects a reply about another record than the wanted one. An empty want accepts any, as for an invite.
func (k idKind) checkReply(got, want string) error {
	switch {
	case got == "":
		return fmt.Errorf("%s is missing or malformed", k.field)
	case want != "" && !strings.EqualFold(got, want):
		return errors.New("it describes another record")
	default:
		return nil
	}
}

// CheckInvitationID says why id is not an invitation ID.
func CheckInvitationID(id string) error {
	return invitationIDs.check(id)
}

// CheckUserID says why id is not a user ID.
func CheckUserID(id string) error {
	return userIDs.check(id)
}

// Patch is a change to some fields of a profile.
type Patch struct {
	To     profile.Profile
	Fields []string // by their Terraform names
}

// body sends an emptied field as null, which clears it.
func (p Patch) body(product profile.Product) fields {
	body, patch := encodeProfile(p.To, product), fields{}
	for _, field := range profile.Fields() {
		if field.AppliesTo(product) && slices.Contains(p.Fields, field.Name) {
			patch[field.JSON] = body[field.JSON]
		}
	}
	return patch
}

// encodeProfile leaves unset fields out.
func encodeProfile(p profile.Profile, product profile.Product) fields {
	p = p.Canonical()
	body := fields{}
	for _, field := range profile.TextFields {
		if value := *field.In(&p); value != "" && field.AppliesTo(product) {
			body[field.JSON] = encode(value)
		}
	}
	for _, field := range profile.FlagFields {
		if field.AppliesTo(product) {
			body[field.JSON] = encode(*field.In(&p))
		}
	}
	return body
}

func require[T any](reply fields, name string, into *T) error {
	if isNull(reply[name]) {
		return fmt.Errorf("%s is missing", name)
	}
	return optional(reply, name, into)
}

func optional[T any](reply fields, name string, into *T) error {
	if !isNull(reply[name]) && json.Unmarshal(reply[name], into) != nil {
		return fmt.Errorf("%s is malformed", name)
	}
	return nil
}

func isNull(value json.RawMessage) bool {
	return value == nil || string(value) == "null"
}

// decodeOutcome reads the reply to a revoke, a deactivation or a reactivation.
func decodeOutcome(body []byte, _ profile.Product) (succeeded bool, err error) {
	var reply fields
	if err := json.Unmarshal(body, &reply); err != nil {
		return false, err
	}
	if err := require(reply, "success", &succeeded); err != nil || succeeded {
		return succeeded, err
	}
	return false, declined{textOf(reply["message"])}
}

// record reads a user or an invitation field by field. It notes a field that it
// cannot read and goes on, so that one odd record does not fail a whole list.
type record struct {
	fields     fields
	unreadable []string
}

func parseRecord(body []byte) (*record, error) {
	var r record
	err := json.Unmarshal(body, &r.fields)
	return &r, err
}

// keepIf returns the value if it is valid, and otherwise notes the field as unreadable.
func keepIf[T string | bool | time.Time](valid bool, r *record, name string, value T) T {
	if !valid {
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

func (r *record) id(kind idKind) string {
	var id string
	err := require(r.fields, kind.field, &id)
	return keepIf(err == nil && kind.pattern.MatchString(id), r, kind.field, id)
}

// nonblank reads a required field, and counts a blank value as unreadable.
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

// checkIdentified rejects a record with neither an ID nor an email address, as it could be anyone's.
func (r *record) checkIdentified(kind idKind) error {
	if slices.Contains(r.unreadable, kind.field) && slices.Contains(r.unreadable, "email") {
		return fmt.Errorf("a record has neither a valid %s nor an email", kind.field)
	}
	return nil
}
