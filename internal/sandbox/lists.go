package sandbox

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// cursorFormat encodes to base64 with + and /, to catch a client that does not escape it.
const cursorFormat = "???>>>%d"

func (p *product) listInvitations(in input) output {
	q := in.query
	expired := cmp.Or(q.Get("expired"), "all")
	if p.HideExpired && !q.Has("expired") {
		expired = "not-expired"
	}
	statuses := strings.FieldsFunc(q.Get("status"), func(r rune) bool { return r == ',' })
	if !onlyKeys(q, "userId", "status", "expired", "startDate", "endDate", "limit", "cursor") ||
		!allOf([]string{expired}, "all", "expired", "not-expired") ||
		!allOf(statuses, "sent", "accepted", "rejected", "revoked") ||
		!isDate(q.Get("startDate")) || !isDate(q.Get("endDate")) {
		return failed(http.StatusBadRequest, "a filter is unknown or not valid")
	}
	candidates := p.invitations
	if q.Has("userId") {
		candidates = p.byUser[p.userByID[q.Get("userId")]]
	}
	now := time.Now()
	return paginate(p, in, "invitations", candidates, p.renderInvitation, func(inv *invitation) bool {
		day := inv.created.UTC().Format(time.DateOnly)
		return !inv.listed.After(now) && inv.email != in.fault.Omit &&
			(len(statuses) == 0 || slices.Contains(statuses, inv.status)) &&
			(expired == "all" || inv.expired() == (expired == "expired")) &&
			day >= q.Get("startDate") && day <= cmp.Or(q.Get("endDate"), day)
	})
}

func (p *product) listUsers(in input) output {
	q := in.query
	if !onlyKeys(q, "email", "firstName", "lastName", "level", "invitedSource", "canCreateReports", "limit", "cursor") ||
		q.Has("canCreateReports") && p.name != AutoScribe {
		return failed(http.StatusBadRequest, "a filter is unknown")
	}
	canCreateReports := q.Get("canCreateReports") // The vendor's SDK sends null, for no filter, as an empty value.
	if !allOf([]string{canCreateReports}, "", "true", "false") {
		return failed(http.StatusBadRequest, "canCreateReports must be true or false")
	}
	equals := func(name, value string) bool { return !q.Has(name) || q.Get(name) == value }
	contains := func(u *user, name string) bool {
		return !q.Has(name) || strings.Contains(strings.ToLower(u.profile.Text(name)), strings.ToLower(q.Get(name)))
	}
	return paginate(p, in, "users", p.users, p.renderUser, func(u *user) bool {
		return p.shows(u) && u.email != in.fault.Omit && equals("email", u.email) && equals("invitedSource", u.source) &&
			(!q.Has("level") || equals("level", u.profile.Text("level"))) &&
			(canCreateReports == "" || canCreateReports == string(u.profile["canCreateReports"])) &&
			contains(u, "firstName") && contains(u, "lastName")
	})
}

// paginate counts from the start of the list, so pages shift when records come and go.
func paginate[T any](p *product, in input, key string, records []T, render func(T) Fields, match func(T) bool) output {
	q := in.query
	limit, err := strconv.Atoi(cmp.Or(q.Get("limit"), "20"))
	if err != nil || limit < 1 || limit > 100 {
		return failed(http.StatusBadRequest, "limit must be from 1 to 100")
	}
	offset := 0
	if q.Has("cursor") {
		cursor, err := base64.StdEncoding.DecodeString(q.Get("cursor"))
		if _, scanErr := fmt.Sscanf(string(cursor), cursorFormat, &offset); err != nil || scanErr != nil {
			return failed(http.StatusBadRequest, "cursor is not valid")
		}
	}

	order := slices.All(records)
	if isFlipped := in.fault.Unstable && offset > 0; p.NewestFirst != isFlipped {
		order = slices.Backward(records)
	}
	page, matched := []Fields{}, 0
	for _, record := range order {
		if !match(record) {
			continue
		}
		if len(page) == limit && in.fault.NoCursor {
			return ok(Fields{key: encode(page), "hasMore": encode(true)})
		}
		if len(page) == limit {
			cursor := base64.StdEncoding.EncodeToString(fmt.Appendf(nil, cursorFormat, matched))
			return ok(Fields{key: encode(page), "hasMore": encode(true), "cursor": text(cursor)})
		}
		if matched++; matched > offset {
			page = append(page, render(record))
		}
	}
	return ok(Fields{key: encode(page), "hasMore": encode(false)})
}

func allOf(values []string, allowed ...string) bool {
	return !slices.ContainsFunc(values, func(value string) bool { return !slices.Contains(allowed, value) })
}

func isDate(value string) bool {
	_, err := time.Parse(time.DateOnly, value)
	return value == "" || err == nil
}
