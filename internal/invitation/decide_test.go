package invitation

import (
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

func TestDecideCreate(t *testing.T) {
	const ada = "ada@clinic.example"
	found := func(status directory.Status) directory.Person {
		return directory.Person{Status: status, Memo: directory.Memo{Email: "Ada@Clinic.Example"}}
	}
	owner, movedAway := found(directory.Accepted), found(directory.Accepted)
	unreadable := found(directory.Accepted)
	unreadable.Unreadable = []string{"level"}
	owner.Profile.Level, movedAway.Email = profile.Owner, "private@home.example"

	for name, tc := range map[string]struct {
		found           directory.Person
		plain, adopting Step
	}{
		"nobody":          {found(directory.Uninvited), Invite, Invite},
		"expired":         {found(directory.Expired), Invite, Invite},
		"revoked":         {found(directory.Revoked), Invite, Invite},
		"rejected":        {found(directory.Rejected), Invite, Invite},
		"deactivated":     {found(directory.Deactivated), Reactivate, Reactivate},
		"pending":         {found(directory.Sent), Refuse, Adopt},
		"a new status":    {found("bounced"), Refuse, Adopt},
		"a user":          {found(directory.Accepted), TryReactivate, TryReactivate},
		"the owner":       {owner, Refuse, Adopt},
		"changed address": {movedAway, Refuse, Refuse},
		"unreadable":      {unreadable, Refuse, Refuse},
	} {
		for adopt, want := range map[bool]Step{false: tc.plain, true: tc.adopting} {
			got := decideCreate(tc.found, Request{Email: ada, Adopt: adopt}, false)
			if got.Step != want || (got.Reason != nil) != (want == Refuse) {
				t.Errorf("%s, adopt %t: got %+v, want %s", name, adopt, got, want)
			}
		}
	}

	for adopt, want := range map[bool]Step{false: Refuse, true: TryReactivate} {
		if got := decideCreate(found(directory.Accepted), Request{Email: ada, Adopt: adopt}, true); got.Step != want {
			t.Errorf("a user, where the deactivated are hidden, adopt %t: got %+v, want %s", adopt, got, want)
		}
	}
}

func TestDecideChangeAndRemoval(t *testing.T) {
	type actions struct{ edit, reactivate, destroy, destroyKeepingUser Step }
	for status, want := range map[directory.Status]actions{
		directory.Sent:        {Edit, Edit, Revoke, Revoke},
		"bounced":             {Edit, Edit, Revoke, Revoke},
		directory.Accepted:    {Edit, TryReactivate, Deactivate, Nothing},
		directory.Expired:     {Nothing, Nothing, Revoke, Revoke},
		directory.Revoked:     {Nothing, Nothing, Nothing, Nothing},
		directory.Rejected:    {Nothing, Nothing, Nothing, Nothing},
		directory.Deactivated: {Nothing, Reactivate, Nothing, Nothing},
		directory.Uninvited:   {Nothing, Nothing, Nothing, Nothing},
	} {
		got := actions{
			decideChange(status, Change{}), decideChange(status, Change{Reactivate: true}),
			decideRemoval(status, Removal{}), decideRemoval(status, Removal{KeepUser: true}),
		}
		if got != want {
			t.Errorf("%s: got %+v, want %+v", status, got, want)
		}
	}
}

func TestCanHandOver(t *testing.T) {
	const ada = "ada@clinic.example"
	with := func(status directory.Status) directory.Person {
		return directory.Person{Status: status, UserID: "usr", Profile: radiologist, Memo: directory.Memo{Email: ada, Name: radiologist.Name()}}
	}
	owner, newer := with(directory.Accepted), with(directory.Sent)
	owner.Profile.Level, newer.UserID = profile.Owner, "newer"
	nobody := directory.Person{Status: directory.Uninvited}

	for name, tc := range map[string]struct {
		person, found     directory.Person
		suspended         bool
		withID, withoutID bool
	}{
		"a user":                      {with(directory.Accepted), with(directory.Accepted), false, true, true},
		"a user who is not found":     {with(directory.Accepted), nobody, false, false, false},
		"the owner":                   {owner, owner, false, true, false},
		"pending":                     {with(directory.Sent), with(directory.Sent), false, true, false},
		"in reinvite_when":            {with(directory.Expired), with(directory.Expired), false, true, true},
		"outside reinvite_when":       {with(directory.Revoked), with(directory.Revoked), false, false, false},
		"declined":                    {with(directory.Rejected), with(directory.Rejected), false, true, false},
		"locked out":                  {with(directory.Deactivated), with(directory.Deactivated), false, false, false},
		"invited again":               {with(directory.Deactivated), newer, false, true, true},
		"suspended":                   {with(directory.Deactivated), with(directory.Deactivated), true, true, true},
		"suspended, and not found":    {with(directory.Deactivated), nobody, true, false, false},
		"suspended, and looks active": {with(directory.Deactivated), with(directory.Accepted), true, false, false},
	} {
		for id, want := range map[string]bool{"7": tc.withID, "": tc.withoutID} {
			req := Request{Email: ada, EmployeeID: id, Profile: radiologist, Suspended: tc.suspended, ReinviteWhen: []directory.Status{directory.Expired}}
			preview := Preview{decideCreate(tc.found, req, true), tc.found}
			if got := CanHandOver(tc.person, Removal{Suspended: tc.suspended}, req, preview); got != want {
				t.Errorf("%s, employee ID %q: got %t", name, id, got)
			}
		}
	}
}

func TestDecideSuspension(t *testing.T) {
	type actions struct{ update, create, adoptingCreate Step }
	for status, want := range map[directory.Status]actions{
		directory.Sent:        {Suspend, Refuse, Suspend},
		directory.Accepted:    {Suspend, Refuse, Suspend},
		directory.Expired:     {Nothing, Nothing, Nothing},
		directory.Rejected:    {Nothing, Nothing, Nothing},
		directory.Deactivated: {Nothing, Track, Track},
		directory.Uninvited:   {Nothing, Nothing, Nothing},
	} {
		found := directory.Person{Status: status}
		got := actions{
			decideChange(status, Change{Suspend: true}),
			decideCreate(found, Request{Suspended: true}, false).Step,
			decideCreate(found, Request{Suspended: true, Adopt: true}, false).Step,
		}
		if got != want {
			t.Errorf("%s: got %+v, want %+v", status, got, want)
		}
	}
}
