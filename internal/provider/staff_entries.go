package provider

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// entry reads the fields of one entry of overrides or extra_lists, and collects what is wrong with them.
type entry struct {
	key      string
	fields   map[string]attr.Value
	known    []string // the fields that have been asked for
	problems []string
}

// entriesOf returns the entries of an argument, sorted by key.
func entriesOf(argument types.Dynamic) ([]*entry, error) {
	if argument.IsNull() || argument.IsUnderlyingValueNull() {
		return nil, nil
	}
	byKey, err := optionEntries(argument.UnderlyingValue(), func(value attr.Value) (map[string]attr.Value, error) {
		if value.IsNull() {
			return nil, errors.New("must not be null")
		}
		return optionEntries(value, func(field attr.Value) (attr.Value, error) { return field, nil })
	})
	var entries []*entry
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		entries = append(entries, &entry{key: key, fields: byKey[key]})
	}
	return entries, err
}

// readField converts a field. It returns the zero value if the field is unset or wrong.
func readField[V any](e *entry, name string, convert func(attr.Value) (V, error)) (value V) {
	e.known = append(e.known, name)
	if !e.has(name) {
		return value
	}
	value, err := convert(e.fields[name])
	if err != nil {
		e.problems = append(e.problems, name+" "+words.Punctuate(err.Error()))
	}
	return value
}

// mapOf returns a conversion for a map. An empty one is the same as none.
func mapOf[V any](convert func(attr.Value) (V, error)) func(attr.Value) (map[string]V, error) {
	return func(value attr.Value) (map[string]V, error) {
		entries, err := optionEntries(value, convert)
		if len(entries) == 0 {
			return nil, err
		}
		return entries, err
	}
}

func (e *entry) has(name string) bool {
	return e.fields[name] != nil && !e.fields[name].IsNull()
}

func (e *entry) text(name string) string {
	return readField(e, name, optionText)
}

func (e *entry) flag(name string) bool {
	return readField(e, name, optionBool)
}

// check adds an error to the problems, unless it is nil.
func (e *entry) check(err error) {
	if err != nil {
		e.problems = append(e.problems, words.Punctuate(err.Error()))
	}
}

// checkNames comes after every field has been asked for.
func (e *entry) checkNames() {
	for _, name := range slices.Sorted(maps.Keys(e.fields)) {
		if !slices.Contains(e.known, name) {
			e.check(fmt.Errorf("%.80q is not a field here; the fields are %s", name, strings.Join(e.known, ", ")))
		}
	}
}

// describeProblems returns "" if there are none.
func (e *entry) describeProblems() string {
	if len(e.problems) == 0 {
		return ""
	}
	return fmt.Sprintf("In %q: %s", e.key, strings.Join(e.problems, " "))
}

// list reads an entry of extra_lists, or the same arguments of the main list.
func (e *entry) list(timeZone string) staff.List {
	list := staff.List{Path: e.text("file")}
	maxAge := e.text("max_age")
	list.MaxAge, _ = time.ParseDuration(maxAge) // checked below
	list.Options = roster.Options{
		ExtraList:   e.key,
		TimeZone:    timeZone,
		Columns:     readField(e, "columns", mapOf(optionText)),
		Statuses:    readField(e, "statuses", mapOf(optionText)),
		Only:        readField(e, "only", mapOf(optionList)),
		Except:      readField(e, "except", mapOf(optionList)),
		Roles:       readField(e, "roles", mapOf(optionText)),
		DefaultRole: e.text("default_role"),
		DateOrder:   e.text("date_order"),
		Sheet:       e.text("sheet"),
	}

	e.checkNames()
	if list.Path == "" {
		e.check(errors.New("file must be the path of the export"))
	}
	err := checkTimeout(maxAge)
	if e.has("max_age") && err != nil {
		e.check(fmt.Errorf("in max_age, %w", err))
	}
	return list
}

// override reads an entry of overrides.
func (e *entry) override() reconcile.Override {
	o := reconcile.Override{
		Key:     profile.Email(e.key),
		Blocked: e.flag("blocked"),
		Include: e.flag("include"),
		Account: profile.Email(e.text("account")),
		Reason:  profile.Text(e.text("reason")),
		Until:   strings.TrimSuffix(strings.TrimSpace(e.text("until")), "T00:00:00Z"), // as yamldecode gives a date
		Profile: profile.Profile{
			FirstName:          e.text("first_name"),
			LastName:           e.text("last_name"),
			ClinicRole:         e.text("clinic_role"),
			Level:              e.text("level"),
			NPINumber:          e.text("npi_number"),
			CanManageStudies:   e.flag("can_manage_studies"),
			CanCreateReports:   e.flag("can_create_reports"),
			HasDashboardAccess: e.flag("has_dashboard_access"),
		}.Canonical(),
	}
	e.checkNames()
	o.Fields = profile.FieldsWhere(func(field profile.Field) bool { return e.has(field.Name) && slices.Contains(e.known, field.Name) })
	e.checkOverride(o)
	return o
}

func (e *entry) checkOverride(o reconcile.Override) {
	e.check(profile.CheckEmail(e.key))
	if e.has("account") {
		e.check(profile.CheckEmail(o.Account))
	}
	_, err := time.Parse(time.DateOnly, o.Until)
	if e.has("until") && err != nil {
		e.check(fmt.Errorf(`until is %.40q; give the entry's last day in quotes, as in "2027-03-31"`, o.Until))
	}
	if e.has("level") && o.Profile.Level != profile.Admin && o.Profile.Level != profile.Member {
		e.check(fmt.Errorf(`level is %.40q; use "admin" or "member"`, o.Profile.Level))
	}
	if e.has("npi_number") && o.Profile.NPINumber == "" {
		e.check(errors.New("npi_number is blank. Fill it in, or remove it"))
	}

	// The rules between fields are for the whole profile, which the row completes.
	values := o.Profile
	values.Level = profile.Member
	for _, problem := range (profile.Rules{Product: profile.AutoScribe}).Check(values) {
		if slices.Contains(o.Fields, problem.Field) {
			e.problems = append(e.problems, problem.Message)
		}
	}
}
