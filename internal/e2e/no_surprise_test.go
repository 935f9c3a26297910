package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccUpdateSendsOnlyWhatThePlanShowed(t *testing.T) {
	admin := []string{`level = "admin"`, `has_dashboard_access = true`, `lifecycle { ignore_changes = [phone_number] }`}
	w := newConfigured(t, sandbox.Readings{}, invitation("amara", amara, admin...))
	w.run("apply -auto-approve")
	w.happen(amara, sandbox.Accept)

	// The count needs a status that stays known through the edit.
	w.configure(invitation("amara", amara, append(admin, `suffix1 = "MD"`)...),
		`resource "terraform_data" "joined" { count = avara_invitation.amara.status == "accepted" ? 1 : 0 }`)
	w.expect(w.run("plan -out=saved"), "1 to add, 1 to change")
	w.check(w.Sandbox.Edit(sandbox.Viewer, amara, `{"level": "member", "hasDashboardAccess": false, "phoneNumber": "5550100123"}`))
	w.Sandbox.TakeRequests()
	w.run("apply saved")
	if writes := sandbox.Writes(w.Sandbox.TakeRequests()); len(writes) != 1 || writes[0].Body != `{"suffix1":"MD"}` {
		t.Errorf("writes: %v", writes)
	}
	w.expect(w.run("plan"), `level = "member" -> "admin"`)
}

func TestAccPlanSaysWhatEachCreateWillDo(t *testing.T) {
	const dana, eli, fay = "dana@clinic.example", "eli@clinic.example", "fay@clinic.example"
	w := newConfigured(t, sandbox.Readings{},
		invitation("amara", amara), invitation("ben", ben), invitation("chloe", chloe), invitation("new", fay),
		invitation("dana", dana, "adopt_existing = true"), invitation("eli", eli, "adopt_existing = true"))
	w.check(w.Sandbox.Add(sandbox.Viewer, amara, "", deactivated...))
	w.check(w.Sandbox.Add(sandbox.Viewer, ben, "", deactivated...))
	w.check(w.Sandbox.Add(sandbox.Viewer, chloe, ""))
	w.check(w.Sandbox.Add(sandbox.Viewer, dana, `{"level": "admin", "hasDashboardAccess": true}`, accepted...))
	w.check(w.Sandbox.Add(sandbox.Viewer, eli, `{"canManageStudies": true}`, accepted...))

	plan := w.run("plan")
	w.expect(plan, amara+" is a deactivated user", ben+" is a deactivated user",
		`id = "`+w.Sandbox.Person(sandbox.Viewer, chloe).InvitationID+`"`,
		dana+" is already a user", `level: "admin" -> "member" has_dashboard_access: true -> false`,
		eli+" is already a user", "can_manage_studies: true -> false")
	if requests := w.Sandbox.TakeRequests(); len(requests) != 2 || len(sandbox.Writes(requests)) > 0 || strings.Count(plan, "Warning:") != 5 {
		t.Errorf("requests %v\n%s", requests, plan)
	}

	w.Env = append(w.Env, "AVARA_API_KEY=sk_wrong")
	if plan = w.run("plan"); strings.Count(plan, "Warning:") != 1 || strings.Contains(plan, "similar warning") {
		t.Errorf("with a refused key: %s", plan)
	}
	w.expect(plan, "6 to add", "Creates not checked against Avara", "HTTP 401")
}

func TestAccRenameCannotUndoALockOut(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{}, invitation("before", amara))
	w.run("apply -auto-approve")
	w.happen(amara, deactivated...)

	// State still has her as pending, which is what Terraform 1.11 plans the destroy from.
	w.configure(invitation("after", amara))
	w.refuses("apply -auto-approve", amara, "needs a moved block", "from = avara_invitation.OLD_NAME")
	w.configure(invitation("after", amara), "moved {\n from = avara_invitation.before\n to = avara_invitation.after\n}")
	w.expect(w.run("apply -auto-approve"), "0 added, 0 changed, 0 destroyed")
	w.expect(w.run("plan -replace=avara_invitation.after"), "the user is reactivated, with no email")
}

