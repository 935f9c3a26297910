package client

import (
	"cmp"
	"context"
	"net/http"
	"strconv"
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

	// Unreadable holds the API names of the fields that were missing or malformed,
	// which are left at zero. ID can be among them only in a list, and then Email is not.
	Unreadable []string
}

// UserFilter narrows a list of users.
type UserFilter struct {
	Email            string // exact
	FirstName        string // contained
	LastName         string // contained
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
	return a.callUser(ctx, http.MethodGet, id, nil)
}

// UpdateUser changes a user.
func (a API) UpdateUser(ctx context.Context, id string, patch Patch) (User, error) {
	return a.callUser(ctx, http.MethodPatch, id, patch.body(a.product))
}

// Deactivate takes away a user's access.
func (a API) Deactivate(ctx context.Context, id string) error {
	return a.actOnUser(ctx, "/users/revoke-access", id)
}

// Reactivate gives a deactivated user the access that they had.
func (a API) Reactivate(ctx context.Context, id string) error {
	return a.actOnUser(ctx, "/users/reactivate", id)
}

func (a API) actOnUser(ctx context.Context, path, id string) error {
	if err := CheckUserID(id); err != nil {
		return err
	}
	_, err := call(ctx, a, request{method: http.MethodPost, path: a.path(path), body: fields{"userId": encode(id)}}, decodeOutcome)
	return err
}

func (a API) callUser(ctx context.Context, method, id string, body fields) (User, error) {
	if err := CheckUserID(id); err != nil {
		return User{}, err
	}
	return call(ctx, a, request{method: method, path: a.path("/users/" + id), body: body}, userReply(id))
}

// userReply decodes a reply about the user with this ID, or about any user if it is empty.
func userReply(id string) decoder[User] {
	return func(body []byte, product profile.Product) (User, error) {
		user, err := decodeUser(body, product)
		return user, cmp.Or(err, checkReplyID("userId", user.ID, id))
	}
}

func decodeUser(body []byte, product profile.Product) (User, error) {
	r, err := parseRecord(body)
	if err != nil {
		return User{}, err
	}
	user := User{
		ID:            r.id("userId", userIDPattern),
		Email:         r.nonblank("email"),
		InvitedSource: optionalField[string](r, "invitedSource"),
		CreatedAt:     optionalField[time.Time](r, "createdAt"),
		LastLoginAt:   optionalField[time.Time](r, "lastLoginAt"),
		Profile:       r.profile(product),
	}
	user.Unreadable = r.unreadable
	return user, r.checkIdentified("userId")
}
