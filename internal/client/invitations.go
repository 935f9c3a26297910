package client

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Invitation is an invitation as the API reports it. Null is the zero value.
type Invitation struct {
	ID                string
	UserID            string
	ClinicID          string
	Email             string
	Status            string
	InvitedSource     string
	InviterID         string
	InvitedByAPIKeyID string
	Expiry            time.Time
	CreatedAt         time.Time
	UpdatedAt         time.Time
	Profile           profile.Profile

	// Unreadable holds the API names of the fields that were missing or malformed,
	// which are left at zero. ID can be among them only in a list, and then Email is not.
	Unreadable []string
}

// InvitationFilter narrows a list of invitations. Expired ones are always listed.
type InvitationFilter struct {
	UserID    string
	Statuses  []string
	StartDate string // YYYY-MM-DD
	EndDate   string
	Limit     int // for each page
}

// Invitations lists invitations.
func (a API) Invitations(filter InvitationFilter) *Pager[Invitation] {
	return newPager(a, "/users/invitations", "invitations", filterQuery(filter.Limit, map[string]string{
		"userId":    filter.UserID,
		"status":    strings.Join(filter.Statuses, ","),
		"expired":   "all", // the default is undocumented
		"startDate": filter.StartDate,
		"endDate":   filter.EndDate,
	}), decodeInvitation)
}

// Invitation reads one invitation.
func (a API) Invitation(ctx context.Context, id string) (Invitation, error) {
	return a.callInvitation(ctx, http.MethodGet, id, nil)
}

// UpdateInvitation changes a pending invitation.
func (a API) UpdateInvitation(ctx context.Context, id string, patch Patch) (Invitation, error) {
	return a.callInvitation(ctx, http.MethodPatch, id, patch.body(a.product))
}

// RevokeInvitation ends a pending invitation.
func (a API) RevokeInvitation(ctx context.Context, id string) error {
	if err := CheckInvitationID(id); err != nil {
		return err
	}
	req := request{method: http.MethodPost, path: a.path("/users/invitations/revoke"), body: fields{"invitationId": encode(id)}}
	_, err := call(ctx, a, req, decodeOutcome)
	return err
}

func (a API) callInvitation(ctx context.Context, method, id string, body fields) (Invitation, error) {
	if err := CheckInvitationID(id); err != nil {
		return Invitation{}, err
	}
	req := request{method: method, path: a.path("/users/invitations/" + id), body: body}
	return call(ctx, a, req, func(reply []byte, product profile.Product) (Invitation, error) {
		invitation, err := decodeInvitation(reply, product)
		return invitation, cmp.Or(err, checkReplyID("invitationId", invitation.ID, id))
	})
}

func decodeInvitation(body []byte, product profile.Product) (Invitation, error) {
	r, err := parseRecord(body)
	if err != nil {
		return Invitation{}, err
	}
	invitation := Invitation{
		ID:                r.id("invitationId", invitationIDPattern),
		UserID:            r.id("userId", userIDPattern),
		ClinicID:          requiredField[string](r, "clinicId"),
		Email:             r.nonblank("email"),
		Status:            r.nonblank("status"),
		InvitedSource:     optionalField[string](r, "invitedSource"),
		InviterID:         optionalField[string](r, "inviterId"),
		InvitedByAPIKeyID: optionalField[string](r, "invitedByApiKeyId"),
		Expiry:            optionalField[time.Time](r, "expiry"),
		CreatedAt:         optionalField[time.Time](r, "createdAt"),
		UpdatedAt:         optionalField[time.Time](r, "updatedAt"),
		Profile:           r.profile(product),
	}
	invitation.Unreadable = r.unreadable
	return invitation, r.checkIdentified("invitationId")
}
