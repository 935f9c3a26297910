package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests send a wrong export, and check that it gives nobody access or rights.

const autoApply = "apply -auto-approve"

func TestAccStaff_lastMonthsExport(t *testing.T) {
	const leavers, hires = "ana bo cy di eve flo gus hal ida jo kim lee", "xia yan zoe"
	w, lastMonth := newSheetWorkspace(t, sandbox.Readings{}, everyone(20))
	w.does()
	today := lastMonth.plus(hires).with(leavers, "Status", "Terminated").without("kim lee")
	w.send(today)
	w.withEnv("AVARA_MAX_REMOVALS=12").causes(autoApply, "closed "+leavers, "invited "+hires)
	today = today.with("ned", "Role", "Surgeon")
	w.send(today)
	w.causes(autoApply, "clinicRole=Surgeon ned")

	w.send(lastMonth)
	w.refuses(autoApply, "exceeds the limit on returns", "12 people would come back after leaving, and the limit is 1", "Kim Cho (111)", "may be an old one")

	// Neither a single rehire, nor a return from leave, nor the correction of a short file needs a person.
	w.send(today.with("oli pam", "Status", "Leave").without("quinn raj"))
	w.causes(autoApply, "closed oli pam quinn raj")
	today = today.with("ana", "Status", "Active")
	w.send(today)
	w.does("opened ana oli pam quinn raj")
	w.expectGreen()

	w.send(today.with("bo cy", "Status", "Active"))
	w.withEnv("AVARA_MAX_ADDITIONS=2").does("opened bo cy")
}

func TestAccStaff_lockOutOutlastsAMissingRow(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12))
	list = list.plus("zoe")
	w.send(list)
	w.causes(autoApply, "invited zoe")
	w.happen(ana, sandbox.Deactivate)
	w.happen(at("zoe"), sandbox.Reject)

	missing, onLeave, held := list.without("ana zoe"), list.with("ana zoe", "Status", "Leave"), list.with("ana zoe", "Role", "Juggler")
	for _, day := range []sheet{missing, list, onLeave, missing, held} {
		w.send(day)
		w.causes(autoApply)
	}
	w.send(list)
	w.does()
	w.expectRed("Ana Reyes (101) is current on the list, but they were deactivated outside this job")
	w.expect(w.staffState().Report, "Zoe Kerr (126) is current, but declined their invitation")

	w.send(list.with("ana zoe", "Status", "Terminated"))
	w.causes(autoApply)
	w.send(list)
	w.withEnv("AVARA_MAX_ADDITIONS=2").does("opened ana", "invited zoe")
	w.expectGreen()
}

func TestAccStaff_wrongEmailColumnMovesNoAdmin(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12), `admins = ["bo@clinic.example"]`)
	w.causes(autoApply, "level=admin bo")

	// The second run has the wrong email addresses in its memory too.
	w.send(list.slipped("Email"))
	w.causes(autoApply)
	w.does()
	w.expectRed(slices.Repeat([]string{"who has another row. Check the email addresses of both rows"}, 12)...)

	w.check(w.Write("staff.csv", strings.ReplaceAll(list.String(), "@clinic.", "@health.")))
	w.causes(autoApply)
	w.expectRed(append(slices.Repeat([]string{"Change it in Avara's dashboard"}, 12), "bo@clinic.example is in admins, but no row has")...)

	for who := range strings.FieldsSeq(everyone(12)) {
		w.check(w.Sandbox.Edit(sandbox.Viewer, at(who), `{"email": "`+who+`@health.example"}`))
	}
	w.arguments(`admins = ["cy@health.example"]`)
	w.does("level=member bo@health.example", "level=admin cy@health.example")
	w.expectGreen()
}

func TestAccStaff_leaversAccountAndRights(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(13))
	w.check(w.Sandbox.Edit(sandbox.Viewer, ana, `{"level": "admin", "canManageStudies": true}`))
	w.send(list.with("ana maria", "Status", "Terminated"))
	w.causes(autoApply, "closed ana maria")

	// Ana is rehired in a new job, and Maria Lopez is hired with the ID of Maria Garcia.
	list = list.with("ana", "Role", "Surgeon").with("maria", "Last name", "Lopez").with("maria", "Email", at("lopez"))
	w.send(list)
	w.does("opened ana", "clinicRole=Surgeon ana", "level=member ana", "canManageStudies=false ana")
	w.expectRed("Maria Lopez (113) at lopez@clinic.example may or may not be Avara's Maria Garcia")

	w.addByHand("Maria", "Lopez", "lopez")
	w.does("clinicRole=Scribe lopez")
	w.expectGreen()
}

