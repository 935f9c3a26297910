package staff

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// A dismissal or an override stays with its person.

const (
	hireAtP0 = "50," + p0 + ",Nora,Newman,Scribe\n"
	moved    = "moved@clinic.example"
)

func (c *clinic) changeAddress(from, to string) {
	c.check(c.Edit(sandbox.Viewer, from, fmt.Sprintf(`{"email": %q}`, to)))
}

func TestDismissalDoesNotPassToAHire(t *testing.T) {
	onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(c *clinic) {
		c.settleUsers(2)
		c.dismiss(p0)
		c.expectChanges(people(0, 2), "Deactivate Sam0")
		c.changeAddress(p0, moved)
		rows := strings.Replace(people(0, 2), p0, moved, 1) + hireAtP0
		for range 2 {
			c.expectChanges(rows)
			c.expectReport(red, "Nora Newman (50) is held", "is in dismissed, for Sam0 Sample (0)", "really is "+moved+" now, change that entry's key to it")
		}
		c.dismiss(moved)
		c.apply(rows)
		c.expectAccess(moved, false)
	})
}

func TestOverrideDoesNotPassToAHire(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.policy.Overrides = []reconcile.Override{studies(p0, "")}
		c.policy.StudyManagers = reconcile.Set{}
		c.settleUsers(2)
		c.changeAddress(p0, moved)
		c.expectChanges(strings.Replace(people(0, 2), p0, moved, 1) + hireAtP0)
		c.expectReport(red, "Nora Newman (50) is held")
	})
}

func TestOverrideOfAHireWhoNeverStarts(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header = "ID,Email,First name,Last name,Role,Start date"
		c.policy.Overrides = []reconcile.Override{{
			Key: p0, Profile: profile.Profile{FirstName: "Sammy", CanManageStudies: true}, Fields: []string{"first_name", "can_manage_studies"},
		}}
		others := booked("", 1, 2)
		c.expectChanges(booked("2000-06-01", 0, 1)+others, "Invite Sam1")
		rows := strings.Replace(hireAtP0, "\n", ",\n", 1) + others
		c.expectChanges(rows)
		c.expectReport(red, "Nora Newman (50) is held", "is in overrides, for Sam0 Sample (0)")

		c.policy.Overrides = nil
		c.expectChanges(rows, "Invite Nora Newman (50) at "+p0+", as Scribe")
		if got := c.Person(sandbox.Viewer, p0).Profile; got.Flag("canManageStudies") || got.Text("firstName") != "Nora" {
			t.Errorf("the hire has %s", got)
		}
	})
}

func TestNamesakeOfSomeoneDismissed(t *testing.T) {
	const locum = "sam@locums.example"
	asLocum := "7," + locum + ",Sam0,Sample,Scribe,,\n"
	withUsers(t, 2, func(c *clinic) {
		c.dismiss(p0)
		c.locums(asLocum)
		c.expectChanges(active(0, 2), "Deactivate Sam0 Sample (0)")
		c.expectReport(green, "Sam0 Sample (7, locums) is current, but gets no access, as they have the name of Sam0 Sample (0)")

		// An ID on the same list tells two people apart, and so does a key of their own.
		rows := active(0, 2) + "9,other@clinic.example,Sam0,Sample,Scribe,Active,\n"
		c.expectChanges(rows, "Invite Sam0 Sample (9)")
		c.policy.Overrides = []reconcile.Override{{Key: locum, Reason: "Another person"}}
		c.expectChanges(rows, "Invite Sam0 Sample (7, locums)")
		c.expectReport(green, "Their own entry in overrides says that they are someone else")

		c.policy.Overrides = nil
		c.expectChanges(rows)
		c.expectReport(red, "Sam0 Sample ("+locum+") has access, and the name of Sam0 Sample (0), who is dismissed")
		c.save("locums.csv", "Please sign in")
		c.expectChanges(rows)
		c.expectReport(stopped, "If they are one person, add "+locum+" to dismissed too")
		c.dismiss(p0, locum)
		c.expectChanges(rows, "Deactivate Sam0 Sample (7, locums)")
	})
}

func TestDismissalComesBeforeEverythingElse(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.addByHand(5, 6, sandbox.Accept)
		c.policy.Exempt = reconcile.Set{p0: true, emailOf(5): true}
		c.policy.Overrides = []reconcile.Override{{Key: emailOf(1), Include: true}}
		c.apply(active(0, 2))
		c.dismiss(p0, emailOf(1), emailOf(5))
		c.expectChanges(active(0, 2), "Deactivate Sam0", "Deactivate Sam1", "Deactivate Sam5")
		c.expectReport(green, "Sam0 Sample (0) is dismissed (Gross misconduct).\n", "(p5@clinic.example) is dismissed (Gross misconduct). No list has them as current")

		c.happen(0, 1, sandbox.Reactivate)
		c.expectChanges(active(0, 2), "Deactivate Sam0")
		c.dismiss()
		c.policy.Exempt = nil
		c.expectChanges(active(0, 2), "Reactivate Sam0", "Reactivate Sam1")
	})
}

