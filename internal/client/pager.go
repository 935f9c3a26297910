package client

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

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

// All returns the rest of the list, or nothing if any page fails.
func (p *Pager[T]) All(ctx context.Context) ([]T, error) {
	var all []T
	for !p.done {
		records, err := p.Next(ctx)
		if err != nil {
			return nil, err
		}
		all = append(all, records...)
	}
	return all, nil
}

func (p *Pager[T]) decodePage(body []byte, product profile.Product) (page[T], error) {
	var (
		reply   fields
		records []json.RawMessage
		result  page[T]
	)
	if err := json.Unmarshal(body, &reply); err != nil {
		return result, err
	}
	if err := cmp.Or(require(reply, p.key, &records), require(reply, "hasMore", &result.hasMore)); err != nil {
		return result, err
	}
	for _, raw := range records {
		record, err := p.decode(raw, product)
		if err != nil {
			return result, err
		}
		result.records = append(result.records, record)
	}
	if !result.hasMore {
		return result, nil
	}
	err := optional(reply, "cursor", &result.cursor)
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
