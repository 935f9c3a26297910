package reconcile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// Giving takes more proof than ending.

// after returns the memory once each day's list has been planned and applied without a fault.
func after(avara accounts, days ...rows) accounts {
	for _, list := range days {
		plan := Reconcile(list, avara, Policy{})
		var results []Result
		for _, change := range plan.Changes {
			now := change.Account.Person
			if now.Status = directory.Accepted; change.Action.IsRemoval() {
				now.Status = directory.Deactivated
			}
			results = append(results, Result{Change: change, Outcome: Done, Now: []directory.Person{now}})
		}
		avara = plan.After(results)
	}
	return avara
}

func TestLockOutOutlastsAnAbsence(t *testing.T) {
	const invite, reactivate = "Invite Ana Ruiz (101) at ana@, as Scribe", "Reactivate Ana Ruiz (101), as Scribe"
	here, current := rows{row(anaRow)}, as("101", Current)
	examples := map[string]example{}
	for name, days := range map[string][]rows{
		"a missing row":            {here, {}},
		"a row missing at once":    {{}},
		"a row missing for longer": {{}, {}, {}},
		"a suspension":             {here, {row(anaRow, suspended)}},
		"a hold":                   {{row(anaRow, badTitle)}},
		"a held suspension":        {{row(anaRow, badTitle, suspended)}},
		"a filter":                 {{row(anaRow, filtered)}},
	} {
		examples["deactivated, "+name] = example{list: here, avara: after(ana(directory.Deactivated, current), days...), attention: texts{"deactivated outside"}}
		examples["revoked, "+name] = example{list: here, avara: after(ana(directory.Revoked, current), days...), attention: texts{"revoked outside"}}
		examples["declined, "+name] = example{list: here, avara: after(ana(directory.Rejected, current), days...), exceptions: texts{"declined"}}
	}
	leaving := []rows{here, {row(anaRow, left)}, {}}
	examples["deactivated, and rehired"] = example{list: here, avara: after(ana(directory.Deactivated, current), leaving...), changes: texts{reactivate}}
	examples["declined, and rehired"] = example{list: here, avara: after(ana(directory.Rejected, current), leaving...), changes: texts{invite}}
	examples["declined, and a corrected name without an ID"] = example{
		list: rows{row("- Ana Ruis ana@")}, avara: ana(directory.Rejected, as("-", Current)), attention: texts{"may or may not"},
	}
	examples["declined at a wrong address"] = example{
		list: rows{row("101 Ana Ruiz new@")}, avara: after(ana(directory.Rejected, current), here, rows{}),
		changes: texts{"Invite Ana Ruiz (101) at new@, as Scribe"},
	}
	runExamples(t, examples)
}

// The row of someone who returns is held. Meanwhile a manager lets them in, and may lock them out again.
func TestLockOutDuringAHeldReturn(t *testing.T) {
	here, held := rows{row(anaRow)}, rows{row(anaRow, badTitle)}
	examples := map[string]example{}
	for _, away := range []State{Paused, Missing, Left} {
		letIn := ana(directory.Accepted, as("101", away))
		lockedOut := after(letIn, held)
		if first, second := Reconcile(held, letIn, Policy{}), Reconcile(held, lockedOut, Policy{}); first.MemoryUpdates != 1 || second.MemoryUpdates != 0 {
			t.Errorf("%s: the memory learns %d, and then %d", away, first.MemoryUpdates, second.MemoryUpdates)
		}
		lockedOut[0].Status = directory.Deactivated
		examples[string(away)+", locked out"] = example{list: here, avara: lockedOut, attention: texts{"deactivated outside"}}
		examples[string(away)+", never let in"] = example{
			list: here, avara: after(ana(directory.Deactivated, as("101", away)), held), changes: texts{"Reactivate Ana Ruiz (101), as Scribe"},
		}
	}
	examples["a leaver who stays in"] = example{
		list: here, avara: after(ana(directory.Accepted, as("101", Left), level(profile.Admin)), held),
		changes: texts{"Edit Ana Ruiz (101): level admin -> member"},
	}
	runExamples(t, examples)
}