func TestAccStaff_wrongColumns(t *testing.T) {
	people := everyone(12)
	w, list := newSheetWorkspace(t, sandbox.Readings{}, people)
	w.causes(autoApply)

	swapped := slices.Clone(list)
	swapped[0].cells = []string{"ID", "Email", "Last name", "First name", "Role", "Status"}
	for _, wrong := range []sheet{list.with("", "Role", "Surgeon"), list.slipped("First name", "Last name"), swapped} {
		w.send(wrong)
		w.refuses(autoApply, "12 people would get another name, role, level or permission, and the limit is 10", "Ana ", "may have slipped")
	}

	list = list.with("", "Level", "Member").with("ana bo", "Level", "Admin").with("", "Dashboard", "N")
	w.send(list)
	w.does()
	w.expectRed(`new column, "Dashboard", which the job ignores`, `new column, "Level", which the job ignores`)

	columns := func(entries string) {
		w.configure(strings.Replace(staffResource(sandbox.Viewer, sheetArguments), `status = "Status"`, `status = "Status", `+entries, 1))
	}
	columns(`level = null, has_dashboard_access = "Dashboard"`)
	w.refuses(autoApply, "exceeds max_removals", "12 people would lose access")
	columns(`level = "Level", has_dashboard_access = null`)
	w.does("level=admin ana bo")
	w.expectGreen()

	// A change of the arguments is meant, however many people it edits.
	columns("level = null, has_dashboard_access = null }\nroles = { Scribe = \"Surgeon\"")
	w.does("clinicRole=Surgeon " + people)
}

func TestAccStaff_firstApplyWithAnotherClinicsKey(t *testing.T) {
	w, _ := newSheetWorkspace(t, sandbox.Readings{}, "uma val wes xia yan")
	w.send(sheetOf(everyone(12)))
	w.check(w.Write("limit_override.tf", `provider "avara" { max_additions = 50 }`))
	code := w.approvalCode(w.refuses(autoApply, "12 people would be invited or reactivated, and the limit is 0", "the API key may be another clinic's"))
	w.withEnv("AVARA_APPROVE=" + code).does("invited " + everyone(12))
	w.expectRed(slices.Repeat([]string{"has access, but is not on the list"}, 5)...)
}

func TestAccStaff_approvalIsForExactlyThoseChanges(t *testing.T) {
	const leavers = "ana bo cy di eve flo"
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12))
	w.addUsers(sandbox.AutoScribe, list)
	w.configure(staffResource(sandbox.Viewer, sheetArguments), staffResource(sandbox.AutoScribe, sheetArguments))
	w.causes(autoApply)
	approving := func(codes ...string) workspace { return w.withEnv("AVARA_APPROVE=" + strings.Join(codes, ", ")) }

	w.send(list.without(leavers))
	viewer := w.approvalCode(approving("0123456789ab").refuses(autoApply+" -target=avara_staff.viewer", "In Viewer, 6 people would lose access"))
	output := approving(viewer).run("plan")
	w.expect(output, "In AutoScribe, 6 people would lose access")
	if strings.Contains(output, "In Viewer") {
		t.Fatalf("Viewer's own code does not fit: %s", output)
	}
	approved := approving("0123456789ab", strings.ToUpper(viewer), w.approvalCode(output))

	for _, other := range []sheet{list.without(leavers + " gus"), list.without("bo cy di eve flo gus")} {
		w.send(other)
		approved.refuses(autoApply, "In Viewer", "In AutoScribe")
	}

	// Terraform plans again as it applies a saved plan.
	w.send(list.without(leavers))
	approved.run("plan -out=saved")
	w.refuses("apply saved", "an approval has changed", "for both plan and apply")
	approved.run("plan -out=saved")
	approved.causes("apply saved", "closed "+leavers, "closed autoscribe/"+strings.ReplaceAll(leavers, " ", " autoscribe/"))
	w.run("plan -detailed-exitcode")
}

// One run can hold several clinics. Their invitations have no user yet, so only the clinic tells the changes apart.
func TestAccStaff_approvalIsForOneClinic(t *testing.T) {
	w, other := newConfigured(t, sandbox.Readings{}), sandbox.New(sandbox.Config{ClinicID: "another"})
	url, stop, err := other.Listen("127.0.0.1:0")
	w.check(err)
	defer stop()
	w.check(w.Write("limit_override.tf", `provider "avara" { max_additions = 2 }`))
	w.configure(staffResource(sandbox.Viewer, sheetArguments),
		"provider \"avara\" {\nalias = \"north\"\nmax_additions = 2\nbase_url = \""+url+"\"\n}",
		"resource \"avara_staff\" \"north\" {\nprovider = avara.north"+sheetArguments+"\n}")
	w.send(sheetOf("ana"))
	w.causes(autoApply, "invited ana")

	w.send(sheetOf("ana bo cy di"))
	code := w.approvalCode(w.refuses(autoApply + " -target=avara_staff.viewer"))
	north := w.approvalCode(w.withEnv("AVARA_APPROVE="+code).refuses(autoApply+" -target=avara_staff.north", "3 people would be invited"))
	if emails := other.Emails(); len(emails) != 1 {
		t.Fatalf("the other clinic sent %v", emails)
	}
	w.withEnv("AVARA_APPROVE=" + code + "," + north).does("invited bo cy di")
	if emails := other.Emails(); len(emails) != 4 {
		t.Errorf("the other clinic sent %v", emails)
	}
}
