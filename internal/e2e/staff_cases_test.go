package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	ana = "ana@clinic.example"
	bo  = "bo@clinic.example"
)

func TestAccStaff_example(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, staffExample...)
	w.addByHand("Dan", "Evans", "dan.evans", accepted...)
	w.expect(w.applies(harness.Deactivate, harness.Invite, harness.Invite, harness.Invite), "Remember 1 person on the list whom Avara already has")
	got := w.Sandbox.Person(sandbox.Viewer, amara).Profile
	if got.Text("level") != "admin" || !got.Flag("canManageStudies") || !got.Flag("hasDashboardAccess") {
		t.Errorf("Amara is %s", got)
	}

	w.happen(ben, sandbox.Accept)
	w.happen(chloe, sandbox.Accept)
	w.run("plan -detailed-exitcode")
	export := strings.NewReplacer("Leave,RN", "Active,Nurse Manager", chloe+",Active", chloe+",Terminated").Replace(w.read(staffExample[1]))
	w.check(w.Write("staff.csv", export+"131,=Quist,Nora,nora@clinic.example,Active,Radiologist,Secret Ward\n"))
	w.expect(w.applies(harness.Deactivate, harness.Invite, harness.PatchUser+`{"clinicRole":"Nurse Manager"}`), `~ changes = [ `+
		`+ "Deactivate Chloé Martin (103): status is Terminated", `+
		`+ "Edit Ben Okafor (102): clinic_role Registered Nurse -> Nurse Manager", `+
		`+ "Invite Nora =Quist (131) at nora@clinic.example, as Radiologist, can_manage_studies true", ]`)

	w.applies()
	w.expect(w.run("output -raw report"), "Nothing needs attention in Viewer. The job last changed Avara at 20", "- Deactivate Chloé Martin")
	log := w.staffState().Log
	if strings.Count(log, "\n") != 8 || !regexp.MustCompile(`\n20\S+Z,103,Chloé Martin,`+chloe+`,deactivate,status is Terminated\n`).MatchString(log) {
		t.Errorf("the log is:\n%s", log)
	}
	if strings.Contains(w.read(filepath.Join(w.Dir, "terraform.tfstate")), "Secret Ward") {
		t.Error("an unused column is in state")
	}
}

func TestAccStaff_changedIDs(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{})
	w.list(numbered("005%[1]d Sam%[1]d Sample p%[1]d Active", 30)...)
	w.applies(slices.Repeat([]string{harness.Invite}, 30)...)
	w.list(numbered("5%[1]d Sam%[1]d Sample p%[1]d Active", 30)...)
	w.expect(w.applies(), `~ changes = [ + "Update what the job remembers of 30 people. This changes nothing in Avara", ]`)

	// One row is typed over with a new hire.
	w.happen("p10@clinic.example", sandbox.Accept)
	w.list(append(numbered("5%[1]d Sam%[1]d Sample p%[1]d Active", 30)[1:], "510 Bo Lind bo Active")...)
	w.applies(harness.Deactivate, harness.Invite)
	if old := w.Sandbox.Person(sandbox.Viewer, "p10@clinic.example"); old.HasAccess() || old.Profile.Text("firstName") != "Sam10" {
		t.Errorf("the former holder of the ID is %+v", old)
	}
}

func TestAccStaff_dashboardAndLostState(t *testing.T) {
	for i, reading := range harness.EveryReading {
		t.Run(string(rune('0'+i)), func(t *testing.T) {
			w := newStaffWorkspace(t, reading)
			w.addByHand("Ana", "Ruiz", "ana")
			w.list("3 Bo Lind bo Active", "4 Cy Park cy Active")
			w.applies(harness.Invite, harness.Invite)
			w.expectAttention("Ana Ruiz (" + ana + ") has access, but is not on the list")

			w.happen(bo, sandbox.Revoke)
			w.addByHand("Bo", "Lind", "bo", sandbox.Accept, sandbox.SignIn)
			w.happen("cy@clinic.example", sandbox.Accept, sandbox.SignIn)
			w.list("2 Ana Ruiz ana Active", "3 Bo Lind bo Active", "4 Cy Park cy Active")
			w.applies()
			w.expectAttention()

			w.check(os.Remove(filepath.Join(w.Dir, "terraform.tfstate")))
			w.list("2 Ana Ruiz ana Active", "3 Bo Lind bo Active", "4 Cy Park cy Terminated")
			w.applies(harness.Deactivate)

			w.list("4 Cy Novak cy Active")
			w.applies(harness.Revoke, harness.Deactivate, harness.Reactivate, harness.PatchUser+`{"lastName":"Novak"}`)
			w.expectAttention()
			w.expectAccess(2, "amara.diallo cy")
		})
	}
}