func TestDismissalThatFitsNobodyInEitherProduct(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.check(c.Add(sandbox.AutoScribe, "scribe@clinic.example", `{"firstName": "Only", "lastName": "There"}`, sandbox.Accept))
		c.dismiss("scribe@clinic.example", "typo@clinic.example")
		if attention := c.plan(active(0, 2)).Attention; len(attention) != 1 || !strings.HasPrefix(attention[0], "typo@clinic.example is in dismissed, but no row") {
			t.Errorf("attention is %q", attention)
		}

		// Under another email address in this product, only their name gives them away.
		c.check(c.Add(sandbox.AutoScribe, "home@mail.example", `{"firstName": "Sam0", "lastName": "Sample"}`, sandbox.Accept))
		c.dismiss("home@mail.example")
		c.apply(active(0, 2))
		c.expectReport(red, "add "+p0+" to dismissed too")
	})
}

func TestExemptLeaverNeedsAttention(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.policy.Exempt = reconcile.Set{p0: true}
		c.expectChanges(withStanding("Terminated", "Active"))
		c.expectReport(red, "is exempt, and keeps their access although status is Terminated")
	})
}

func TestExemptIsAdvisedOnlyWithoutARow(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.happen(0, 1, sandbox.Deactivate)
		c.addByHand(7, 8)
		c.locums(booked("2000-06-01,", 7, 8))
		attention := c.plan(active(0, 2)).Attention
		if len(attention) != 2 || strings.Contains(fmt.Sprint(attention), "exempt") {
			t.Errorf("attention is %q", attention)
		}
	})
}

// withDan is a clinic of some users, and of Dan, who has an account only in the other product.
func withDan(t *testing.T, users int, test func(c *clinic, dan, dansRow string)) {
	withUsers(t, users, func(c *clinic) {
		const dan = "dan@clinic.example"
		c.options.Except = map[string][]string{"Role": {"Other"}}
		c.check(c.Add(sandbox.AutoScribe, dan, `{"firstName": "Dan", "lastName": "Evans"}`, sandbox.Accept))
		test(c, dan, "99,"+dan+",Dan,Evans,Other,Active,\n")
	})
}

func TestFilledDownEmailAddressDismissesNobodyElse(t *testing.T) {
	withDan(t, 30, func(c *clinic, dan, dansRow string) {
		filledDown := regexp.MustCompile(`p\d+@clinic.example`).ReplaceAllString(active(0, 30), dan)
		c.dismiss(dan)
		c.expectChanges(dansRow + filledDown)

		c.dismiss("unknown@clinic.example")
		c.expectChanges(strings.ReplaceAll(filledDown, dan, "unknown@clinic.example"))
		c.expectReport(red, "the list does not show whose email address that is")
	})
}

func TestSlippedEmailAddressPassesNoKeyOn(t *testing.T) {
	withDan(t, 2, func(c *clinic, dan, dansRow string) {
		right := dansRow + active(0, 2)
		slipped := strings.NewReplacer(dan, p0, p0, dan).Replace(right)
		c.apply(slipped)
		c.dismiss(dan)
		c.expectChanges(slipped)
		c.expectChanges(right)
		c.expectReport(green, "Dan Evans (99) is dismissed")

		c.dismiss()
		c.apply(slipped)
		c.policy.Overrides = []reconcile.Override{studies(dan, "")}
		c.expectChanges(slipped)
		c.expectChanges(right)
	})
}

func TestDismissalPassesOverTheFormerHolderOfAnEmailAddress(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.apply(withStanding("Terminated", "Active"))
		c.check(c.Add(sandbox.Viewer, moved, `{"firstName": "Nora", "lastName": "Newman"}`, sandbox.Accept))
		c.policy.Overrides = []reconcile.Override{{Key: p0, Account: moved}}
		rows := active(1, 2) + "50," + p0 + ",Nora,Newman,Scribe,Active,\n"
		c.apply(rows)
		c.dismiss(p0)
		c.expectChanges(rows, "Deactivate Nora Newman (50): dismissed")
	})
}

func TestAccountInOverridesBeforeItsRow(t *testing.T) {
	withUsers(t, 1, func(c *clinic) {
		c.check(c.Add(sandbox.Viewer, moved, `{"firstName": "Sammy", "lastName": "Sample", "clinicRole": "Scribe"}`, sandbox.Accept))
		c.policy.Overrides = []reconcile.Override{{Key: emailOf(1), Account: moved}}
		c.apply(active(0, 1))
		c.expectChanges(active(0, 2), "Edit Sam1 Sample (1): first_name Sammy -> Sam1")
		c.expectReport(green)
	})
}

func TestLineIsNeededWhileAnyRowCouldLetThemIn(t *testing.T) {
	withUsers(t, 4, func(c *clinic) {
		c.dismiss(p0)
		left := withStatus("Terminated", 0, 1) + active(1, 4)
		for _, tc := range []struct{ main, locums string }{
			{left, booked("2000-06-01,", 0, 1)},
			{left, strings.Replace(booked("2000-06-01,", 0, 1), p0, moved, 1)},
			{strings.Replace(active(0, 4), "Sample,", "Sample,Jr,", 1), ""},
			{left, ""},
		} {
			c.locums(tc.locums)
			c.apply(tc.main)
			if canGo := strings.Contains(c.Report, "no longer needs that line"); canGo != (tc.main == left && tc.locums == "") {
				t.Errorf("with %q, the report is:\n%s", tc, c.Report)
			}
		}
	})
}

func TestNewKeyIsForWhoeverHasTheEmailAddressNow(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		rows := strings.Replace(people(0, 1), p0, moved, 1)
		c.apply(people(0, 1))
		c.apply(rows)
		c.dismiss(p0)
		c.expectChanges(rows + hireAtP0)
		c.expectReport(green, "Nora Newman (50) is dismissed")
	})
}
