package client

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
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
	query := url.Values{
		"limit":         {strconv.Itoa(PageSize)},
		"email":         {filter.Email},
		"firstName":     {filter.FirstName},
		"lastName":      {filter.LastName},
		"level":         {filter.Level},
		"invitedSource": {filter.InvitedSource},
	}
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
	return call(ctx, a, request{method: http.MethodPost, path: a.path("/users"), body: body, sendsEmail: true}, decodeUser)
}

// User reads one user.
func (a API) User(ctx context.Context, id string) (User, error) {
	return callByID(ctx, a, UserIDs, request{method: http.MethodGet, path: a.path("/users/" + id), id: id}, decodeUser)
}

// UpdateUser changes a user.
func (a API) UpdateUser(ctx context.Context, id string, patch Patch) (User, error) {
	return callByID(ctx, a, UserIDs, request{method: http.MethodPatch, path: a.path("/users/" + id), id: id, body: patch.body(a.product)}, decodeUser)
}

// Deactivate takes away a user's access.
func (a API) Deactivate(ctx context.Context, id string) error {
	return a.act(ctx, "/users/revoke-access", UserIDs, id)
}

// Reactivate gives a deactivated user the access that they had.
func (a API) Reactivate(ctx context.Context, id string) error {
	return a.act(ctx, "/users/reactivate", UserIDs, id)
}

func decodeUser(r *record) (User, error) {
	user := User{
		ID:            r.id(UserIDs),
		Email:         r.nonblank("email"),
		InvitedSource: optional[string](r, "invitedSource"),
		CreatedAt:     optional[time.Time](r, "createdAt"),
		LastLoginAt:   optional[time.Time](r, "lastLoginAt"),
		Profile:       r.profile(),
	}
	user.Unreadable = r.unreadable
	return user, r.checkID(UserIDs, user.ID)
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
	query := url.Values{
		"userId":    {filter.UserID},
		"status":    {strings.Join(filter.Statuses, ",")},
		"expired":   {"all"}, // the default is undocumented
		"startDate": {filter.StartDate},
		"endDate":   {filter.EndDate},
	}
	if filter.Limit > 0 {
		query.Set("limit", strconv.Itoa(filter.Limit))
	}
	return newPager(a, "/users/invitations", "invitations", query, decodeInvitation)
}

// Invitation reads one invitation.
func (a API) Invitation(ctx context.Context, id string) (Invitation, error) {
	return callByID(ctx, a, InvitationIDs, request{method: http.MethodGet, path: a.path("/users/invitations/" + id), id: id}, decodeInvitation)
}

// UpdateInvitation changes a pending invitation.
func (a API) UpdateInvitation(ctx context.Context, id string, patch Patch) (Invitation, error) {
	req := request{method: http.MethodPatch, path: a.path("/users/invitations/" + id), id: id, body: patch.body(a.product)}
	return callByID(ctx, a, InvitationIDs, req, decodeInvitation)
}

// RevokeInvitation ends a pending invitation.
func (a API) RevokeInvitation(ctx context.Context, id string) error {
	return a.act(ctx, "/users/invitations/revoke", InvitationIDs, id)
}

func decodeInvitation(r *record) (Invitation, error) {
	invitation := Invitation{
		ID:                r.id(InvitationIDs),
		UserID:            r.id(UserIDs),
		ClinicID:          required[string](r, "clinicId"),
		Email:             r.nonblank("email"),
		Status:            r.nonblank("status"),
		InvitedSource:     optional[string](r, "invitedSource"),
		InviterID:         optional[string](r, "inviterId"),
		InvitedByAPIKeyID: optional[string](r, "invitedByApiKeyId"),
		Expiry:            optional[time.Time](r, "expiry"),
		CreatedAt:         optional[time.Time](r, "createdAt"),
		UpdatedAt:         optional[time.Time](r, "updatedAt"),
		Profile:           r.profile(),
	}
	invitation.Unreadable = r.unreadable
	return invitation, r.checkID(InvitationIDs, invitation.ID)
}

// act posts an ID to an endpoint that replies only whether it succeeded.
func (a API) act(ctx context.Context, path string, kind IDKind, id string) error {
	_, err := callByID(ctx, a, kind, request{method: http.MethodPost, path: a.path(path), id: id, body: fields{kind.field: encode(id)}}, decodeOutcome)
	return err
}

// callByID sends nothing if the ID is malformed, as it could change the request's path.
func callByID[T any](ctx context.Context, a API, kind IDKind, req request, decode decoder[T]) (none T, err error) {
	if err := kind.Check(req.id); err != nil {
		return none, err
	}
	return call(ctx, a, req, decode)
}

// PageSize is the most records that the API puts on a page.
const PageSize = 100

const maxPages = 2000

// Pager reads one list, page by page. After the last page it starts again. It is not safe for concurrent use.
type Pager[T any] struct {
	Name    string // "users" or "invitations"
	Done    bool   // the latest page was the last
	HasMore bool   // what the latest page said. The last page too may say so, and give no cursor.

	api     API
	request request
	decode  decoder[T]
	cursor  string   // of the latest page
	used    []string // the cursors since the first page
}

func newPager[T any](api API, path, name string, query url.Values, decode decoder[T]) *Pager[T] {
	maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" }) // filters that are not set
	return &Pager[T]{Name: name, api: api, request: request{method: http.MethodGet, path: api.path(path), query: query}, decode: decode}
}

// Next returns the next page. After an error it asks for the same page again.
func (p *Pager[T]) Next(ctx context.Context) ([]T, error) {
	records, err := call(ctx, p.api, p.request, p.decodePage)
	switch {
	case err != nil:
		return nil, err
	case p.cursor == "":
		p.Done, p.used = true, nil
		p.request.query.Del("cursor")
	case slices.Contains(p.used, p.cursor):
		return nil, fmt.Errorf("GET %s: the list repeats a cursor and would never end", p.request.path)
	case len(p.used)+1 >= maxPages:
		return nil, fmt.Errorf("GET %s: the list is longer than the limit of %d pages", p.request.path, maxPages)
	default:
		p.Done, p.used = false, append(p.used, p.cursor)
		p.request.query.Set("cursor", p.cursor)
	}
	return records, nil
}

func (p *Pager[T]) decodePage(r *record) (records []T, err error) {
	entries := required[[]json.RawMessage](r, p.Name)
	p.HasMore, p.cursor = required[bool](r, "hasMore"), ""
	if p.HasMore {
		p.cursor = optional[string](r, "cursor")
	}
	records = make([]T, len(entries))
	for i, entry := range entries {
		if records[i], err = p.decode.parse(entry, record{product: r.product, isListed: true}); err != nil {
			break
		}
	}
	return records, cmp.Or(r.err, err)
}
