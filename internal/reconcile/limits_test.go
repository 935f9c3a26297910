package reconcile

import (
	"fmt"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// staffOf returns a list and the users that agree with it.
func staffOf(size int) (list rows, avara accounts) {
	for i := range size {
		list, avara = append(list, row(fmt.Sprintf("%d Sam%[1]d Sample p%[1]d@", i+1))), append(avara, user(fmt.Sprintf("Sam%d Sample p%[1]d@", i+1)))
	}
	return list, after(avara, list)
}

func changing(list rows, count int, change func(*Row)) rows {
	list = append(rows{}, list...)
	for i := range count {
		change(&list[i])
	}
	return list
}

func exceeded(list rows, avara accounts, a Allowance) (limits string) {
	excesses, _ := Reconcile(list, avara, Policy{Product: profile.AutoScribe}).CheckLimits(a, "clinic")
	for _, e := range excesses {
		limits += fmt.Sprintf("%s %d>%d;", e.Limit, len(e.People), e.Most)
	}
	return limits
}

// firstOf returns the fingerprints of a plan's first change.
func firstOf(list rows, avara accounts) Set {
	set := Set{}
	for _, fingerprint := range Reconcile(list, avara, Policy{Product: profile.AutoScribe}).Changes[0].Fingerprints() {
		set[fingerprint] = true
	}
	return set
}

func TestLimits(t *testing.T) {
	list, avara := staffOf(40)
	large, largeAvara := staffOf(300)
	retitled := func(r *Row) { r.Profile.ClinicRole = "Surgeon" }
	newPhone, noDashboard := cell("phone_number", profile.Profile{PhoneNumber: "5550100100"}), cell("has_dashboard_access", profile.Profile{})
	newNPI, withNPIs := cell("npi_number", profile.Profile{NPINumber: "1234567893"}), append(accounts{}, avara...)
	for i := range withNPIs {
		withNPIs[i].Profile.NPINumber = "1987654328"
	}
	studies := cell("can_manage_studies", profile.Profile{CanManageStudies: true})
	strangers := accounts{user("A A a@"), user("B B b@"), user("C C c@"), user("D D d@"), user("E E e@")}
	first, number := Allowance{IsFirstApply: true}, func(n int32) *int32 { return &n }

	for name, tc := range map[string][2]string{
		"5 removals":               {exceeded(list[5:], avara, Allowance{}), ""},
		"6 removals":               {exceeded(list[6:], avara, Allowance{}), "max_removals 6>5;"},
		"a tenth":                  {exceeded(large[31:], largeAvara, Allowance{}), "max_removals 31>30;"},
		"a setting":                {exceeded(list[3:], avara, Allowance{Removals: number(2)}), "max_removals 3>2;"},
		"the dashboard taken away": {exceeded(changing(list, 6, noDashboard), avara, Allowance{}), "max_removals 6>5;"},

		"21 additions":                {exceeded(large[:61], avara, Allowance{}), "max_additions 21>20;"},
		"some left from yesterday":    {exceeded(large[:61], avara, Allowance{Allowed: firstOf(large[:61], avara)}), ""},
		"a short file is corrected":   {exceeded(large, after(largeAvara, large[30:]), Allowance{}), ""},
		"another site's key":          {exceeded(changing(large[:46], 40, filtered), Recall(nil, People(avara)), first), "max_additions 6>0;"},
		"a first apply":               {exceeded(large, avara, first), ""},
		"beside four strangers":       {exceeded(list, strangers[:4], first), ""},
		"with another clinic's key":   {exceeded(list, strangers, first), "max_additions 40>0;"},
		"under a standing limit too":  {exceeded(list, strangers, Allowance{IsFirstApply: true, Additions: number(99)}), "max_additions 40>0;"},
		"but not one for the one run": {exceeded(list, strangers, Allowance{IsFirstApply: true, Additions: number(99), IsForOneRun: true}), ""},

		"one rehire":                  {exceeded(list, after(avara, changing(list, 1, left)), Allowance{}), ""},
		"an old export":               {exceeded(list, after(avara, changing(list, 2, left)), Allowance{}), "the limit on returns 2>1;"},
		"under a standing limit":      {exceeded(list, after(avara, changing(list, 2, left)), Allowance{Additions: number(99)}), "the limit on returns 2>1;"},
		"under AVARA_MAX_ADDITIONS":   {exceeded(list, after(avara, changing(list, 2, left)), Allowance{Additions: number(2), IsForOneRun: true}), ""},
		"a hundredth":                 {exceeded(large, after(largeAvara, changing(large, 3, left)), Allowance{}), "the limit on returns 3>2;"},
		"back from leave":             {exceeded(list, after(avara, changing(list, 5, suspended)), Allowance{}), ""},
		"after a short file":          {exceeded(list, after(avara, list[5:], list[5:]), Allowance{}), ""},
		"after a change since":        {exceeded(list, after(avara, list[4:], list[5:]), Allowance{}), "the limit on returns 4>1;"},
		"leavers whose rows are gone": {exceeded(list, after(avara, changing(list, 2, left), list[2:]), Allowance{}), "the limit on returns 2>1;"},

		"other NPIs":                 {exceeded(changing(list, 11, newNPI), withNPIs, Allowance{}), "the limit on edits 11>10;"},
		"first NPIs":                 {exceeded(changing(list, 11, newNPI), avara, Allowance{}), ""},
		"10 edits":                   {exceeded(changing(list, 10, retitled), avara, Allowance{}), ""},
		"11 edits":                   {exceeded(changing(list, 11, retitled), avara, Allowance{}), "the limit on edits 11>10;"},
		"one is allowed":             {exceeded(changing(list, 11, retitled), avara, Allowance{Allowed: firstOf(changing(list, 1, retitled), avara)}), ""},
		"but not with another field": {exceeded(changing(changing(list, 11, retitled), 1, studies), avara, Allowance{Allowed: firstOf(changing(list, 1, retitled), avara)}), "the limit on edits 11>10;"},
		"in a first apply":           {exceeded(changing(list, 40, retitled), avara, first), ""},
		"new phone numbers":          {exceeded(changing(list, 40, newPhone), avara, Allowance{}), ""},
	} {
		if tc[0] != tc[1] {
			t.Errorf("%s: exceeded %q, want %q", name, tc[0], tc[1])
		}
	}
}

func TestCodeStandsForExactlyTheCountedChanges(t *testing.T) {
	list, avara := staffOf(40)
	code := func(list rows, scope string) string {
		_, code := Reconcile(list, avara, Policy{}).CheckLimits(Allowance{}, scope)
		return code
	}
	want := code(list[6:], "clinic")
	if code(append(rows{row(anaRow)}, list[6:]...), "clinic") != want {
		t.Error("a hire, who is within the limits, changes the code")
	}
	for name, other := range map[string]string{
		"one more": code(list[7:], "clinic"), "as many others": code(list[:34], "clinic"), "another clinic": code(list[6:], "other"),
	} {
		if other == want {
			t.Errorf("the code also fits %s", name)
		}
	}
}

func TestCountsCountPeople(t *testing.T) {
	avara := accounts{
		user("Ana Ruiz ana@"), account(directory.Sent, "Ana Ruiz ana@"),
		account(directory.Expired, "Bo Lind bo@", level(profile.Admin)),
		account(directory.Deactivated, "Cy Park cy@", as("3", Left)),
		account(directory.Sent, "Di Novak di@", as("4", Current)),
		user("Eve Stone eve@"),
	}
	list := rows{row("1 Ana Ruiz ana@", left), row("2 Bo Lind bo@"), row("3 Cy Park cy@"), row("4 Di Novak new@"), row("5 Eve Stone eve@")}
	got := Reconcile(list, avara, Policy{Admins: Set{"bo@": true, "cy@": true, "eve@": true}}).Counts()
	if want := (Counts{Removals: 2, Additions: 2, Returns: 1, Edits: 1, NewAdmins: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
