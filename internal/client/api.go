package client

import (
	"cmp"
	"context"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// User is a user as the API reports it. Null is the zero value. Nothing in it
// says whether the user is active, or has accepted at all.
type User struct {
	ID            string
	Email         string
	InvitedSource string
	CreatedAt     time.Time
	LastLoginAt   time.Time
	Profile       profile.Profile

	// Unreadable holds the API names of the fields that were missing or malformed, which
	// are left at zero. Only an entry of a list can lack its ID, and then it has an Email.
	Unreadable []string
}

// UserFilter narrows a list of users.
type UserFilter struct {
	Email            string // the whole address
	FirstName        string // any part of the name
	LastName         string // any part of the name
	Level            string
	InvitedSource    string
	CanCreateReports *bool
}

// Users lists users.
func (a API) Users(filter UserFilter) *Pager[User] {
	query := filterQuery(PageSize, map[string]string{
		"email":         filter.Email,
		"firstName":     filter.FirstName,
		"lastName":      filter.LastName,
		"level":         filter.Level,
		"invitedSource": filter.InvitedSource,
	})
	if filter.CanCreateReports != nil {
		query.Set("canCreateReports", strconv.FormatBool(*filter.CanCreateReports))
	}
	return newPager(a, "/users", "users", query, decodeUser)
}

// Invite sends an invitation email. It repeats the request only while it is
// certain that Avara has not acted on it, and otherwise returns ErrUnclear.
func (a API) Invite(ctx context.Context, email string, p profile.Profile) (User, error) {
	body := encodeProfile(p, a.product)
	body["email"] = encode(profile.Email(email))
	return call(ctx, a, request{method: http.MethodPost, path: a.path("/users"), body: body, sendsEmail: true}, userReply(""))
}

// User reads one user.
func (a API) User(ctx context.Context, id string) (User, error) {
	return callByID(ctx, a, userIDs, id, request{method: http.MethodGet, path: a.path("/users/" + id)}, userReply(id))
}

// UpdateUser changes a user.
func (a API) UpdateUser(ctx context.Context, id string, patch Patch) (User, error) {
	req := request{method: http.MethodPatch, path: a.path("/users/" + id), body: patch.body(a.product)}
	return callByID(ctx, a, userIDs, id, req, userReply(id))
}

// Deactivate takes away a user's access.
func (a API) Deactivate(ctx context.Context, id string) error {
	return a.act(ctx, "/users/revoke-access", userIDs, id)
}

// Reactivate gives a deactivated user the access that they had.
func (a API) Reactivate(ctx context.Context, id string) error {
	return a.act(ctx, "/users/reactivate", userIDs, id)
}

// userReply decodes a reply about the user with this ID, or about any user if it is empty.
func userReply(id string) decoder[User] {
	return func(body []byte, product profile.Product) (User, error) {
		user, err := decodeUser(body, product)
		return user, cmp.Or(err, userIDs.checkReply(user.ID, id))
	}
}

func decodeUser(body []byte, product profile.Product) (User, error) {
	r, err := parseRecord(body)
	if err != nil {
		return User{}, err
	}
	user := User{
		ID:            r.id(userIDs),
		Email:         r.nonblank("email"),
		InvitedSource: optionalField[string](r, "invitedSource"),
		CreatedAt:     optionalField[time.Time](r, "createdAt"),
		LastLoginAt:   optionalField[time.Time](r, "lastLoginAt"),
		Profile:       r.profile(product),
	}
	user.Unreadable = r.unreadable
	return user, r.checkIdentified(userIDs)
}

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
	Unreadable        []string // as in User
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
	return callByID(ctx, a, invitationIDs, id, request{method: http.MethodGet, path: a.path("/users/invitations/" + id)}, invitationReply(id))
}

// UpdateInvitation changes a pending invitation.
func (a API) UpdateInvitation(ctx context.Context, id string, patch Patch) (Invitation, error) {
	req := request{method: http.MethodPatch, path: a.path("/users/invitations/" + id), body: patch.body(a.product)}
	return callByID(ctx, a, invitationIDs, id, req, invitationReply(id))
}

// RevokeInvitation ends a pending invitation.
func (a API) RevokeInvitation(ctx context.Context, id string) error {
	return a.act(ctx, "/users/invitations/revoke", invitationIDs, id)
}

func invitationReply(id string) decoder[Invitation] {
	return func(body []byte, product profile.Product) (Invitation, error) {
		invitation, err := decodeInvitation(body, product)
		return invitation, cmp.Or(err, invitationIDs.checkReply(invitation.ID, id))
	}
}

func decodeInvitation(body []byte, product profile.Product) (Invitation, error) {
	r, err := parseRecord(body)
	if err != nil {
		return Invitation{}, err
	}
	invitation := Invitation{
		ID:                r.id(invitationIDs),
		UserID:            r.id(userIDs),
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
	return invitation, r.checkIdentified(invitationIDs)
}

// act posts an ID to an endpoint that replies only whether it succeeded.
func (a API) act(ctx context.Context, path string, kind idKind, id string) error {
	_, err := callByID(ctx, a, kind, id, request{method: http.MethodPost, path: a.path(path), body: fields{kind.field: encode(id)}}, decodeOutcome)
	return err
}

// callByID sends nothing if the ID is malformed, as it could change the request's path.
func callByID[T any](ctx context.Context, a API, kind idKind, id string, req request, decode decoder[T]) (none T, err error) {
	if err := kind.check(id); err != nil {
		return none, err
	}
	return call(ctx, a, req, decode)
}