func TestAnotherAddressRaisesNoLevel(t *testing.T) {
	admin, current, admins := level(profile.Admin), as("101", Current), func(address string) Policy { return Policy{Admins: Set{address: true}} }
	moved := rows{row("101 Ana Ruiz new@")}
	runExamples(t, map[string]example{
		"the email column slips": {
			list: rows{row("101 Ana Ruiz bo@"), row("7 Bo Lind ana@")}, policy: admins("ana@"),
			avara: accounts{user("Ana Ruiz ana@", current, admin), user("Bo Lind bo@", as("7", Current))}, attention: texts{"stays at ana@", "stays at bo@"},
		},
		"it slips over invitations": {
			list: rows{row("101 Ana Ruiz bo@"), row("7 Bo Lind ana@")}, policy: admins("ana@"),
			avara:     append(ana(directory.Sent, current, admin), account(directory.Sent, "Bo Lind bo@", as("7", Current))),
			attention: texts{"stays at ana@", "stays at bo@"},
		},
		"an admin's invitation would move to a colleague": {
			list:      rows{row("101 Ana Ruiz bo@"), row("7 Bo Lind ana@")},
			avara:     append(ana(directory.Sent, current, admin), account(directory.Sent, "Bo Lind bo@", as("7", Current))),
			attention: texts{"stays at ana@", "stays at bo@"},
		},
		"or to a hire": {
			list: rows{row("101 Ana Ruiz bo@"), row("7 Bo Lind ana@")}, avara: ana(directory.Sent, current, admin),
			attention: texts{"now has them at bo@ as an admin", "Bo Lind (7) is held"},
		},
		"it moves to an email address in admins": {
			list: moved, avara: ana(directory.Sent, current, admin), policy: admins("new@"),
			changes: texts{"Invite Ana Ruiz (101) at new@, as Scribe, level admin", "Revoke the invitation of Ana Ruiz (101) at ana@: their email address is now new@"},
		},
		"it slips in a list without IDs": {
			list:      rows{row("- Ana Ruiz bo@"), row("- Bo Lind ana@")},
			avara:     accounts{user("Ana Ruiz ana@", as("-", Current)), user("Bo Lind bo@", as("-", Current))},
			attention: texts{"has the email address of Bo Lind (bo@), so the job leaves them alone. " + checkForASlip, checkForASlip},
		},
		"an invitation would move to an admin's": {
			list: moved, avara: ana(directory.Sent, current), policy: admins("new@"), attention: texts{"now has them at new@ as an admin"},
		},
		"a lapsed one would": {
			list: moved, avara: ana(directory.Expired, current), policy: admins("new@"), attention: texts{"now has them at new@ as an admin"},
		},
		"a return would make an admin": {
			list: moved, avara: ana(directory.Deactivated, as("101", Paused)), policy: admins("new@"),
			changes: texts{"Reactivate Ana Ruiz (101), as Scribe"}, attention: texts{changeAddress},
		},
		"a cell would": {
			list: rows{row("101 Ana Ruiz new@", cell("level", profile.Profile{Level: profile.Admin}))}, avara: ana(directory.Accepted, current),
			attention: texts{changeAddress},
		},
		"a new domain": {
			list: moved, avara: ana(directory.Accepted, current, admin), policy: admins("ana@"), attention: texts{changeAddress, "ana@ is in admins"},
		},
		"a new domain, also in admins": {list: moved, avara: ana(directory.Accepted, current, admin), policy: admins("new@"), attention: texts{changeAddress}},
		"neither is in admins": {
			list: moved, avara: ana(directory.Accepted, current, admin), policy: Policy{Admins: Set{}},
			changes: texts{"Edit Ana Ruiz (101): level admin -> member"}, attention: texts{changeAddress},
		},
	})
}

func TestLeaversComeBackWithLess(t *testing.T) {
	privileged := func(a *Account) { a.Profile.Level, a.Profile.CanManageStudies = profile.Admin, true }
	leaver := ana(directory.Deactivated, as("101", Left), privileged)
	runExamples(t, map[string]example{
		"as a member": {list: rows{row(anaRow)}, avara: leaver, changes: texts{"Reactivate Ana Ruiz (101), as Scribe, without their former admin level and can_manage_studies"}},
		"or with what an argument gives": {
			list: rows{row(anaRow)}, avara: leaver, policy: Policy{StudyManagers: Set{"Scribe": true}},
			changes: texts{"Reactivate Ana Ruiz (101), as Scribe, can_manage_studies true, without their former admin level"},
		},
		"a hire with their ID and first name": {
			list: rows{row("101 Ana Lopez lopez@")}, avara: leaver,
			attention: texts{"may or may not be Avara's Ana Ruiz (ana@), so both are left alone. " +
				"If they are one person, add ana@ to adopt, or make it their account in overrides"},
		},
		"even if an invitation of theirs once expired": {
			list: rows{row("101 Ana Lopez lopez@")}, avara: append(ana(directory.Expired, as("101", Left)), leaver...),
			attention: texts{"may or may not be Avara's Ana Ruiz"},
		},
	})
	if fields := Reconcile(rows{row(anaRow)}, leaver, Policy{}).Changes[0].Fields; !slices.Contains(fields, "level") || !slices.Contains(fields, "can_manage_studies") {
		t.Errorf("the reactivation writes only %q", fields)
	}
}

