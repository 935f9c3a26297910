package lifecycle

import (
	"errors"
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
		plain, adopting Action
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
		for adopt, want := range map[bool]Action{false: tc.plain, true: tc.adopting} {
			got := decideCreate(tc.found, Request{Email: ada, Adopt: adopt}, false)
			if got.Action != want || (got.Reason != nil) != (want == Refuse) {
				t.Errorf("%s, adopt %t: got %+v, want %s", name, adopt, got, want)
			}
		}
	}

	for adopt, want := range map[bool]Action{false: Refuse, true: TryReactivate} {
		if got := decideCreate(found(directory.Accepted), Request{Email: ada, Adopt: adopt}, true); got.Action != want {
			t.Errorf("a user, where the deactivated are hidden, adopt %t: got %+v, want %s", adopt, got, want)
		}
	}
}

func TestDecideChangeAndRemoval(t *testing.T) {
	type actions struct{ edit, reactivate, destroy, destroyKeepingUser Action }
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

func TestCheckHandover(t *testing.T) {
	nobody, newer := directory.Person{Status: directory.Uninvited}, directory.Person{Status: directory.Sent, UserID: "newer"}
	owner := directory.Person{Status: directory.Accepted, Profile: profile.Profile{Level: profile.Owner}}
	req := Request{ReinviteWhen: []directory.Status{directory.Expired}}
	for name, tc := range map[string]struct {
		person, found directory.Person
		removal       Removal
		want          error
	}{
		"a user":           {directory.Person{Status: directory.Accepted}, nobody, Removal{}, nil},
		"the owner":        {owner, nobody, Removal{}, ErrHandoverOfOwner},
		"the owner, kept":  {owner, nobody, Removal{KeepUser: true}, nil},
		"pending":          {directory.Person{Status: directory.Sent}, nobody, Removal{}, ErrHandoverOfPending},
		"in reinvite_when": {directory.Person{Status: directory.Expired}, nobody, Removal{}, nil},
		"locked out":       {directory.Person{Status: directory.Deactivated}, nobody, Removal{}, ErrHandoverOfLapsed},
		"invited again":    {directory.Person{Status: directory.Deactivated}, newer, Removal{}, nil},
	} {
		if got := CheckHandover(tc.person, tc.removal, req, tc.found); !errors.Is(got, tc.want) {
			t.Errorf("%s: got %v, want %v", name, got, tc.want)
		}
	}
}

func TestDecideSuspension(t *testing.T) {
	type actions struct{ update, create, adoptingCreate Action }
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
			decideCreate(found, Request{Suspended: true}, false).Action,
			decideCreate(found, Request{Suspended: true, Adopt: true}, false).Action,
		}
		if got != want {
			t.Errorf("%s: got %+v, want %+v", status, got, want)
		}
	}
}
