package client

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// IDKind describes the IDs of one kind of record.
type IDKind struct {
	field   string // in the API
	pattern *regexp.Regexp
	meaning string
}

// The kinds of ID.
var (
	InvitationIDs = IDKind{"invitationId", regexp.MustCompile(`^inv_[0-9a-fA-F]{32}$`), "an invitation ID, which is inv_ and 32 hex digits"}
	UserIDs       = IDKind{"userId", regexp.MustCompile(`^usr_[0-9a-fA-F]{32}$`), "a user ID, which is usr_ and 32 hex digits"}
)

// Check says why id is not of this kind.
func (k IDKind) Check(id string) error {
	if !k.pattern.MatchString(id) {
		return fmt.Errorf("%.80q is not %s", id, k.meaning)
	}
	return nil
}

// fields is a JSON object.
type fields map[string]json.RawMessage

func encode[T string | bool | fields](value T) json.RawMessage {
	encoded, _ := json.Marshal(value) // cannot fail for these types
	return encoded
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

// record is a JSON object in a reply. It notes a field that it cannot read and
// goes on, so that one odd user or invitation does not fail a whole list.
type record struct {
	product  profile.Product
	isListed bool
	wantID   string // the ID that the request named, if any

	fields     fields
	unreadable []string
	err        error // what is wrong with the first unreadable field
}

// decoder turns a record into a value, or says what the record lacks.
type decoder[T any] func(*record) (T, error)

func (decode decoder[T]) parse(object []byte, into record) (none T, err error) {
	if err := json.Unmarshal(object, &into.fields); err != nil {
		return none, err
	}
	return decode(&into)
}

// decodeOutcome reads the reply to a revoke, a deactivation or a reactivation.
func decodeOutcome(r *record) (bool, error) {
	if succeeded := required[bool](r, "success"); succeeded || r.err != nil {
		return succeeded, r.err
	}
	return false, fmt.Errorf("%w. %s", errDeclined, textOf(r.fields["message"]))
}

func required[T any](r *record, name string) T {
	if isNull(r.fields[name]) {
		r.markUnreadable(name, "missing")
	}
	return optional[T](r, name)
}

func optional[T any](r *record, name string) (value T) {
	if !isNull(r.fields[name]) && json.Unmarshal(r.fields[name], &value) != nil {
		r.markUnreadable(name, "malformed")
	}
	return value
}

func isNull(value json.RawMessage) bool {
	return value == nil || string(value) == "null"
}

func (r *record) markUnreadable(name, problem string) {
	r.unreadable = append(r.unreadable, name)
	r.err = cmp.Or(r.err, fmt.Errorf("%s is %s", name, problem))
}

func (r *record) id(kind IDKind) string {
	return r.text(kind.field, kind.pattern.MatchString)
}

func (r *record) nonblank(name string) string {
	return r.text(name, func(text string) bool { return strings.TrimSpace(text) != "" })
}

// text reads a required field, and counts a value that is not valid as unreadable.
func (r *record) text(name string, isValid func(string) bool) (text string) {
	if json.Unmarshal(r.fields[name], &text) != nil || !isValid(text) {
		r.markUnreadable(name, "missing or malformed")
		return ""
	}
	return text
}

func (r *record) profile() profile.Profile {
	var p profile.Profile
	for _, field := range profile.TextFields {
		switch {
		case !field.AppliesTo(r.product):
		case field.Optional() || field.JSON == "clinicRole": // An invite needs a role, but a PATCH may set it to null.
			*field.In(&p) = optional[string](r, field.JSON)
		default:
			*field.In(&p) = required[string](r, field.JSON)
		}
	}
	for _, field := range profile.FlagFields {
		if field.AppliesTo(r.product) {
			*field.In(&p) = required[bool](r, field.JSON)
		}
	}
	return p.Canonical()
}

// checkID rejects a record that could be anyone's, or that is not the one asked for.
func (r *record) checkID(kind IDKind, id string) error {
	switch {
	case id == "" && slices.Contains(r.unreadable, "email"):
		return fmt.Errorf("a record has neither a valid %s nor an email", kind.field)
	case id == "" && !r.isListed:
		return fmt.Errorf("%s is missing or malformed", kind.field)
	case r.wantID != "" && !strings.EqualFold(id, r.wantID):
		return errors.New("it describes another record")
	default:
		return nil
	}
}
