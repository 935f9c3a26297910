package e2e

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// Access ends with its reason, and the records say what that is.

func TestAccStaff_overridesEnd(t *testing.T) {
	w, _ := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy di")
	overrides := func(until string) string {
		return strings.ReplaceAll(`overrides = {
  "ana@clinic.example" = { can_manage_studies = true, until = "UNTIL" }
  "bo@clinic.example"  = { has_dashboard_access = false }
  "cy@clinic.example"  = { level = "Admin", until = "UNTIL", reason = "Covers for Amara" }
  "di@clinic.example"  = { blocked = true, until = "UNTIL" }
}`, "UNTIL", until)
	}
	w.arguments(overrides("2999-12-31"))
	w.does("canManageStudies=true ana", "hasDashboardAccess=false bo", "level=admin cy", "closed di")

	w.arguments(overrides("2020-12-01"))
	w.does("canManageStudies=false ana", "level=member cy", "opened di")
	w.expect(w.staffState().Report, "Overrides that have ended", "The entry for ana@clinic.example ended on 2020-12-01.")

	w.arguments()
	w.does("hasDashboardAccess=true bo")
	w.expectGreen()
}

// Terraform used to convert these to the type of a nested attribute.
func TestAccStaff_entriesOfAnyType(t *testing.T) {
	w, _ := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy")
	w.check(w.Write("locums.csv", "Email,First name,Last name,Role,Site,Level\numa@clinic.example,Uma,Rao,Radiologist,7,Admin\n"))
	w.check(w.Write("variables.tf", `
variable "typed" {
  type    = map(object({ blocked = optional(bool), can_manage_studies = optional(bool), reason = optional(string) }))
  default = { "ana@clinic.example" = { can_manage_studies = true } }
}
locals {
  from_csv = { for row in csvdecode("email,blocked\nbo@clinic.example,1\ncy@clinic.example,false\n") : row.email => tomap({ blocked = row.blocked }) }
}`))
	w.arguments(`overrides = merge(var.typed, local.from_csv, { "uma@clinic.example" = { npi_number = 1234567893, include = null, until = yamldecode("2999-03-31") } })`,
		`extra_lists = { locums = { file = "locums.csv", columns = { level = null }, only = { Site = toset([7]) }, except = {}, sheet = null } }`)
	w.does("canManageStudies=true ana", "closed bo", "invited uma")
	w.arguments(`overrides = var.typed`, `extra_lists = tomap({})`)
	w.does("opened bo", "closed uma")
	w.arguments(`overrides = sensitive({})`, `extra_lists = null`)
	w.does("canManageStudies=false ana")
}

func TestAccStaff_logHasNoEmailAddress(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy di")
	log := filepath.Join(w.Dir, "provider.log")
	w.Env = append(w.Env, "TF_LOG_PROVIDER=trace", "TF_LOG_CORE=off", "TF_LOG_PATH="+log)
	w.dismiss("di")
	w.arguments(`overrides = { "ana@clinic.example" = { can_manage_studies = true } }`, `admins = ["cy@clinic.example"]`)
	w.causes(autoApply, "canManageStudies=true ana", "level=admin cy", "closed di")
	w.send(list.plus("zoe"))
	w.arguments(`overrides = { "bo@clinic.example" = { blocked = true } }`, `admins = []`, `exempt = ["vendor@clinic.example"]`)
	w.causes(autoApply, "canManageStudies=false ana", "level=member cy", "closed bo", "invited zoe")

	text := w.read(log)
	w.expect(text, "/v1/viewer/users")
	for line := range strings.Lines(text) {
		if strings.Contains(line, "clinic.example") {
			t.Fatalf("the log has: %s", line)
		}
	}
}

func TestAccStaff_peopleCSV(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy", `people_columns = ["Manager"]`, `admins = ["ana@clinic.example"]`, `except = { Role = ["Other"] }`)
	w.addByHand("Vic", "Vendor", "vendor", accepted...)
	w.refuses(autoApply, `No list has the column "Manager"`)

	w.send(list.plus("di eve flo").with("", "Manager", "=Kim").with("bo", "Status", "Leave").with("eve", "Role", "Other").with("flo", "Start date", "2999-01-04"))
	w.does("level=admin ana", "closed bo", "invited di")
	const want = `employee_id,name,email,list,access,why,level,clinic_role,can_manage_studies,can_create_reports,has_dashboard_access,until,Manager
101,Ana Reyes,ana@clinic.example,,active,"They are current on the main list; admin level from admins, has_dashboard_access with that level.",admin,Scribe,false,false,true,,'=Kim
102,Bo Lind,bo@clinic.example,,none,They should have no access: status is Leave.,,,,,,,
103,Cy Moss,cy@clinic.example,,active,They are current on the main list; has_dashboard_access by default.,member,Scribe,false,false,true,,'=Kim
104,Di Novak,di@clinic.example,,invited,They are current on the main list; has_dashboard_access by default.,member,Scribe,false,false,true,,'=Kim
105,Eve Stone,eve@clinic.example,,none,They should have no access: only or except leaves out their row.,,,,,,,
106,Flo Berg,flo@clinic.example,,none,They should have no access: they start on 2999-01-04.,,,,,,,
,Vic Vendor,vendor@clinic.example,,active,"Vic Vendor (vendor@clinic.example) has access, but is not on the list.",member,Registered Nurse,false,false,false,,
`
	if got := w.staffState().People; got != want {
		t.Errorf("people_csv is:\n%s", got)
	}

	w.happen(at("di"), sandbox.Accept, sandbox.SignIn)
	w.expect(w.does(), "0 added, 0 changed, 0 destroyed")
	if got := w.staffState().People; got != strings.Replace(want, "invited", "active", 1) {
		t.Errorf("after an acceptance, people_csv is:\n%s", got)
	}
}

func TestAccStaff_inviteDaysBefore(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana")
	inDays := func(days int) string { return time.Now().AddDate(0, 0, days).Format(time.DateOnly) }
	w.send(list.plus("bo cy di").with("bo", "Start date", inDays(5)).with("cy di", "Start date", inDays(18)).with("di", "Role", "Juggler"))
	w.does()
	w.expectGreen()
	w.arguments(`invite_days_before = 7`)
	w.does("invited bo")
	w.expectRed(`"Juggler" is not one of Avara's roles`)
}
