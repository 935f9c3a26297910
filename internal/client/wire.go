package client

import (
	"cmp"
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

// replyAbout makes a decoder reject a reply about another record than the wanted one. An empty want accepts any, as for an invite.
func replyAbout[T any](kind idKind, want string, decode decoder[T]) decoder[T] {
	return func(r *record) (T, error) {
		value, err := decode(r)
		if got := r.id(kind); got == "" {
			err = cmp.Or(err, fmt.Errorf("%s is missing or malformed", kind.field))
		} else if want != "" && !strings.EqualFold(got, want) {
			err = errors.New("it describes another record")
		}
		return value, err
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
func decodeOutcome(r *record) (succeeded bool, err error) {
	if err := require(r.fields, "success", &succeeded); err != nil || succeeded {
		return succeeded, err
	}
	return false, fmt.Errorf("%w. %s", errDeclined, textOf(r.fields["message"]))
}

// record is a JSON object in a reply. Of a user or an invitation, it notes a field
// that it cannot read and goes on, so that one odd record does not fail a whole list.
type record struct {
	product    profile.Product
	fields     fields
	unreadable []string
}

// readField returns the zero value, and notes the field as unreadable, if read returns an error.
func readField[T string | bool | time.Time](r *record, name string, read func(fields, string, *T) error) (value T) {
	if read(r.fields, name, &value) != nil {
		r.unreadable = append(r.unreadable, name)
	}
	return value
}

func (r *record) id(kind idKind) string {
	return r.text(kind.field, kind.pattern.MatchString)
}

func (r *record) nonblank(name string) string {
	return r.text(name, func(text string) bool { return strings.TrimSpace(text) != "" })
}

// text reads a required field, and counts a value that is not valid as unreadable.
func (r *record) text(name string, isValid func(string) bool) (text string) {
	if require(r.fields, name, &text) != nil || !isValid(text) {
		r.unreadable = append(r.unreadable, name)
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
			*field.In(&p) = readField(r, field.JSON, optional[string])
		default:
			*field.In(&p) = readField(r, field.JSON, require[string])
		}
	}
	for _, field := range profile.FlagFields {
		if field.AppliesTo(r.product) {
			*field.In(&p) = readField(r, field.JSON, require[bool])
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