func TestAccStaff_bothProducts(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{SharedUser: true, DeactivatedListed: true}, `
resource "avara_staff" "viewer" {
  file = "staff.csv"
}
resource "avara_staff" "autoscribe" {
  file           = "staff.csv"
  product        = "autoscribe"
  report_writers = ["radiologist"]
}`)
	const header = "Email,First name,Last name,Role,NPI\n"
	w.check(w.Write("staff.csv", header+ana+",Ana,Ruiz,Radiologist,1234567893\n"+bo+",Bo,Lind,Radiologist,\n"))
	w.expect(w.applies(slices.Repeat([]string{harness.Invite}, 4)...), "attention in AutoScribe", "needs an NPI")
	for email, hasNPI := range map[string]bool{ana: true, bo: false} {
		if got := w.Sandbox.Person(sandbox.AutoScribe, email); !got.HasAccess() || got.Profile.Flag("canCreateReports") != hasNPI {
			t.Errorf("%s is %+v", email, got)
		}
	}

	w.happen(ana, sandbox.Accept)
	w.check(w.Sandbox.Trigger(sandbox.AutoScribe, ana, sandbox.Accept))
	w.check(w.Write("autoscribe.csv", header+bo+",Bo,Lind,Radiologist,\n"))
	w.check(w.Write("leave_override.tf", `resource "avara_staff" "autoscribe" { file = "autoscribe.csv" }`))
	w.expect(w.run("plan"), "may lock them out of the other: - Ana Ruiz")
	w.check(w.Write("staff.csv", header+bo+",Bo,Lind,Radiologist,\n"))
	w.run("apply -auto-approve -parallelism=1")
	if w.run("plan -detailed-exitcode"); w.Sandbox.Person(sandbox.Viewer, ana).HasAccess() || w.Sandbox.Person(sandbox.AutoScribe, ana).HasAccess() {
		t.Error("Ana still has access")
	}
}

func TestAccStaff_sharedUserLeavesByTheJobInBothRecords(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{SharedUser: true}, `
resource "avara_staff" "both" {
  for_each = toset(["viewer", "autoscribe"])
  product  = each.key
  file     = "staff.csv"
}
output "records" {
  value     = join("", values(avara_staff.both)[*].access_csv)
  sensitive = true
}`)
	const stays = "Email,First name,Last name,Role\n" + bo + ",Bo,Lind,Radiologist\n"
	w.check(w.Write("staff.csv", stays+ana+",Ana,Ruiz,Radiologist\n"))
	w.run("apply -auto-approve")
	w.happen(ana, sandbox.Accept)
	w.check(w.Sandbox.Trigger(sandbox.AutoScribe, ana, sandbox.Accept))
	w.check(w.Write("staff.csv", stays))
	w.run("apply -auto-approve -parallelism=1")
	if records := w.run("output -raw records"); strings.Count(records, "no longer on the list") != 2 {
		t.Errorf("the records are %s", records)
	}
}

func TestAccStaff_datesFollowTheTimeZone(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{}, `resource "avara_staff" "viewer" {
  file    = "staff.csv"
  columns = { end_date = "Last day" }
}`)
	// For the next hour, this day is not over at UTC-12. At UTC+14, it is over already.
	lastDay := time.Now().UTC().Add(-11 * time.Hour).Format(time.DateOnly)
	w.check(w.Write("staff.csv", "Email,First name,Last name,Role,Last day\n"+ana+",Ana,Ruiz,Scribe,"+lastDay+"\n"+bo+",Bo,Lind,Scribe,\n"))
	w.applies(harness.Invite, harness.Invite)
	inZone := func(zone string) {
		w.check(w.Write("zone_override.tf", `resource "avara_staff" "viewer" { time_zone = "`+zone+`" }`))
	}
	inZone("")
	w.refuses("plan", "is not a time zone")
	inZone("Etc/GMT-14")
	w.expect(w.applies(harness.Revoke), "last day was "+lastDay)
}

func TestAccStaff_firstErrorPrintsTheArguments(t *testing.T) {
	exports, err := filepath.Glob("../roster/testdata/*.csv")
	if err != nil || len(exports) == 0 {
		t.Fatalf("no exports: %v", err)
	}
	w := newConfigured(t, sandbox.Readings{})
	for _, export := range exports {
		w.check(w.Write("staff.csv", w.read(export)))
		const resource = "resource \"avara_staff\" \"viewer\" {\n  file = \"staff.csv\"\n"
		w.configure(resource + "}")
		output, err := w.Run(t.Context(), "plan")
		if err != nil {
			printed := regexp.MustCompile(`(?s)same name:\n\n(.*?)\n\n`).FindStringSubmatch(output + "same name:\n\n\n\n")[1]
			w.configure(resource + printed + "\n}")
			output = w.run("plan")
		}
		if !regexp.MustCompile(`"Invite [^"]+, as `).MatchString(output) || strings.Contains(output, "Invite Tom") {
			t.Errorf("%s: %s", export, output)
		}
	}
}
