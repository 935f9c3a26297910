package reconcile

import (
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

const (
	inviteBo      = "Invite Bo Lind (101) at bo@, as Scribe"
	anaIsMissing  = "Deactivate Ana Ruiz (101): no longer on the list"
	newLastName   = "Edit Ana Berg (101): last_name Ruiz -> Berg"
	changeAddress = "on the list, but ana@ in Avara"
)

func TestWhoIsWho_onePerson(t *testing.T) {
	ana := func(changes ...func(*Account)) accounts { return accounts{user("Ana Ruiz ana@", changes...)} }
	known := as("101", Current)
	runExamples(t, map[string]example{
		"address and name, never seen":  {list: rows{row("101 Ana Ruiz ana@", left)}, avara: ana(), changes: texts{"Deactivate Ana Ruiz (101): left"}},
		"address and name, another ID":  {list: rows{row("7 Ana Ruiz ana@")}, avara: ana(known)},
		"address and name, without IDs": {list: rows{row("- Ana Ruiz ana@", left)}, avara: ana(), changes: texts{"Deactivate Ana Ruiz (ana@): left"}},
		"any case and accents": {
			list: rows{row("101 Ána RUIZ ana@")}, avara: accounts{user("Ana Ruiz ANA@")},
			changes: texts{"Edit Ána RUIZ (101): first_name Ana -> Ána, last_name Ruiz -> RUIZ"},
		},
		"the remembered name, after an edit in the dashboard": {
			list: rows{row("7 Ana Berg ana@")}, avara: ana(as("101 Ana Berg ana@", Current)), changes: texts{"Edit Ana Berg (7): last_name Ruiz -> Berg"},
		},
		"the remembered address": {list: rows{row("7 Ana Ruiz new@")}, avara: ana(as("101 Ana Ruiz new@", Current)), attention: texts{changeAddress}},
		"adopt": {
			list: rows{row("101 Bo Lind ana@")}, avara: ana(), policy: Policy{Adopt: Set{"ana@": true}},
			changes: texts{"Edit Bo Lind (101): first_name Ana -> Bo, last_name Ruiz -> Lind"},
		},
		"adopt settles a doubt": {
			list: rows{row("101 Ana Ruiz new@", left)}, avara: ana(), policy: Policy{Adopt: Set{"ana@": true}}, changes: texts{"Deactivate Ana Ruiz (101): left"},
		},
		"ID and address":           {list: rows{row("101 Anna Berg ana@")}, avara: ana(known), changes: texts{"Edit Anna Berg (101): first_name Ana -> Anna, last_name Ruiz -> Berg"}},
		"ID and first name":        {list: rows{row("101 Ana Berg berg@")}, avara: ana(known), changes: texts{newLastName}, attention: texts{changeAddress}},
		"an ID without its zeros":  {list: rows{row("101 Ana Berg ana@")}, avara: ana(as("00101", Current)), changes: texts{newLastName}},
		"a rehire's old row":       {list: rows{row("101 Ana Ruiz ana@", left), row("7 Ana Ruiz ana@")}, avara: ana(known)},
		"an old row and last name": {list: rows{row("101 Ana Ruiz ana@", left), row("101 Ana Berg ana@")}, avara: ana(known), changes: texts{newLastName}},
		"invited again by hand, and then missing": {
			list: rows{row("7 Bo Lind bo@", left)}, avara: accounts{account(directory.Revoked, "Ana Ruiz ana@", known), user("Ana Ruiz ana@")}, changes: texts{anaIsMissing},
		},
	})
}

func TestWhoIsWho_inDoubt(t *testing.T) {
	const doubt = "may or may not be Avara's Ana Ruiz (ana@)"
	known := as("101", Current)
	runExamples(t, map[string]example{
		"ID and last name": {list: rows{row("101 Bo Ruiz bo@")}, avara: accounts{user("Ana Ruiz ana@", known)}, attention: texts{"Bo Ruiz (101) at bo@ " + doubt}},
		"ID and last name of a leaver": {
			list: rows{row("101 Bo Ruiz bo@")}, avara: accounts{account(directory.Deactivated, "Ana Ruiz ana@", as("101", Left))}, attention: texts{doubt},
		},
		"only the name":              {list: rows{row("7 Ana Ruiz new@")}, avara: accounts{user("Ana Ruiz ana@", known)}, attention: texts{doubt}},
		"only the name, of a leaver": {list: rows{row("7 Ana Ruiz -", left)}, avara: accounts{user("Ana Ruiz ana@")}, attention: texts{"whose access should end, " + doubt}},
		"only the name, of two rows": {list: rows{row("7 Ana Ruiz a@"), row("8 Ana Ruiz b@")}, avara: accounts{user("Ana Ruiz ana@")}, attention: texts{doubt, doubt}},
		"a new last name, without IDs": {
			list: rows{row("- Ana Berg ana@")}, avara: accounts{user("Ana Ruiz ana@", as("-", Current))}, attention: texts{doubt},
		},
		"a leaver's ID and first name, beside their own account": {
			list: rows{row("101 Ana Berg berg@")}, avara: accounts{user("Ana Ruiz ana@", known), user("Ana Berg berg@")}, attention: texts{doubt},
		},
		"a held row that has lost its name and ID": {
			list: rows{row("- - - ana@", badTitle)}, avara: accounts{user("Ana Ruiz ana@", known)}, attention: texts{"the access of Ana Ruiz (ana@)"},
		},
		"a held row that has lost everything": {
			list: rows{row("- - - -", badTitle)}, avara: accounts{user("Ana Ruiz ana@", known)}, attention: texts{"the access of Ana Ruiz (ana@)"},
		},
	})
}

func TestWhoIsWho_twoPeople(t *testing.T) {
	const taken, inviteBoAtAna = "Bo Lind (7) is held: ana@ leads to an account in the name of Ana Ruiz", "Invite Bo Lind (7) at ana@, as Scribe"
	known, bo := as("101", Current), rows{row("7 Bo Lind ana@")}
	runExamples(t, map[string]example{
		"only the name, without access": {
			list: rows{row("7 Ana Ruiz new@")}, avara: accounts{account(directory.Deactivated, "Ana Ruiz ana@")}, changes: texts{"Invite Ana Ruiz (7) at new@, as Scribe"},
		},
		"only the name, of someone who has their own account": {
			list: rows{row("7 Ana Ruiz other@")}, avara: accounts{user("Ana Ruiz ana@", known), user("Ana Ruiz other@")}, changes: texts{anaIsMissing},
		},
		"only the address of a stranger":   {list: bo, avara: accounts{user("Ana Ruiz ana@")}, attention: texts{taken}},
		"only the address of a leaver":     {list: bo, avara: accounts{user("Ana Ruiz ana@", known)}, changes: texts{anaIsMissing}, attention: texts{taken}},
		"only the address, deactivated":    {list: bo, avara: accounts{account(directory.Deactivated, "Ana Ruiz ana@")}, attention: texts{taken}},
		"only the address, pending":        {list: bo, avara: accounts{account(directory.Sent, "Ana Ruiz ana@")}, attention: texts{taken}},
		"only the address, lapsed":         {list: bo, avara: accounts{account(directory.Expired, "Ana Ruiz ana@", known)}, changes: texts{inviteBoAtAna}},
		"only the address, revoked by now": {list: bo, avara: accounts{account(directory.Sent, "Ana Ruiz ana@", known)}, changes: texts{anaIsMissing, inviteBoAtAna}},
		"only a user's former address": {
			list: bo, avara: accounts{account(directory.Deactivated, "Ana Ruiz new@", func(a *Account) { a.InvitedEmail = "ana@" })}, attention: texts{taken},
		},
		"only the ID": {list: rows{row("101 Bo Lind bo@")}, avara: accounts{user("Ana Ruiz ana@", known)}, changes: texts{anaIsMissing, inviteBo}},
		"a leaver's row comes before their ID and first name": {
			list: rows{row("101 Ana Berg berg@"), row("101 Ana Ruiz ana@", left)}, avara: accounts{user("Ana Ruiz ana@", known)},
			changes: texts{"Deactivate Ana Ruiz (101): left", "Invite Ana Berg (101) at berg@, as Scribe"},
		},
		"swapped IDs": {
			list: rows{row("7 Ana Ruiz ana@"), row("101 Ana Berg berg@")}, avara: accounts{user("Ana Ruiz ana@", known), user("Ana Berg berg@", as("7", Current))},
		},
	})
}

// Ana's email address once slipped into Bo's row. He has left since, and a renumbering gives her his ID.
func TestALeaversIDDoesNotGiveAColleagueTheirAccount(t *testing.T) {
	ana := rows{row("101 Ana Ruiz ana@")}
	declined := account(directory.Rejected, "Ana Ruiz ana@", as("7", Current))
	bo := as("101 Bo Lind ana@", Left)
	runExamples(t, map[string]example{
		"his revoked invitation": {
			list: ana, avara: accounts{declined, account(directory.Revoked, "Bo Lind ana@", bo)}, exceptions: texts{"Ana Ruiz (101) is current, but declined"},
		},
		"his deactivated user": {
			list: ana, avara: accounts{declined, account(directory.Deactivated, "Bo Lind bo@", bo)}, exceptions: texts{"Ana Ruiz (101) is current, but declined"},
		},
		"his user, on the day that he leaves": {
			list: ana, avara: accounts{user("Ana Ruiz ana@", as("7", Current)), user("Bo Lind bo@", as("101 Bo Lind ana@", Current))},
			changes: texts{"Deactivate Bo Lind (101): no longer on the list"},
		},
		"but a new name keeps all of her own": {
			list:    rows{row("101 Anna Berg ana@")},
			avara:   accounts{user("Anna Berg ana@", as("101 Ana Ruiz ana@", Current)), account(directory.Sent, "Ana Ruiz ana@", as("101", Current))},
			changes: texts{"Edit Anna Berg (101): first_name Ana -> Anna, last_name Ruiz -> Berg"},
		},
	})
}

func TestADoubtNamesOnlyAColleagueWhoKeepsTheEmailAddress(t *testing.T) {
	ana := user("Ana Ruiz old@")
	bo := account(directory.Sent, "Bo Lind ana@", as("7", Current))
	runExamples(t, map[string]example{
		"his user stays there": {
			list: rows{row("101 Ana Ruiz ana@"), row("7 Bo Lind bo@")}, avara: accounts{ana, user("Bo Lind ana@", as("7", Current))},
			attention: texts{"but has the email address of Bo Lind", "on the list, but ana@ in Avara"},
		},
		"his invitation moves away": {
			list: rows{row("101 Ana Ruiz ana@"), row("7 Bo Lind bo@")}, avara: accounts{ana, bo},
			changes:   texts{"Invite Bo Lind (7) at bo@, as Scribe", "Revoke the invitation of Bo Lind (7) at ana@: their email address is now bo@"},
			attention: texts{"may or may not be Avara's Ana Ruiz (old@)"},
		},
	})
}

func TestAdoptWorksOnce(t *testing.T) {
	policy := Policy{Adopt: Set{"ana@": true}}
	first := Reconcile(rows{row("101 Anna Ruiz ana@")}, accounts{user("Ana Ruiz ana@")}, policy)
	runExamples(t, map[string]example{"the next holder of the address": {
		list: rows{row("7 Bo Lind ana@")}, avara: first.Accounts, policy: policy,
		changes: texts{"Deactivate Anna Ruiz (101): no longer on the list"}, attention: texts{"Bo Lind (7) is held"},
	}})

	forgotten := Reconcile(rows{row("101 Anna Ruiz ana@")}, first.Accounts, Policy{})
	if again := Reconcile(rows{row("7 Bo Lind ana@")}, forgotten.Accounts, policy); len(again.Changes) != 1 || again.Changes[0].Action != Edit {
		t.Errorf("after it was taken out and put back, adopt gives %q", sentences(again))
	}
}
