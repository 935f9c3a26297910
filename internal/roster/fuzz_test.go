package roster_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

func FuzzRead(f *testing.F) {
	if testing.Short() {
		f.Skip("reads each seed with many options")
	}
	for _, file := range sameAsClean {
		f.Add([]byte(file), false, "", "", "", "", "")
	}
	for _, tc := range refused {
		f.Add([]byte(tc.file), true, vocab.Role, "Job", "Scibe", "Scribe", "")
	}
	for _, path := range must(filepath.Glob("testdata/*.csv")) {
		f.Add(must(os.ReadFile(path)), true, vocab.EndDate, "Termination Date", "Status", "Active", "2026-06-30")
	}
	f.Add([]byte(lines(dailyHeader+",Effective date", inesRow+",2020-01-06", inesRow+"x", "1,,,,,Terminated,2021-01-04")), true, "", "ID", "Status", "Active", "")
	f.Add(asWorkbook(f, clean), true, "", "", "level", "admin", "")

	f.Fuzz(func(t *testing.T, file []byte, hasOptions bool, field, heading, key, value, today string) {
		if !utf8.ValidString(field + " " + heading + " " + key + " " + value + " " + today) {
			t.Skip("Terraform strings are UTF-8")
		}
		if !hasOptions {
			checkRead(t, file, nil)
			return
		}
		filter := map[string][]string{key: {value}}
		for _, options := range []roster.Options{
			{Columns: map[string]string{field: heading}, Today: today},
			{Only: filter, Today: today, DateOrder: vocab.DayFirst},
			{Except: filter, DefaultRole: "Other"},
			{Roles: map[string]string{key: value}},
			{Sheet: heading},
			{Columns: map[string]string{roster.EmployeeID: heading}},
			{Columns: map[string]string{roster.EmployeeID: heading, roster.Status: key}, Statuses: map[string]string{value: roster.Suspended, "Terminated": roster.Left}, Today: today},
		} {
			strict := checkRead(t, file, &options)
			options.HoldProblems = true
			export, err := roster.ReadEntries(file, options)
			if (suggest.Explain(err) == nil) != (len(export.Entries) > 0) {
				t.Errorf("%d entries and %v", len(export.Entries), err)
			}
			for _, entry := range export.Entries {
				if included := entry.Included(); included.Row != entry.Row || strings.HasPrefix(included.Reason, "only or except") {
					t.Errorf("%+v is included as %+v", entry, included)
				}
			}
			// Holding only stands in for errors. Without today, it also takes any end date to have passed.
			if held := checkRead(t, file, &options); len(strict) > 0 && options.Today != "" && !cmp.Equal(strict, held) {
				t.Errorf("hold_problems changes %+v to %+v", strict, held)
			}
		}
	})
}

// checkRead expects people who are valid or held, or an error whose options are valid in turn.
func checkRead(t *testing.T, file []byte, options *roster.Options) []roster.Member {
	t.Helper()
	members, err := read(file, options)
	if (err == nil) != (len(members) > 0) {
		t.Fatalf("%d people and %v", len(members), err)
	}
	if err != nil && printedBlock.MatchString(err.Error()) {
		if invalid := evaluate(t, printedBlock.FindString(err.Error())).Check(roster.Mode{}); invalid != nil {
			t.Fatalf("%v in: %v", invalid, err)
		}
	}
	seen, keys := map[string]bool{}, map[string]bool{"": true}
	for _, member := range members {
		if keys[member.Key] {
			t.Errorf("the key %q", member.Key)
		}
		keys[member.Key] = true
		if member.Problem != "" {
			if options == nil || !options.HoldProblems || member.Profile.ClinicRole != "" || !strings.HasPrefix(member.Problem, "row ") {
				t.Errorf("held: %+v", member)
			}
			continue
		}
		for _, problem := range (profile.Rules{Product: profile.AutoScribe}).Check(member.Profile) {
			if !problem.Warning {
				t.Errorf("%+v: %s", member, problem.Message)
			}
		}
		if seen[member.Email] || !vocab.IsAddress(member.Email) {
			t.Errorf("the address %q", member.Email)
		}
		seen[member.Email] = true
	}
	return members
}
