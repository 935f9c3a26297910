package client

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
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
	return call(ctx, a, request{method: http.MethodPost, path: a.path("/users"), body: body, sendsEmail: true}, replyAbout(userIDs, "", decodeUser))
}

// User reads one user.
func (a API) User(ctx context.Context, id string) (User, error) {
	return callByID(ctx, a, userIDs, id, request{method: http.MethodGet, path: a.path("/users/" + id)}, replyAbout(userIDs, id, decodeUser))
}

// UpdateUser changes a user.
func (a API) UpdateUser(ctx context.Context, id string, patch Patch) (User, error) {
	req := request{method: http.MethodPatch, path: a.path("/users/" + id), body: patch.body(a.product)}
	return callByID(ctx, a, userIDs, id, req, replyAbout(userIDs, id, decodeUser))
}

// Deactivate takes away a user's access.
func (a API) Deactivate(ctx context.Context, id string) error {
	return a.act(ctx, "/users/revoke-access", userIDs, id)
}

// Reactivate gives a deactivated user the access that they had.
func (a API) Reactivate(ctx context.Context, id string) error {
	return a.act(ctx, "/users/reactivate", userIDs, id)
}

func decodeUser(r *record) (User, error) {
	user := User{
		ID:            r.id(userIDs),
		Email:         r.nonblank("email"),
		InvitedSource: readField(r, "invitedSource", optional[string]),
		CreatedAt:     readField(r, "createdAt", optional[time.Time]),
		LastLoginAt:   readField(r, "lastLoginAt", optional[time.Time]),
		Profile:       r.profile(),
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
	req := request{method: http.MethodGet, path: a.path("/users/invitations/" + id)}
	return callByID(ctx, a, invitationIDs, id, req, replyAbout(invitationIDs, id, decodeInvitation))
}

// UpdateInvitation changes a pending invitation.
func (a API) UpdateInvitation(ctx context.Context, id string, patch Patch) (Invitation, error) {
	req := request{method: http.MethodPatch, path: a.path("/users/invitations/" + id), body: patch.body(a.product)}
	return callByID(ctx, a, invitationIDs, id, req, replyAbout(invitationIDs, id, decodeInvitation))
}

// RevokeInvitation ends a pending invitation.
func (a API) RevokeInvitation(ctx context.Context, id string) error {
	return a.act(ctx, "/users/invitations/revoke", invitationIDs, id)
}

func decodeInvitation(r *record) (Invitation, error) {
	invitation := Invitation{
		ID:                r.id(invitationIDs),
		UserID:            r.id(userIDs),
		ClinicID:          readField(r, "clinicId", require[string]),
		Email:             r.nonblank("email"),
		Status:            r.nonblank("status"),
		InvitedSource:     readField(r, "invitedSource", optional[string]),
		InviterID:         readField(r, "inviterId", optional[string]),
		InvitedByAPIKeyID: readField(r, "invitedByApiKeyId", optional[string]),
		Expiry:            readField(r, "expiry", optional[time.Time]),
		CreatedAt:         readField(r, "createdAt", optional[time.Time]),
		UpdatedAt:         readField(r, "updatedAt", optional[time.Time]),
		Profile:           r.profile(),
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

// PageSize is the most records that the API puts on a page.
const PageSize = 100

const maxPages = 2000

// Pager reads one list, page by page. It is not safe for concurrent use.
type Pager[T any] struct {
	api     API
	path    string
	query   url.Values
	key     string
	decode  decoder[T]
	cursors map[string]bool
	done    bool
	hasMore bool
}

type page[T any] struct {
	records []T
	cursor  string // empty on the last page
	hasMore bool
}

func newPager[T any](api API, path, key string, query url.Values, decode decoder[T]) *Pager[T] {
	return &Pager[T]{api: api, path: api.path(path), key: key, query: query, decode: decode, cursors: map[string]bool{}}
}

// Done reports whether the last page has been read.
func (p *Pager[T]) Done() bool {
	return p.done
}

// CutShort reports whether the last page said that there are more, but gave no cursor to reach them.
func (p *Pager[T]) CutShort() bool {
	return p.done && p.hasMore
}

// Next returns the next page. After an error it asks for the same page again.
func (p *Pager[T]) Next(ctx context.Context) ([]T, error) {
	next, err := call(ctx, p.api, request{method: http.MethodGet, path: p.path, query: p.query}, p.decodePage)
	switch {
	case err != nil:
		return nil, err
	case next.cursor == "":
		p.done, p.hasMore = true, next.hasMore
	case p.cursors[next.cursor]:
		return nil, fmt.Errorf("GET %s: the list repeats a cursor and would never end", p.path)
	case len(p.cursors)+1 >= maxPages:
		return nil, fmt.Errorf("GET %s: the list is longer than the limit of %d pages", p.path, maxPages)
	default:
		p.cursors[next.cursor] = true
		p.query.Set("cursor", next.cursor)
	}
	return next.records, nil
}

func (p *Pager[T]) decodePage(r *record) (result page[T], err error) {
	var entries []json.RawMessage
	if err := cmp.Or(require(r.fields, p.key, &entries), require(r.fields, "hasMore", &result.hasMore)); err != nil {
		return result, err
	}
	result.records = make([]T, len(entries))
	for i, entry := range entries {
		if result.records[i], err = p.decode.parse(entry, r.product); err != nil {
			return result, err
		}
	}
	if result.hasMore {
		err = optional(r.fields, "cursor", &result.cursor)
	}
	return result, err
}

// filterQuery drops the filters that are not set.
func filterQuery(limit int, filters map[string]string) url.Values {
	query := url.Values{}
	if limit > 0 {
		query.Set("limit", strconv.Itoa(limit))
	}
	for name, value := range filters {
		if value != "" {
			query.Set(name, value)
		}
	}
	return query
}
