package reconcile

import (
	"fmt"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const anaRow = "101 Ana Ruiz ana@"

func ana(status directory.Status, changes ...func(*Account)) accounts {
	return accounts{account(status, "Ana Ruiz ana@", changes...)}
}

func TestWhatARunDoes_current(t *testing.T) {
	const invite, reactivate = "Invite Ana Ruiz (101) at ana@, as Scribe", "Reactivate Ana Ruiz (101), as Scribe"
	list, moved := rows{row(anaRow)}, rows{row("101 Ana Ruiz new@")}
	current, gone := as("101", Current), as("101", Left)
	resent := func(n int) func(*Account) { return func(a *Account) { a.Listed.Resends = n } }
	inviteAtNew := "Invite Ana Ruiz (101) at new@, as Scribe"
	revoke := "Revoke the invitation of Ana Ruiz (101) at ana@: their email address is now new@"
	runExamples(t, map[string]example{
		"nobody":              {list: list, changes: texts{invite}},
		"access, the same":    {list: list, avara: ana(directory.Accepted)},
		"a status that's new": {list: list, avara: ana("bounced")},
		"access, another role": {
			list: list, avara: ana(directory.Sent, func(a *Account) { a.Profile.ClinicRole = "" }), changes: texts{"Edit Ana Ruiz (101): clinic_role (none) -> Scribe"},
		},
		"an unreadable record": {
			list: list, avara: ana(directory.Accepted, func(a *Account) { a.Profile.ClinicRole, a.Unreadable = "", texts{"clinicRole"} }), attention: texts{"malformed clinicRole"},
		},
		"a new address, pending": {list: moved, avara: ana(directory.Sent, current), changes: texts{inviteAtNew, revoke}},
		"a new address, a user":  {list: moved, avara: ana(directory.Accepted, current), attention: texts{changeAddress}},
		"a new address, already invited by hand": {
			list: moved, avara: append(ana(directory.Sent, current), account(directory.Sent, "Ana Ruiz new@")), changes: texts{revoke},
		},
		"a new address that a user has": {
			list: moved, avara: append(ana(directory.Sent, current), user("Bo Lind new@")), attention: texts{"new@ leads to an account in the name of Bo Lind"},
		},
		"a new address that an invitation has": {
			list: moved, avara: append(ana(directory.Sent, current), account(directory.Sent, "Bo Lind new@")), attention: texts{"new@ leads to an account in the name of Bo Lind"},
		},
		"a move keeps what the dashboard set": {
			list: moved, avara: ana(directory.Sent, current, func(a *Account) { a.Profile.Suffix1, a.Profile.CanManageStudies = "MD", true }),
			changes: texts{inviteAtNew + ", suffix1 MD, can_manage_studies true", revoke},
		},
		"a rehire does not":                     {list: list, avara: ana(directory.Revoked, gone, level(profile.Admin)), changes: texts{invite}},
		"a new address, after a resend by hand": {list: moved, avara: append(ana(directory.Revoked, current), ana(directory.Sent)...), changes: texts{inviteAtNew, revoke}},
		"a move to their own user": {
			list: moved, avara: append(ana(directory.Sent, current), account(directory.Deactivated, "Ana Ruiz new@", as("7", Left))),
			changes: texts{"Reactivate Ana Ruiz (101), as Scribe", revoke},
		},
		"a move that was cut short": {list: moved, avara: ana(directory.Revoked, current), changes: texts{inviteAtNew}},

		"expired": {
			list: list, avara: ana(directory.Expired, current, resent(2)), changes: texts{"Invite Ana Ruiz (101) at ana@ again, as Scribe: the last invitation expired (resend 3 of 3)"},
		},
		"expired after three resends": {list: list, avara: ana(directory.Expired, current, resent(3)), exceptions: texts{"all their invitations expired"}},
		"expired, and a new address":  {list: moved, avara: ana(directory.Expired, current, resent(3)), changes: texts{inviteAtNew}},
		"declined":                    {list: list, avara: ana(directory.Rejected, current), exceptions: texts{"declined their invitation"}},

		"again, deactivated":        {list: list, avara: ana(directory.Deactivated, gone), changes: texts{reactivate}},
		"again, revoked":            {list: list, avara: ana(directory.Revoked, gone), changes: texts{invite}},
		"again, declined":           {list: list, avara: ana(directory.Rejected, gone), changes: texts{invite}},
		"after leave, as an admin":  {list: list, avara: ana(directory.Deactivated, as("101", Paused), level(profile.Admin)), changes: texts{reactivate + ", level admin"}},
		"again, after a held leave": {list: list, avara: Reconcile(rows{row(anaRow, suspended, badTitle)}, ana(directory.Deactivated), Policy{}).Accounts, changes: texts{reactivate}},
		"again, by hand":            {list: list, avara: ana(directory.Accepted, gone)},
		"again, under a new last name": {
			list: rows{row("101 Ana Berg ana@")}, avara: ana(directory.Deactivated, gone), changes: texts{"Reactivate Ana Berg (101), as Scribe: the account was in the name of Ana Ruiz"},
		},
		"again, after an unconfirmed deactivation": {list: list, avara: ana(directory.Accepted, gone, func(a *Account) { a.Unconfirmed = directory.Deactivation }), changes: texts{reactivate}},
		"again, when the address has passed on": {
			list: append(moved, row("7 Bo Lind ana@")), avara: ana(directory.Deactivated, gone), attention: texts{"is back, but stays deactivated", "Bo Lind (7) is held"},
		},

		"all along, deactivated":           {list: list, avara: ana(directory.Deactivated, current), attention: texts{"they were deactivated outside this job"}},
		"at first sight, deactivated":      {list: list, avara: ana(directory.Deactivated), attention: texts{"they were deactivated outside this job"}},
		"all along, revoked":               {list: list, avara: ana(directory.Revoked, current), attention: texts{"their invitation was revoked outside this job"}},
		"at first sight, revoked":          {list: list, avara: ana(directory.Revoked), attention: texts{"their invitation was revoked outside this job"}},
		"locked out, and a new address":    {list: moved, avara: ana(directory.Revoked, current, keptOut), attention: texts{"revoked outside this job"}},
		"declined, and a new address":      {list: moved, avara: ana(directory.Rejected, current, keptOut), changes: texts{inviteAtNew}},
		"revoked, and sent again by hand":  {list: list, avara: append(ana(directory.Revoked, current), ana(directory.Sent)...)},
		"sent again by hand, then revoked": {list: list, avara: append(ana(directory.Expired, current), ana(directory.Revoked)...), attention: texts{"revoked outside this job"}},
	})
}

func TestWhatARunDoes_others(t *testing.T) {
	current, bo := as("101", Current), row("7 Bo Lind bo@", left)
	privileged := func(a *Account) { a.Profile.Level, a.Profile.CanManageStudies = profile.Admin, true }
	runExamples(t, map[string]example{
		"suspended":           {list: rows{row(anaRow, suspended)}, avara: ana(directory.Accepted), changes: texts{"Deactivate Ana Ruiz (101): on leave"}},
		"left, pending":       {list: rows{row(anaRow, left)}, avara: ana(directory.Sent), changes: texts{"Deactivate Ana Ruiz (101): left"}},
		"left, no access":     {list: rows{row(anaRow, left)}, avara: ana(directory.Expired)},
		"missing":             {list: rows{bo}, avara: ana(directory.Accepted, current), changes: texts{anaIsMissing}},
		"missing, let in":     {list: rows{bo}, avara: ana(directory.Accepted, as("101", Left)), changes: texts{anaIsMissing}},
		"left out":            {list: rows{row(anaRow, filtered)}, avara: ana(directory.Accepted, current), changes: texts{"Deactivate Ana Ruiz (101): filtered"}},
		"left out, all along": {list: rows{row(anaRow, filtered)}, avara: ana(directory.Accepted), attention: texts{"Ana Ruiz (ana@) has access, but filtered"}},
		"left, with two accounts": {
			list: rows{row(anaRow, left)}, avara: append(ana(directory.Accepted), ana(directory.Sent)...), changes: texts{"Deactivate Ana Ruiz (101): left", "Deactivate Ana Ruiz (101): left"},
		},
		"left, and may have joined": {
			list: rows{row(anaRow, left)}, avara: ana(directory.Revoked, current, func(a *Account) { a.MayHaveJoined = true }), changes: texts{"Deactivate Ana Ruiz (101): left"},
		},

		"held, nobody":    {list: rows{row(anaRow, badTitle)}, attention: texts{"Ana Ruiz (101) is held, because of row 2: bad title."}},
		"held, suspended": {list: rows{row(anaRow, badTitle, suspended)}, avara: ana(directory.Accepted), attention: texts{"is held"}, changes: texts{"Deactivate Ana Ruiz (101): on leave"}},
		"held, with privileges": {
			list: rows{row(anaRow, badTitle)}, avara: ana(directory.Accepted, privileged), policy: Policy{Admins: Set{}, StudyManagers: Set{"Surgeon": true}},
			attention: texts{"is held"}, changes: texts{"Edit Ana Ruiz (101): level admin -> member, can_manage_studies true -> false"},
		},

		"never listed":            {list: rows{bo}, avara: ana(directory.Accepted), attention: texts{"Ana Ruiz (ana@) has access, but is not on the list"}},
		"never listed, no access": {list: rows{bo}, avara: ana(directory.Deactivated)},
		"at a leaver's address":   {list: rows{row("7 Bo Lind ana@", left)}, avara: ana(directory.Accepted), attention: texts{"the list has that email address for Bo Lind (7): left"}},

		"the owner, unlisted": {list: rows{bo}, avara: ana(directory.Accepted, level("owner")), exceptions: texts{"is Avara's owner"}},
		"the owner, changed":  {list: rows{row("101 Ana Berg ana@")}, avara: ana(directory.Accepted, level("owner"), current), policy: Policy{Admins: Set{}}},
		"the owner, left":     {list: rows{row(anaRow, left)}, avara: ana(directory.Accepted, level("owner")), attention: texts{"is Avara's owner"}},
		"the owner, missing":  {list: rows{bo}, avara: ana(directory.Accepted, level("owner"), current), attention: texts{"is Avara's owner"}},
	})
}

func TestPolicy(t *testing.T) {
	list := rows{row(anaRow)}
	exempt, scribes := Policy{Exempt: Set{"ana@": true}}, Set{"Scribe": true}
	byHand := func(a *Account) {
		a.Profile.Level, a.Profile.CanManageStudies, a.Profile.PhoneNumber = profile.Admin, true, "5550100100"
	}
	noDashboard := cell("has_dashboard_access", profile.Profile{})
	npi := cell("npi_number", profile.Profile{NPINumber: "1234567893"})
	runExamples(t, map[string]example{
		"the rest is the dashboard's": {list: list, avara: ana(directory.Accepted, byHand)},
		"arguments take fields over": {
			list: list, avara: ana(directory.Accepted, byHand), policy: Policy{Admins: Set{}, StudyManagers: Set{}},
			changes: texts{"Edit Ana Ruiz (101): level admin -> member, can_manage_studies true -> false"},
		},
		"so do cells": {
			list: rows{row(anaRow, cell("phone_number", profile.Profile{PhoneNumber: "5550100199"}))}, avara: ana(directory.Accepted, byHand),
			changes: texts{"Edit Ana Ruiz (101): phone_number 5550100100 -> 5550100199"},
		},
		"no dashboard": {list: rows{row(anaRow, noDashboard)}, changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe, has_dashboard_access false"}},
		"an admin has the dashboard": {
			list: rows{row(anaRow, noDashboard)}, policy: Policy{Admins: Set{"ana@": true}}, changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe, level admin"},
		},
		"and keeps it":        {list: rows{row(anaRow, noDashboard)}, avara: ana(directory.Accepted, byHand)},
		"an unknown admin":    {list: list, avara: ana(directory.Sent), policy: Policy{Admins: Set{"bo@": true}}, attention: texts{"bo@ is in admins, but no row"}},
		"a cell for an owner": {list: rows{row(anaRow, cell("level", profile.Profile{Level: "owner"}))}, attention: texts{"Only Avara's dashboard can make an owner"}},
		"a report writer": {
			list: rows{row(anaRow, npi)}, policy: Policy{Product: profile.AutoScribe, ReportWriters: scribes},
			changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe, npi_number 1234567893, can_create_reports true"},
		},
		"without an NPI":              {list: list, policy: Policy{Product: profile.AutoScribe, ReportWriters: scribes}, attention: texts{"needs an NPI"}, changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe"}},
		"Viewer has no NPI":           {list: rows{row(anaRow, npi)}, avara: ana(directory.Sent), policy: Policy{Product: profile.Viewer}},
		"exempt, current":             {list: list, policy: exempt, exceptions: texts{"is current, but exempt"}},
		"exempt, held":                {list: rows{row(anaRow, badTitle)}, policy: exempt, exceptions: texts{"is current, but exempt"}},
		"exempt, left":                {list: rows{row(anaRow, left)}, avara: ana(directory.Accepted), policy: exempt, attention: texts{"is exempt, and keeps their access although left"}},
		"exempt, missing":             {avara: ana(directory.Accepted, as("101", Current)), policy: exempt, exceptions: texts{"although they are not on the list"}},
		"exempt, a stranger":          {avara: ana(directory.Accepted), policy: exempt, exceptions: texts{"although they are not on the list"}},
		"exempt, a namesake":          {list: rows{row("7 Ana Ruiz new@")}, avara: ana(directory.Accepted), policy: exempt, changes: texts{"Invite Ana Ruiz (7) at new@, as Scribe"}, exceptions: texts{"although they are not on the list"}},
		"exempt, a leaver's namesake": {list: rows{row("7 Ana Ruiz new@")}, avara: ana(directory.Accepted, as("101", Current)), policy: Policy{Exempt: Set{"new@": true}}, changes: texts{anaIsMissing}, exceptions: texts{"is current, but exempt"}},
		"exempt in Avara only":        {list: rows{row("101 Ana Ruiz new@", left)}, avara: ana(directory.Accepted, as("101", Current)), policy: exempt, attention: texts{"is exempt, and keeps their access although left"}},
	})
}

func TestAnOldRowEndsNobodysAccess(t *testing.T) {
	old := row(anaRow, left)
	runExamples(t, map[string]example{
		"the new row is held":       {list: rows{old, row("101 Ana Ruiz -", badTitle)}, avara: ana(directory.Accepted, as("101", Current)), attention: texts{"is held"}},
		"it has another address":    {list: rows{old, row("101 Ana Ruiz new@")}, avara: ana(directory.Accepted, as("101", Current)), attention: texts{changeAddress}},
		"it has a new ID, and name": {list: rows{old, row("7 Ana Berg ana@")}, avara: ana(directory.Accepted, as("7", Current)), changes: texts{"Edit Ana Berg (7): last_name Ruiz -> Berg"}},
		"adopt chooses the new row": {list: rows{row("101 Ana Ruiz new@", left), row("7 Ana Ruiz new@")}, avara: ana(directory.Accepted), policy: Policy{Adopt: Set{"ana@": true}}, attention: texts{changeAddress}},
	})
}

func TestAdoptIsUsedUp(t *testing.T) {
	adopt, leaver, hire := Policy{Adopt: Set{"ana@": true}}, row("101 Anita Ruiz ana@", left), row("7 Bo Lind ana@")
	plan := Reconcile(rows{leaver}, ana(directory.Accepted), adopt)
	if len(plan.Changes) != 1 {
		t.Fatalf("the changes are %q", sentences(plan))
	}
	used := plan.Accounts
	used[0].Status = directory.Deactivated
	runExamples(t, map[string]example{
		"for a leaver too": {list: rows{leaver, hire}, avara: used, policy: adopt, attention: texts{"out of adopt, where it has been used up"}},
		"until it is added again": {
			list: rows{leaver, hire}, avara: Reconcile(rows{leaver, hire}, used, Policy{}).Accounts, policy: adopt,
			changes: texts{"Reactivate Bo Lind (7), as Scribe: the account was in the name of Ana Ruiz"},
		},
	})
}

func TestLocksOutOf(t *testing.T) {
	shared := accounts{user("Ana Ruiz ana@"), user("Bo Lind bo@")}
	viewer := Reconcile(rows{row(anaRow), row("7 Bo Lind bo@", left)}, shared, Policy{})
	autoScribe := Reconcile(rows{row(anaRow, left), row("7 Bo Lind bo@", left)}, shared, Policy{})
	if got := fmt.Sprint(autoScribe.LocksOutOf(viewer), viewer.LocksOutOf(autoScribe)); got != "[Ana Ruiz (101)] []" {
		t.Errorf("got %s", got)
	}
}

func TestAbsenceEndsARowOfResends(t *testing.T) {
	avara := ana(directory.Sent, as("101", Current), func(a *Account) { a.Listed.Resends = 2 })
	if got := Reconcile(rows{row(anaRow, suspended)}, avara, Policy{}).Accounts[0].Listed.Resends; got != 0 {
		t.Errorf("an invitation by hand after their return would count as resend %d", got)
	}
}
