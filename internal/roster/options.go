package roster

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

// What a status can mean.
const (
	Active    = "active"
	Suspended = "suspended"
	Left      = "left"
)

// The entries of Options.Columns that no heading means by itself. Their columns stay in Member.Extra.
const (
	EmployeeID = "employee_id"
	Status     = "status"
)

// Options say how to read an export. Empty text is unset.
type Options struct {
	Columns     map[string]string   // field to heading; "" means that the field has no column
	Statuses    map[string]string   // value of the status column to Active, Suspended or Left
	Only        map[string][]string // heading to values; a row must match every heading
	Except      map[string][]string // heading to values; one match leaves a row out
	Roles       map[string]string   // job title to role
	DefaultRole string
	Today       string // a date or an RFC 3339 timestamp
	TimeZone    string // only to print: the zone in which avara_staff has worked out Today
	DateOrder   string // "mdy" or "dmy"
	Sheet       string

	HoldProblems bool // whether a problem with one row holds that person, instead of being an error
	ForStaff     bool // whether these are the arguments of avara_staff, which has time_zone in place of today
}

// Check returns the first error that does not depend on the file.
func (o Options) Check() error {
	fields := append([]string{EmployeeID, Status}, vocab.Fields...)
	for _, field := range sortedKeys(o.Columns) {
		if !slices.Contains(fields, field) {
			return fmt.Errorf("columns has the unknown field %.80q; the fields are %s", field, strings.Join(fields, ", "))
		}
	}
	for _, status := range sortedKeys(o.Statuses) {
		if meaning := o.Statuses[status]; !slices.Contains([]string{"", Active, Suspended, Left}, vocab.Fold(meaning)) {
			return fmt.Errorf("statuses gives %.80q the meaning %.80q; use %q, %q or %q", status, meaning, Active, Suspended, Left)
		}
	}
	if a, b, ok := findConflict(o.Statuses); ok {
		return fmt.Errorf("statuses has %.80q and %.80q, which are one status, with different meanings; remove one", a, b)
	}
	for _, title := range sortedKeys(o.Roles) {
		if err := checkRole(fmt.Sprintf("roles, for %.80q", title), o.Roles[title]); err != nil {
			return err
		}
	}
	if a, b, ok := findConflict(o.Roles); ok {
		return fmt.Errorf("roles has %.80q and %.80q, which are one title, with different roles; remove one", a, b)
	}
	if _, ok := parseToday(o.Today); o.Today != "" && !ok {
		return fmt.Errorf(`today is %.80q; use a date such as "2026-12-31", or a timestamp such as plantimestamp()`, o.Today)
	}
	if !slices.Contains([]string{"", vocab.MonthFirst, vocab.DayFirst}, vocab.Fold(o.DateOrder)) {
		return fmt.Errorf("date_order is %.80q; use %q for month first, or %q for day first", o.DateOrder, vocab.MonthFirst, vocab.DayFirst)
	}
	return checkRole("default_role", o.DefaultRole)
}

// findConflict returns two spellings of one key that have different values.
func findConflict(entries map[string]string) (a, b string, ok bool) {
	spellings := map[string]string{}
	for _, key := range sortedKeys(entries) {
		if twin, seen := spellings[vocab.Fold(key)]; seen && vocab.Fold(entries[twin]) != vocab.Fold(entries[key]) {
			return twin, key, true
		}
		spellings[vocab.Fold(key)] = key
	}
	return "", "", false
}

// checkRole allows a blank, which the printed options use for "not decided yet".
func checkRole(option, role string) error {
	if vocab.Fold(role) == "" || profile.IsListedRole(role) {
		return nil
	}
	return fmt.Errorf("in %s: %s", option, profile.UnlistedRoleMessage(role))
}

// parseToday takes a timestamp's date in its own time zone.
func parseToday(text string) (time.Time, bool) {
	for _, layout := range []string{time.DateOnly, time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil {
			return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC), true
		}
	}
	return time.Time{}, false
}

// headings returns every heading that the options name.
func (o Options) headings() []string {
	return slices.Concat(slices.Collect(maps.Values(o.Columns)), sortedKeys(o.Only), sortedKeys(o.Except))
}

func sortedKeys[V any](m map[string]V) []string {
	return slices.Sorted(maps.Keys(m))
}