func TestAccCountListShifts(t *testing.T) {
	list := func(emails ...string) string {
		return fmt.Sprintf("locals { emails = [\"%s\"] }\n", strings.Join(emails, `", "`)) +
			invitation("staff", "local.emails[count.index]", "count = length(local.emails)", "adopt_existing = true")
	}
	w := newConfigured(t, sandbox.Readings{}, list(amara, ben, chloe))
	w.run("apply -auto-approve")
	w.expect(w.run("plan -replace=avara_invitation.staff[0]"), "the invitation is revoked, and a new email is sent")

	w.configure(list(ben, chloe))
	w.happen(amara, sandbox.Accept)
	w.happen(ben, sandbox.Accept)
	w.refuses("apply -auto-approve", ben, chloe, "use for_each instead, with a moved block for each person")

	blocks := []string{invitation("staff", "each.key", fmt.Sprintf("for_each = toset([%q, %q])", ben, chloe))}
	for i, email := range []string{amara, ben, chloe} {
		blocks = append(blocks, fmt.Sprintf("moved {\n from = avara_invitation.staff[%d]\n to = avara_invitation.staff[%q]\n}", i, email))
	}
	w.configure(blocks...)
	w.run("apply -auto-approve")
	for email, want := range map[string]bool{amara: false, ben: true, chloe: true} {
		if got := w.Sandbox.Person(sandbox.Viewer, email).HasAccess(); got != want || len(w.Sandbox.Emails()) != 3 {
			t.Errorf("%s has access: %t; emails %v", email, got, w.Sandbox.Emails())
		}
	}
}

func TestAccUnknownAddress(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{}, invitation("amara", amara))
	w.run("apply -auto-approve")
	w.configure(invitation("amara", "terraform_data.hr.output"), `resource "terraform_data" "hr" { input = "`+amara+`" }`)
	w.refuses("apply -auto-approve", amara, "unknown until apply", "-target")

	w.happen(amara, sandbox.Accept)
	w.run("apply -auto-approve")
	if !w.Sandbox.Person(sandbox.Viewer, amara).Active || len(w.Sandbox.Emails()) != 1 {
		t.Errorf("Amara is %+v; emails %v", w.Sandbox.Person(sandbox.Viewer, amara), w.Sandbox.Emails())
	}
}

// The life cycle guide gives this way around prevent_destroy.
func TestAccResendUnderPreventDestroy(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{}, invitation("amara", amara, "lifecycle { prevent_destroy = true }"))
	w.run("apply -auto-approve")
	w.happen(amara, sandbox.Expire)
	w.refuses("apply -auto-approve", "prevent_destroy")
	w.run("state rm avara_invitation.amara")
	w.run("apply -auto-approve")
	if w.Sandbox.Person(sandbox.Viewer, amara).Pending != 1 || len(w.Sandbox.Emails()) != 2 {
		t.Errorf("emails: %v", w.Sandbox.Emails())
	}
}

// Terraform has to keep the state that a failed destroy returns.
func TestAccReplacementThatLosesAReplyIsRepaired(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{DeactivatedListed: true}, invitation("amara", amara))
	w.run("apply -auto-approve")
	w.happen(amara, sandbox.Accept)
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Drop, After: true, Times: 1})
	if _, err := w.Run(t.Context(), "apply", "-auto-approve", "-replace=avara_invitation.amara"); err == nil {
		t.Fatal("the apply succeeded, although Avara never confirmed the deactivation")
	}
	w.expect(w.run("apply -auto-approve"), "A user may be reactivated")
	if !w.Sandbox.Person(sandbox.Viewer, amara).Active {
		t.Error("Amara is still locked out")
	}
}
