package reconcile

import (
	"errors"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

func listOf(name string, of ...Row) List {
	list := List{Name: name}
	for _, r := range of {
		list.Entries = append(list.Entries, r.Entry)
	}
	return list
}

// combined runs examples whose rows are the main list, beside a list of locums.
func combined(t *testing.T, locums map[string]rows, examples map[string]example) {
	for name, e := range examples {
		lists := []List{listOf("", e.list...)}
		if locums != nil {
			lists = append(lists, listOf("locums", locums[name]...))
		}
		e.list = Combine(lists, e.avara, e.policy)
		examples[name] = e
	}
	runExamples(t, examples)
}

func overriding(overrides ...Override) Policy {
	return Policy{Overrides: overrides}
}

func withOverride(key string) func(*Account) {
	return func(a *Account) { a.Keys = []Key{{Address: key, IsProven: true}} }
}

// withSlippedKey is for a key that only their row has had.
func withSlippedKey(key string) func(*Account) {
	return func(a *Account) { a.Keys = []Key{{Address: key}} }
}

func TestExtraLists(t *testing.T) {
	const locum = "7 Ana Ruiz ana@"
	current, surgeon := as("101", Current), func(r *Row) { r.Profile.ClinicRole = "Surgeon" }
	combined(t, map[string]rows{
		"a locum":                     {row(locum)},
		"on both":                     {row(locum, surgeon)},
		"moves to the locums":         {row(locum)},
		"suspended on one":            {row(locum, suspended)},
		"held on one":                 {row(locum)},
		"held among the locums":       {row(locum, badTitle)},
		"the same ID and first name":  {row("101 Ana Berg berg@")},
		"one address, for two people": {row("7 Bo Lind ana@")},
	}, map[string]example{
		"a locum": {changes: texts{"Invite Ana Ruiz (7, locums) at ana@, as Scribe"}},
		"on both": {list: rows{row(anaRow)}, changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe"}},
		"moves to the locums": {
			list: rows{row(anaRow, left)}, avara: ana(directory.Accepted, current),
			exceptions: texts{"Ana Ruiz (7, locums) has access through the list locums, although the main list has Ana Ruiz (101) as left"},
		},
		"suspended on one": {list: rows{row(anaRow)}, avara: ana(directory.Accepted, current), changes: texts{"Deactivate Ana Ruiz (7, locums): on leave"}},
		"held on one": {
			list: rows{row(anaRow, badTitle)}, attention: texts{"the main list, row 2: bad title"},
		},
		"held among the locums": {attention: texts{"Ana Ruiz (7, locums) is held, because of the list locums, row 2"}},
		"the same ID and first name": {
			avara: ana(directory.Accepted, current), changes: texts{anaIsMissing, "Invite Ana Berg (101, locums) at berg@, as Scribe"},
		},
		"one address, for two people": {list: rows{row(anaRow)}, attention: texts{"also the email address of Bo Lind (7, locums)", "also the email address of Ana"}},
	})
}

func TestRowOnAFormerList(t *testing.T) {
	current := ana(directory.Accepted, as("101", Current))
	former := rows{row("7 Ana Ruiz ana@", left, func(r *Row) { r.EndDate, r.Reason = "2020-01-31", "last day was 2020-01-31" })}
	combined(t, map[string]rows{"a new name": former, "a missing row": former, "leaves again": former, "renumbered": former, "slipped": former}, map[string]example{
		"a new name": {
			list: rows{row("101 Ana Berg berg@")}, avara: current,
			changes: texts{"Edit Ana Berg (101): last_name Ruiz -> Berg"}, attention: texts{"but ana@ in Avara"},
		},
		"a missing row": {avara: current, changes: texts{anaIsMissing}},
		"renumbered":    {list: rows{row("9 Ana Ruiz ana@", left)}, avara: current, changes: texts{"Deactivate Ana Ruiz (9): left"}},
		"slipped": {
			list: rows{row(anaRow, left)}, avara: ana(directory.Accepted, as("101 Ana Ruiz bo@", Current)), changes: texts{"Deactivate Ana Ruiz (101): left"},
		},
		"leaves again": {list: rows{row(anaRow, left)}, avara: current, changes: texts{"Deactivate Ana Ruiz (101): left"}},
	})
}

func TestBlocked(t *testing.T) {
	const deactivate = "Deactivate Ana Ruiz (101): blocked in overrides (Dismissed)"
	block, current, named := overriding(Override{Key: "ana@", Blocked: true, Reason: "Dismissed"}), as("101", Current), texts{"is blocked in overrides (Dismissed)"}
	list := rows{row(anaRow)}
	combined(t, nil, map[string]example{
		"current":       {list: list, avara: ana(directory.Accepted, current), policy: block, changes: texts{deactivate}, exceptions: named},
		"never invited": {list: list, policy: block, exceptions: named},
		"held": {
			list: rows{row(anaRow, badTitle)}, avara: ana(directory.Accepted, current), policy: block,
			changes: texts{deactivate}, attention: texts{"is held"}, exceptions: named,
		},
		"without a row, while another is unreadable": {
			list: rows{row("- - - -", badTitle)}, avara: ana(directory.Accepted, current), policy: block,
			changes: texts{deactivate}, attention: texts{"Someone is held"}, exceptions: named,
		},
		"a stranger": {
			avara: ana(directory.Accepted), policy: block, changes: texts{"Deactivate Ana Ruiz (ana@): blocked in overrides (Dismissed)"}, exceptions: named,
		},
		"by their account, when the email column slips": {
			list: rows{row("101 Ana Ruiz bo@"), row("7 Bo Lind ana@")}, avara: append(ana(directory.Accepted, current), user("Bo Lind bo@", as("7", Current))),
			policy: block, changes: texts{deactivate}, attention: texts{"is in overrides, for Ana Ruiz"}, exceptions: named,
		},
		"by their invitation, whose email address slips to a hire": {
			list: rows{row("101 Ana Ruiz bo@"), row("7 Bo Lind ana@")}, avara: ana(directory.Sent, current),
			policy: block, changes: texts{deactivate}, attention: texts{"is in overrides, for Ana Ruiz"}, exceptions: named,
		},
		"by an account that only may be theirs": {
			list: rows{row("101 Ana Ruiz work@")}, avara: ana(directory.Deactivated), policy: block,
			exceptions: texts{"Ana Ruiz (101) is current, but gets no access, as they have the name of Ana Ruiz (ana@)", named[0]},
		},
		"by an invitation that has lapsed": {
			list: rows{row("101 Ana Ruiz new@")}, avara: ana(directory.Revoked, as("101", Paused)), policy: block, exceptions: named,
		},
		"after their row has lost the key": {
			list: rows{row("101 Ana Ruiz old@")}, avara: accounts{account(directory.Deactivated, "Ana Ruiz old@", as("101", Paused), withOverride("ana@"))},
			policy: block, exceptions: named,
		},
		"with an exempt account": {
			list: rows{row("101 Ana Ruiz new@")}, avara: ana(directory.Accepted, current),
			policy:  Policy{Exempt: Set{"ana@": true}, Overrides: []Override{{Key: "new@", Blocked: true}}},
			changes: texts{"Deactivate Ana Ruiz (101): blocked in overrides"}, exceptions: texts{"is blocked"},
		},
	})
}

func TestOverrides(t *testing.T) {
	current, list := as("101", Current), rows{row(anaRow)}
	bob := overriding(Override{Key: "robert@", Account: "bob@"})
	robert, studies := rows{row("7 Robert Ray robert@")}, Override{Key: "ana@", Profile: profile.Profile{CanManageStudies: true}, Fields: texts{"can_manage_studies"}}
	npi := Override{Key: "ana@", Profile: profile.Profile{NPINumber: "1234567893"}, Fields: texts{"npi_number"}, Reason: "From her CV"}
	writers := Policy{Product: profile.AutoScribe, ReportWriters: Set{"Scribe": true}}
	combined(t, nil, map[string]example{
		"a permission replaces the rule": {
			list: list, avara: ana(directory.Accepted), policy: Policy{StudyManagers: Set{}, Overrides: []Override{studies}},
			changes: texts{"Edit Ana Ruiz (101): can_manage_studies false -> true"},
		},
		"by the account's address": {
			list: rows{row("101 Ana Ruiz new@")}, avara: ana(directory.Accepted, current), policy: overriding(studies),
			changes: texts{"Edit Ana Ruiz (101): can_manage_studies false -> true"}, attention: texts{changeAddress},
		},
		"a role settles an unknown title": {
			list: rows{row(anaRow, badTitle)}, policy: overriding(Override{Key: "ana@", Profile: profile.Profile{ClinicRole: "Surgeon"}, Fields: texts{"clinic_role"}}),
			changes: texts{"Invite Ana Ruiz (101) at ana@, as Surgeon"},
		},
		"a name, while the row's still matches": {
			list: list, avara: ana(directory.Accepted), policy: overriding(Override{Key: "ana@", Profile: profile.Profile{FirstName: "Annie"}, Fields: texts{"first_name"}}),
			changes: texts{"Edit Ana Ruiz (101): first_name Ana -> Annie"},
		},
		"an invitation shows the name that it takes": {
			list: list, policy: overriding(Override{Key: "ana@", Profile: profile.Profile{FirstName: "Annie"}, Fields: texts{"first_name"}}),
			changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe, first_name Annie"},
		},
		"a preferred name, while the legal one matches": {
			list: rows{row("101 Annie Ruiz ana@", func(r *Row) { r.LegalFirstName = "Ana" })}, avara: ana(directory.Accepted),
			changes: texts{"Edit Annie Ruiz (101): first_name Ana -> Annie"},
		},
		"Viewer ignores an NPI": {list: list, avara: ana(directory.Accepted), policy: overriding(npi)},
		"an NPI, with a reason": {
			list: list, avara: ana(directory.Accepted), policy: Policy{Product: profile.AutoScribe, ReportWriters: writers.ReportWriters, Overrides: []Override{npi}},
			changes: texts{"Edit Ana Ruiz (101): npi_number (none) -> 1234567893, can_create_reports false -> true (From her CV)"},
		},
		"the NPI that Avara has": {
			list: list, avara: ana(directory.Accepted, func(a *Account) { a.Profile.NPINumber = "1234567893" }), policy: writers,
			changes: texts{"Edit Ana Ruiz (101): can_create_reports false -> true"},
		},

		"an account": {
			list: robert, avara: accounts{user("Bob Ray bob@")}, policy: Policy{Admins: Set{"robert@": true}, Overrides: bob.Overrides},
			changes: texts{"Edit Robert Ray (7): first_name Bob -> Robert, level member -> admin"},
		},
		"a pending one stays where it is": {list: robert, avara: accounts{account(directory.Sent, "Robert Ray bob@")}, policy: bob},
		"an account that fits nothing":    {list: robert, policy: bob, attention: texts{"Avara has no account of theirs there"}},
		"the key has passed to a new hire": {
			list: rows{row("8 Rita Ray robert@")}, policy: bob, attention: texts{"is in overrides, for Robert Ray"},
			avara: accounts{account(directory.Deactivated, "Robert Ray bob@", as("7 Robert Ray bob@", Left), withOverride("robert@"))},
		},
		"a leaver's key slips to a colleague": {
			list: rows{row("7 Bo Lind ana@"), row("101 Ana Ruiz bo@", left)}, policy: overriding(studies),
			avara:     append(ana(directory.Deactivated, as("101", Left)), user("Bo Lind bo@", as("7", Current))),
			attention: texts{"is in overrides, for Ana Ruiz"},
		},
		"it follows an invitation that has moved": {
			list: rows{row("101 Ana Ruiz new@")}, avara: accounts{account(directory.Sent, "Ana Ruiz new@", current, withOverride("ana@"))},
			policy: overriding(studies), changes: texts{"Edit Ana Ruiz (101): can_manage_studies false -> true"},
		},
		"adopt that is used up stops no invitation": {
			list: rows{row("7 Bo Lind ana@")}, avara: ana(directory.Revoked, as("101", Left), func(a *Account) { a.Listed.Adopted = true }),
			policy: Policy{Adopt: Set{"ana@": true}}, changes: texts{"Invite Bo Lind (7) at ana@, as Scribe"},
		},
		"a key that fits nothing": {policy: overriding(studies), attention: texts{"ana@ is in overrides, but no row and no account"}},
		"adopt for the row's address": {
			list: robert, avara: accounts{user("Bob Ray bob@")}, policy: Policy{Adopt: Set{"robert@": true}},
			attention: texts{"Bob Ray (bob@) has access", "robert@ is in adopt, but links no row"},
		},
	})
}

// An override reaches its person through a damaged row, and reaches nobody else.
func TestOverrideStaysWithItsPerson(t *testing.T) {
	const deactivate = "Deactivate Ana Ruiz (101): blocked in overrides"
	block, named := overriding(Override{Key: "ana@", Blocked: true}), texts{"is blocked"}
	atHome := accounts{user("Ana Ruiz home@", as(anaRow, Current))}
	shifted := Row{Entry: roster.Entry{Row: 2, Standing: roster.Active, Problem: "row 2: shifted.", Shifted: texts{"ana@"}}}
	unreadableName := func(r *Row) { r.Problem, r.InDoubt = "row 2: bad name.", texts{"full_name", "first_name", "last_name"} }
	name := overriding(Override{Key: "ana@", Profile: profile.Profile{FirstName: "Ana", LastName: "Ruiz"}, Fields: texts{"first_name", "last_name"}})
	studies := Override{Key: "di@", Profile: profile.Profile{CanManageStudies: true}, Fields: texts{"can_manage_studies"}}
	combined(t, map[string][]Row{
		"a block, and adopt for a row on another list": {row("7 Ana Ruiz home@")},
		"a block, and another name at its account":     {row("7 Annie Ruiz home@")},
		"an account, and their other row at it":        {row("7 Ana Ruiz home@")},
	}, map[string]example{
		"a block, and a blank email address": {
			list: rows{row("101 Ana Ruiz -", badTitle)}, avara: atHome, policy: block,
			changes: texts{deactivate}, attention: texts{"is held"}, exceptions: named,
		},
		"a block, and shifted cells": {
			list: rows{shifted}, avara: atHome, policy: block, changes: texts{deactivate}, attention: texts{"is held"}, exceptions: named,
		},
		"a block, and adopt for a row on another list": {
			avara:  ana(directory.Deactivated, as("101", Paused), withOverride("ana@")),
			policy: Policy{Adopt: Set{"ana@": true}, Overrides: block.Overrides}, exceptions: texts{"is blocked", "gets no access"},
		},
		"a block, and another name at its account": {
			list: rows{row(anaRow)}, avara: accounts{account(directory.Revoked, "Ana Ruiz home@", as(anaRow, Paused), withOverride("ana@"))},
			policy:    overriding(Override{Key: "ana@", Account: "home@", Blocked: true}),
			attention: texts{"Annie Ruiz (7, locums) is held"}, exceptions: named,
		},
		"an account, and their other row at it": {
			list: rows{row(anaRow)}, avara: accounts{user("Ana Ruiz home@", as(anaRow, Current), withOverride("ana@"))},
			policy: overriding(Override{Key: "ana@", Account: "home@"}),
		},
		"a block that had slipped to a colleague": {
			list: rows{row(anaRow), row("7 Di Novak di@")}, avara: ana(directory.Deactivated, as("101 Ana Ruiz di@", Paused), withSlippedKey("di@")),
			policy:  overriding(Override{Key: "di@", Blocked: true}),
			changes: texts{"Reactivate Ana Ruiz (101), as Scribe"}, exceptions: texts{"Di Novak (7) is blocked"},
		},
		"a block that may have slipped, and is in no other row": {
			list: rows{row(anaRow)}, avara: ana(directory.Deactivated, as("101 Ana Ruiz di@", Paused), withSlippedKey("di@")),
			policy: overriding(Override{Key: "di@", Blocked: true}), attention: texts{"only an earlier row of theirs had that email address"}, exceptions: named,
		},
		"a permission that had slipped, and is in no other row": {
			list: rows{row(anaRow)}, avara: ana(directory.Accepted, as("101 Ana Ruiz di@", Current), withSlippedKey("di@")),
			policy: overriding(studies), attention: texts{"di@ is in overrides, but no row"},
		},
		"an account that is only someone else's row": {
			list: rows{row(anaRow)}, policy: overriding(Override{Key: "old@", Account: "ana@"}),
			changes: texts{"Invite Ana Ruiz (101) at ana@, as Scribe"}, attention: texts{"old@ is in overrides, but no row"},
		},
		"a permission that slips to a colleague": {
			list: rows{row("101 Ana Ruiz di@")}, avara: ana(directory.Accepted, as("101", Current)), policy: overriding(studies), attention: texts{changeAddress},
		},
		"a name, for a row that has none": {
			list: rows{row("- - - ana@", unreadableName)}, policy: name, changes: texts{"Invite Ana Ruiz at ana@, as Scribe"},
		},
		"and on the next day": {
			list: rows{row("- - - ana@", unreadableName)}, avara: ana(directory.Sent, as("-", Current), withOverride("ana@")), policy: name,
		},
	})
}

func TestIncludeProtectsARowWithACorrectedName(t *testing.T) {
	const lou = "lou@clinic.example"
	export, err := roster.ReadEntries([]byte("Email,First name,Last name,Role,Site\n"+lou+",Lou,Kim,Scribe,North\n"),
		roster.Options{Only: map[string][]string{"Site": {"South"}}, HoldProblems: true})
	if err != nil {
		t.Fatal(err)
	}
	var list rows
	for _, entry := range export.Entries {
		list = append(list, Row{Entry: entry})
	}
	avara, include := accounts{user("Lou Kimm "+lou, as("-", Current), withOverride(lou))}, []Override{{Key: lou, Include: true}}
	combined(t, nil, map[string]example{
		"in doubt": {list: list, avara: avara, policy: overriding(include...), attention: texts{"If they are one person, add " + lou + " to adopt"}},
		"adopted": {
			list: list, avara: avara, policy: Policy{Adopt: Set{lou: true}, Overrides: include},
			changes: texts{"Edit Lou Kim (" + lou + "): last_name Kimm -> Kim"},
		},
	})
}

func TestIncludeLeavesStatusInForce(t *testing.T) {
	export, err := roster.ReadEntries([]byte("Email,First name,Last name,Role,Site,Status\n"+
		"ana@clinic.example,Ana,Ruiz,Scribe,North,Active\nbo@clinic.example,Bo,Lind,Scribe,North,Leave\n"+
		"cy@clinic.example,Cy,Park,Scribe,North,Active\ndi@clinic.example,Di,Novak,Scribe,North,Active\n"), roster.Options{
		Columns: map[string]string{"status": "Status"}, Statuses: map[string]string{"Active": "active", "Leave": "suspended"},
		Only: map[string][]string{"Site": {"South"}}, HoldProblems: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	policy := overriding(Override{Key: "ana@clinic.example", Include: true}, Override{Key: "bo@clinic.example", Include: true})
	avara := accounts{user("Bo Lind bo@clinic.example"), user("Cy Park cy@clinic.example")}
	list := Combine([]List{{Entries: export.Entries}}, avara, policy)
	runExamples(t, map[string]example{"include": {
		list: list, avara: avara, policy: policy, attention: texts{"set include for them in overrides"},
		changes: texts{"Deactivate Bo Lind (bo@clinic.example): status is Leave", "Invite Ana Ruiz at ana@clinic.example, as Scribe"},
	}})
	if remedy := Reconcile(list, avara, policy).Remedy; !strings.Contains(remedy, `"cy@clinic.example" = { include = true }`) {
		t.Errorf("the remedy is %s", remedy)
	}
}

func TestRemedy(t *testing.T) {
	list := rows{row(anaRow), row("7 Robert Ray robert@"), row("8 Cy Park cy@")}
	got := Reconcile(list, accounts{user("Annie Ruiz ana@"), user("Bob Ray bob@"), user("Cy Park ${home}@")}, Policy{}).Remedy
	const want = `  adopt = [
    "ana@", # if Ana Ruiz (101) is Avara's Annie Ruiz
  ]
  overrides = {
    "cy@" = { account = "\u0024{home}@" } # if Cy Park (8) is Avara's Cy Park
    "robert@" = { account = "bob@" } # if Robert Ray (7) is Avara's Bob Ray
  }
`
	if got != want {
		t.Errorf("the remedy is:\n%s", got)
	}
}

func TestRemedyReplacesNoOverride(t *testing.T) {
	got := Reconcile(rows{row(anaRow)}, accounts{user("Ana Ruiz home@")}, overriding(Override{Key: "ana@", Include: true})).Remedy
	if want := `    # Add to the entry "ana@": account = "home@" #`; !strings.Contains(got, want) {
		t.Errorf("the remedy is:\n%s", got)
	}
}

func TestConflictsInOverrides(t *testing.T) {
	for want, policy := range map[string]Policy{
		"both blocked and include for ana@":       overriding(Override{Key: "ana@", Blocked: true, Include: true}),
		"blocks ana@, whom exempt":                {Exempt: Set{"ana@": true}, Overrides: []Override{{Key: "ana@", Blocked: true}}},
		"blocks bo@, whom exempt":                 {Exempt: Set{"home@": true}, Overrides: []Override{{Key: "bo@", Account: "home@", Blocked: true}}},
		"two keys for one person, both spellings": overriding(Override{Key: "ana@"}, Override{Key: "ana@"}),
		"two keys for one person, a@ and b@":      overriding(Override{Key: "a@", Account: "b@"}, Override{Key: "b@"}),
		"gives the account c@ to both a@ and b@":  overriding(Override{Key: "a@", Account: "c@"}, Override{Key: "b@", Account: "c@"}),
	} {
		if err := errors.Join(policy.Conflicts()...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if errs := overriding(Override{Key: "a@", Account: "b@"}, Override{Key: "b@", Blocked: true}).Conflicts(); len(errs) > 0 {
		t.Errorf("a block beside another entry gives %v", errs)
	}
}

// A conflict that depends on the lists holds its people, and nobody else.
func TestConflictWithAListHolds(t *testing.T) {
	const invite = "Invite Di Novak (9) at di@, as Scribe"
	list := rows{row("101 Ana Ruiz new@"), row("7 Bo Lind bo@"), row("8 Cy Park cy@"), row("9 Di Novak di@")}
	avara := append(ana(directory.Accepted, as("101", Current)), user("Bo Lind bo@"))
	combined(t, nil, map[string]example{
		"two keys": {
			list: list, avara: avara, policy: overriding(Override{Key: "ana@"}, Override{Key: "new@"}),
			changes: texts{"Invite Cy Park (8) at cy@, as Scribe", invite}, attention: texts{"two keys for one person, ana@ and new@"},
		},
		"another row's email address": {
			list: list, avara: avara, policy: overriding(Override{Key: "bo@", Account: "cy@"}), changes: texts{invite},
			attention: texts{changeAddress, "Bo Lind (7) is held, because of row 2: overrides makes cy@ the account of two people", "Cy Park (8) is held"},
		},
		"another row's account": {
			list: list, avara: avara, policy: overriding(Override{Key: "cy@", Account: "ana@"}), changes: texts{invite},
			attention: texts{"Ana Ruiz (101) is held", "makes ana@ the account of two people, Cy Park (8) and Ana Ruiz (101)"},
		},
	})
}

func TestSuspensionCountsOnAFilteredRow(t *testing.T) {
	export, err := roster.ReadEntries([]byte("Email,First name,Last name,Role,Site,Status\nana@clinic.example,Ana,Ruiz,Scribe,North,Leave\n"), roster.Options{
		Columns: map[string]string{"status": "Status"}, Statuses: map[string]string{"Leave": "suspended"},
		Only: map[string][]string{"Site": {"South"}}, HoldProblems: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	combined(t, map[string]rows{"a locum too": {row("7 Ana Ruiz ana@clinic.example")}}, map[string]example{"a locum too": {
		list: rows{{Entry: export.Entries[0]}}, avara: accounts{user("Ana Ruiz ana@clinic.example")},
		changes: texts{"Deactivate Ana Ruiz (7, locums): status is Leave"},
	}})
}

func TestWhomAHeldRowProtects(t *testing.T) {
	current, held := ana(directory.Accepted, as("101", Current)), texts{"is held"}
	mentioning := row("7 Bo Lind bo@", badTitle, func(r *Row) { r.Mentions = texts{"ana@", "bo@"} })
	nameless := row("- - - -", badTitle)
	combined(t, map[string]rows{"nobody, on another list": {nameless}}, map[string]example{
		"an email address in any cell": {list: rows{mentioning}, avara: current, attention: texts{"the access of Ana Ruiz"}},
		"but not against their own row": {
			list: rows{mentioning, row(anaRow, left)}, avara: current, changes: texts{"Deactivate Ana Ruiz (101): left"}, attention: held,
		},
		"nobody, on their list":   {list: rows{nameless}, avara: current, attention: texts{"the access of Ana Ruiz"}},
		"nobody, on another list": {avara: current, changes: texts{anaIsMissing}, attention: held},
	})
}

func TestPreferredNameLeftInATypedOverRow(t *testing.T) {
	annie := accounts{user("Annie Ruiz ana@", as("101", Current), func(a *Account) { a.Listed.LegalFirstName = "Ana" })}
	legally := func(name string) func(*Row) { return func(r *Row) { r.LegalFirstName = name } }
	runExamples(t, map[string]example{
		"a hire": {
			list: rows{row("101 Annie Berg bo@", legally("Bo"))}, avara: annie,
			changes: texts{"Deactivate Annie Ruiz (101): no longer on the list", "Invite Annie Berg (101) at bo@, as Scribe"},
		},
		"a marriage": {
			list: rows{row("101 Annie Berg berg@", legally("Ana"))}, avara: annie,
			changes: texts{"Edit Annie Berg (101): last_name Ruiz -> Berg"}, attention: texts{changeAddress},
		},
	})
}