func TestOnlyAnUnchangedRowCorrectsAShortFile(t *testing.T) {
	missing := ana(directory.Deactivated, as("101", Missing), level(profile.Admin))
	surgeon := func(r *Row) { r.Profile.ClinicRole = "Surgeon" }
	for name, tc := range map[string]struct {
		days  []rows
		level string
	}{
		"as it was":             {[]rows{{row(anaRow)}}, profile.Admin},
		"renumbered":            {[]rows{{row("7 Ana Ruiz ana@")}}, profile.Admin},
		"promoted":              {[]rows{{row(anaRow, surgeon)}}, profile.Admin},
		"a new ID and role":     {[]rows{{row("7 Ana Ruiz ana@", surgeon)}}, profile.Member},
		"a start date, to come": {[]rows{{row(anaRow, filtered)}, {row(anaRow)}}, profile.Member},
	} {
		last := len(tc.days) - 1
		change := Reconcile(tc.days[last], after(missing, tc.days[:last]...), Policy{}).Changes[0]
		if change.Action != Reactivate || change.Profile.Level != tc.level || change.isReturn != (tc.level == profile.Member) {
			t.Errorf("%s: %s, with the level %s", name, change.Sentence(), change.Profile.Level)
		}
	}
}

func TestEndingTakesLessProof(t *testing.T) {
	current := as("101", Current)
	shifted := func(cells ...string) Row {
		return Row{Entry: roster.Entry{Row: 2, Standing: roster.Active, Problem: "row 2: shifted.", Shifted: cells}}
	}
	runExamples(t, map[string]example{
		"a held row gives nothing": {
			list: rows{row("101 Ana Berg ana@", badTitle)}, avara: ana(directory.Accepted, current),
			policy: Policy{Admins: Set{"ana@": true}, StudyManagers: Set{"Scribe": true}}, attention: texts{"is held"},
		},
		"an unknown title keeps what the old one gave": {
			list: rows{row(anaRow, badTitle)}, avara: ana(directory.Accepted, current, func(a *Account) { a.Profile.CanManageStudies = true }),
			policy: Policy{StudyManagers: Set{"Scribe": true}}, attention: texts{"is held"},
		},
		"a skipped cell": {
			list:    rows{row(anaRow, func(r *Row) { r.Skipped = "row 2: bad phone." })},
			changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe"}, attention: texts{"bad phone"},
		},
		"a shifted row with their ID":      {list: rows{shifted("x", "0101")}, avara: ana(directory.Accepted, current), attention: texts{"the access of Ana"}},
		"a shifted row with their address": {list: rows{shifted("ana@")}, avara: ana(directory.Accepted, current), attention: texts{"the access of Ana"}},
		"beside their old row": {
			list: rows{shifted("ana@"), row(anaRow, left)}, avara: ana(directory.Accepted, current), attention: texts{"the access of Ana"},
		},
		"a shifted row of someone else": {list: rows{shifted("bo@")}, avara: ana(directory.Accepted, current), changes: texts{anaIsMissing}, attention: texts{"is held"}},
		"a missing row, and a leaver's namesake": {
			list: rows{row("7 Ana Ruiz old@", left)}, avara: ana(directory.Accepted, current), changes: texts{anaIsMissing},
		},
		"a leaver at an exempt mailbox": {
			list: rows{row("101 Ana Ruiz desk@", left)}, avara: append(ana(directory.Accepted, current), user("Front Desk desk@")),
			policy: Policy{Exempt: Set{"desk@": true}}, changes: texts{"Deactivate Ana Ruiz (101): left"}, exceptions: texts{"Front Desk (desk@) is exempt"},
		},
	})
}

func TestAuditNamesWhateverTheRulesMiss(t *testing.T) {
	m := match(rows{row(anaRow), row("7 Bo Lind bo@", left)}, accounts{user("Bo Lind bo@")}, Policy{})
	a := attention{remedy: newRemedy()}
	audit(m, nil, &a, Policy{}) // as if no rule had done anything
	if got := abridge(a.notices); !slices.EqualFunc(got, texts{"Ana Ruiz (101) is current on the list, but has no access", "Bo Lind (bo@) has access, but left"}, strings.HasPrefix) {
		t.Errorf("attention is %q", got)
	}
}

func TestAttentionIsBoundedAndPrintable(t *testing.T) {
	var avara accounts
	for i := range 300 {
		avara = append(avara, user(fmt.Sprintf("S\x1b[2Ja\x00m Sam\u202eple p%03d@", i)))
	}
	got := Reconcile(rows{row(anaRow, badTitle)}, avara, Policy{}).Attention
	if len(got) != 22 || !strings.HasPrefix(got[1], "S[2Jam Sample (p000@) has access") || !strings.Contains(got[21], "with 280 more") {
		t.Errorf("attention is %q", got)
	}
}
