package client

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var (
	invitationIDPattern = regexp.MustCompile(`^inv_[0-9a-fA-F]{32}$`)
	userIDPattern       = regexp.MustCompile(`^usr_[0-9a-fA-F]{32}$`)
)

// CheckInvitationID says why id is not an invitation ID.
func CheckInvitationID(id string) error {
	if !invitationIDPattern.MatchString(id) {
		return fmt.Errorf("%.80q is not an invitation ID, which is inv_ and 32 hex digits", id)
	}
	return nil
}

// CheckUserID says why id is not a user ID.
func CheckUserID(id string) error {
	if !userIDPattern.MatchString(id) {
		return fmt.Errorf("%.80q is not a user ID, which is usr_ and 32 hex digits", id)
	}
	return nil
}

// Patch is a change to some fields of a profile.
type Patch struct {
	To     profile.Profile
	Fields []string // by their Terraform names
}

// body sends an emptied field as null, which clears it.
func (p Patch) body(product profile.Product) fields {
	body := encodeProfile(p.To, product)
	patch := fields{}
	add := func(field profile.Field) {
		if field.AppliesTo(product) && slices.Contains(p.Fields, field.Name) {
			patch[field.JSON] = body[field.JSON]
		}
	}
	for _, field := range profile.TextFields {
		add(field.Field)
	}
	for _, field := range profile.FlagFields {
		add(field.Field)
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
	if err := require(reply, "success", &succeeded); err != nil {
		return false, err
	}
	if !succeeded {
		return false, declined{textOf(reply["message"])}
	}
	return true, nil
}
