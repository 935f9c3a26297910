package reconcile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// who reads "101 Ana Ruiz ana@". A dash is a blank.
func who(text string) Listed {
	f := strings.Fields(text)
	for i := range f {
		f[i] = strings.Trim(f[i], "-")
	}
	return Listed{EmployeeID: f[0], FirstName: f[1], LastName: f[2], Address: f[3]}
}

func row(text string, changes ...func(*Row)) Row {
	l := who(text)
	entry := Row{Entry: roster.Entry{
		Row: 2, EmployeeID: l.EmployeeID, Email: l.Address, Standing: roster.Active, Given: []string{"first_name", "last_name", "clinic_role"},
		Profile: profile.Profile{FirstName: l.FirstName, LastName: l.LastName, ClinicRole: "Scribe"},
	}}
	for _, change := range changes {
		change(&entry)
	}
	return entry
}

func left(e *Row)      { e.Standing, e.Reason = roster.Left, "left" }
func suspended(e *Row) { e.Standing, e.Reason = roster.Suspended, "on leave" }
func filtered(e *Row)  { e.Standing, e.Reason = roster.Excluded, "filtered" }

func badTitle(e *Row) {
	e.Problem, e.InDoubt, e.Profile.ClinicRole = "row 2: bad title.", texts{"clinic_role"}, ""
	e.Given = slices.DeleteFunc(e.Given, func(field string) bool { return field == "clinic_role" })
}

func cell(field string, values profile.Profile) func(*Row) {
	return func(e *Row) {
		e.Given, e.Profile = append(e.Given, field), e.Profile.With([]string{field}, values)
	}
}

var accountsMade int

// account reads "Ana Ruiz ana@". Each is newer than the one before.
func account(status directory.Status, text string, changes ...func(*Account)) Account {
	l := who("- " + text)
	accountsMade++
	a := Account{Person: directory.Person{
		Memo: directory.Memo{Email: l.Address}, Status: status, CreatedAt: time.Unix(int64(accountsMade), 0),
		UserID: fmt.Sprint("usr", accountsMade), InvitationID: fmt.Sprint("inv", accountsMade),
		Profile: profile.Profile{FirstName: l.FirstName, LastName: l.LastName, ClinicRole: "Scribe", Level: profile.Member, HasDashboardAccess: true},
	}}
	for _, change := range changes {
		change(&a)
	}
	return a
}

func user(text string, changes ...func(*Account)) Account {
	return account(directory.Accepted, text, changes...)
}

// as remembers an account under an ID, with Avara's name and address, or as a whole other row.
func as(text string, state State) func(*Account) {
	return func(a *Account) {
		a.Listed = Listed{EmployeeID: strings.Trim(text, "-"), FirstName: a.Profile.FirstName, LastName: a.Profile.LastName, Address: a.Email}
		if strings.Contains(text, " ") {
			a.Listed = who(text)
		}
		a.Listed.State = state
	}
}

func keptOut(a *Account) { a.Listed.KeptOut = true }

func level(name string) func(*Account) {
	return func(a *Account) { a.Profile.Level = name }
}

type (
	rows     = []Row
	accounts = []Account
	texts    = []string
)

type example struct {
	list       rows
	avara      accounts
	policy     Policy
	changes    texts
	attention  texts // a part of each sentence
	exceptions texts // likewise
}

func runExamples(t *testing.T, examples map[string]example) {
	for name, e := range examples {
		t.Run(name, func(t *testing.T) {
			plan := Reconcile(e.list, e.avara, e.policy)
			if diff := cmp.Diff(e.changes, sentences(plan), cmpopts.EquateEmpty()); diff != "" {
				t.Errorf("changes (-want +got):\n%s", diff)
			}
			if !slices.EqualFunc(plan.Attention, e.attention, strings.Contains) {
				t.Errorf("attention is %q, want %q", plan.Attention, e.attention)
			}
			if !slices.EqualFunc(plan.Exceptions, e.exceptions, strings.Contains) {
				t.Errorf("the exceptions are %q, want %q", plan.Exceptions, e.exceptions)
			}
		})
	}
}

func sentences(plan Plan) (all texts) {
	for _, change := range plan.Changes {
		all = append(all, change.Sentence())
	}
	return all
}
