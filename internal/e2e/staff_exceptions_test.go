package e2e

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	locumsHeader = "Email,First name,Last name,Role\n"
	locumsEntry  = `extra_lists = { locums = { file = "locums.csv" } }`
	umaAsLocum   = "uma@clinic.example,Uma,Rao,Radiologist\n"
	valAsLocum   = "val@clinic.example,Val,Vidal,Radiologist\n"
)

// printedBlock returns the indented HCL that follows a phrase in a plan's error or warning.
func (w workspace) printedBlock(phrase string) string {
	w.t.Helper()
	output, _ := w.Run(w.t.Context(), "plan")
	match := regexp.MustCompile(strings.ReplaceAll(phrase, " ", `\s`) + `\n\n((?:  .*\n)+)`).FindStringSubmatch(output)
	if match == nil {
		w.t.Fatalf("no block follows %q in:\n%s", phrase, output)
	}
	return match[1]
}

func TestAccStaff_badOverrides(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy")
	w.send(list.plus("zoe"))
	w.arguments(`exempt = ["gus@clinic.example"]`, `overrides = {
  "ana@clinic.example" = { clinic_role = "Radiolgist" }
  "bo@clinic.example"  = { npi_number = "1234567890" }
  "cy@clinic.example"  = { include = true }
  "Cy@Clinic.example"  = { first_name = "Cyrus" }
  "di@clinic.example"  = { account = "shared@mail.example" }
  "eve@clinic.example" = { account = "shared@mail.example" }
  "flo@clinic.example" = { blocked = true, include = true }
  "gus@clinic.example" = { blocked = true }
  "hal@clinic.example" = { bloked = true, reason = "Dismissed" }
  "ida@clinic.example" = { level = "owner", until = "31/03/2027" }
  "jo@clinic.example"  = { include = "yes" }
}`, `extra_lists = { agency = {}, locums = { file = "locums.csv", default_role = "Surgon", excpt = { Site = ["North"] }, maxage = "72h" } }`)
	w.refuses(autoApply,
		`In "ana@clinic.example": "Radiolgist" is not one of Avara's roles`,
		`In "bo@clinic.example": The last digit of this NPI`,
		"two keys for one person, both spellings of cy@clinic.example",
		"gives the account shared@mail.example to both di@clinic.example and eve@clinic.example",
		"both blocked and include for flo@clinic.example",
		"blocks gus@clinic.example, whom exempt says never to touch",
		`In "hal@clinic.example": "bloked" is not a field here; the fields are blocked, include,`,
		`In "ida@clinic.example": until is "31/03/2027"`, `level is "owner"`, `In "jo@clinic.example": include must be true or false`,
		`In "locums": `, `"Surgon"`, `"excpt" is not a field here`, `"maxage" is not a field here`, `In "agency": file must be the path`)

	// These take the list and Avara to see, and hold only their people.
	w.send(list.plus("zoe yan"))
	w.arguments(`overrides = { "zoe@clinic.example" = { account = "ana@clinic.example" } }`)
	w.does("invited yan")
	w.expectRed("Ana Reyes (101) is held", "makes ana@clinic.example the account of two people, Zoe Kerr (126) and Ana Reyes (101)")
	w.send(list.plus("zoe yan").with("ana", "Email", at("reyes")))
	w.arguments(`overrides = { "ana@clinic.example" = { can_manage_studies = true }, "reyes@clinic.example" = { first_name = "Annie" } }`)
	w.does("invited zoe")
	w.expectRed("two keys for one person, ana@clinic.example and reyes@clinic.example")

	w.arguments(`overrides = { "reyes@clinic.example" = { account = "ana@clinic.example", can_manage_studies = true } }`)
	w.does("canManageStudies=true ana")
	w.expectGreen()
}

func TestAccStaff_extraListThatCannotBeUsed(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy", locumsEntry)
	w.refuses(autoApply, `Cannot use the staff list "locums"`, "There is no file at")
	w.check(w.Write("locums.csv", locumsHeader))
	w.does()
	w.expectGreen()

	var many strings.Builder
	for i := range 25_001 - len(list[1:]) {
		fmt.Fprintf(&many, "p%[1]d@clinic.example,Sam,Sample%[1]d,Scribe\n", i)
	}
	w.check(w.Write("locums.csv", locumsHeader+many.String()))
	w.refuses(autoApply, `Cannot use the staff list "locums"`, "the lists have 25001 rows", "at most 25000 in all")

	w.check(w.Write("locums.csv", locumsHeader))
	addList := func(name, content string) {
		t.Helper()
		configure := func(arguments string) {
			w.arguments(`time_zone = "UTC"`, fmt.Sprintf("extra_lists = {\nlocums = { file = \"locums.csv\" }\n%s = {\nfile = \"new.csv\"\n%s}\n}", name, arguments))
		}
		w.check(w.Write("new.csv", content))
		configure("")
		configure(w.printedBlock(`the entry "` + name + `" of extra_lists, in place of any of the same name:`))
	}
	addList("agency", "Work Contact: Work Email,First Name,Last Name,Job Title,Position Status\n"+
		"uma@clinic.example,Uma,Rao,RN,Active\nval@clinic.example,Val,Vidal,MRI Tech,Terminated\n")
	w.expect(w.does("invited uma"), "Invite Uma Rao (agency) at uma@clinic.example, as Registered Nurse")

	// In such a list everyone may have a last day, and the printed arguments must not ignore it.
	addList("temps", "Email,First name,Last name,Role,Last day\n"+
		"uma@clinic.example,Uma,Rao,Registered Nurse,2021-06-30\nwes@clinic.example,Wes,Oakes,Surgeon,2999-01-01\n")
	w.causes(autoApply, "closed uma", "invited wes")

	// The last locum's row is damaged, and then deleted.
	w.check(w.Write("locums.csv", locumsHeader+valAsLocum))
	w.causes(autoApply, "invited val")
	w.check(w.Write("locums.csv", locumsHeader+"x,,,\n"))
	w.causes(autoApply)
	w.expectRed("Someone is held, because of the list locums, row 2")
	w.check(w.Write("locums.csv", locumsHeader))
	w.does("closed val")
	w.expectGreen()
}

func TestAccStaff_savedPlanWithSeveralFiles(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy", locumsEntry)
	refusesAfterAChangeTo := func(name, content, phrase string) {
		t.Helper()
		planned := w.read(filepath.Join(w.Dir, name))
		w.run("plan -out=saved")
		w.check(w.Write(name, content))
		w.refuses("apply saved", phrase)
		w.check(w.Write(name, planned))
	}

	// With no refresh to remember a file by, it is Terraform that finds the second plan to differ from the first.
	const differs = "inconsistent final plan"
	w.check(w.Write("locums.csv", locumsHeader+umaAsLocum))
	refusesAfterAChangeTo("staff.csv", list.with("ana", "Status", "Terminated").String(), differs)
	refusesAfterAChangeTo("locums.csv", locumsHeader+valAsLocum, differs)
	w.causes(autoApply, "invited uma")

	w.send(list.plus("zoe"))
	refusesAfterAChangeTo("locums.csv", locumsHeader+valAsLocum, "The file has changed since the plan was made")

	w.arguments(`extra_lists = { locums = { file = "locums.csv" }, agency = { file = "agency.csv" } }`)
	w.check(w.Write("agency.csv", locumsHeader+valAsLocum))
	refusesAfterAChangeTo("agency.csv", locumsHeader+strings.Replace(valAsLocum, "Radiologist", "Surgeon", 1), differs)
	w.run("plan -out=saved")
	w.causes("apply saved", "invited val zoe")
}

func TestAccStaff_countsInAPlan(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12))
	w.send(list.with("ana", "Status", "Terminated"))
	w.causes(autoApply, "closed ana")

	w.arguments(`admins = ["bo@clinic.example", "zoe@clinic.example"]`)
	w.send(list.plus("xia yan zoe").without("cy di eve flo gus").with("hal ida", "Role", "Surgeon"))
	want := map[string]any{"removals": 5.0, "additions": 4.0, "returns": 1.0, "edits": 3.0, "new_admins": 2.0}
	if got, _ := w.plannedChange().After["counts"].(map[string]any); !maps.Equal(got, want) {
		t.Errorf("counts is %v, want %v", got, want)
	}
	w.causes("apply saved", "closed cy di eve flo gus", "invited xia yan zoe", "opened ana", "level=admin bo", "clinicRole=Surgeon hal ida")
}

func TestAccStaff_pastedBlockSettlesTheAttention(t *testing.T) {
	const filter = `except = { Role = ["Surgeon"] }`
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12), filter)
	for email, change := range map[string]string{
		ana:      `{"firstName": "Annie \"${x}\" */", "lastName": "Maiden"}`,
		bo:       `{"email": "bo@mail.example"}`,
		at("cy"): `{"clinicRole": "Surgeon"}`,
	} {
		w.check(w.Sandbox.Edit(sandbox.Viewer, email, change))
	}
	w.send(list.with("cy", "Role", "Surgeon"))
	w.causes(autoApply)
	w.expectRed("Ana Reyes (101) is held", "Bo Lind (102) has the email address", "Cy Moss (cy@clinic.example) has access")

	w.arguments(filter, w.printedBlock("both products share:"))
	w.does("firstName=Ana ana", "lastName=Reyes ana")
	w.expectGreen()
}

func TestAccStaff_needsNoImport(t *testing.T) {
	w, _ := newSheetWorkspace(t, sandbox.Readings{}, "ana")
	w.refuses("import avara_staff.viewer viewer", "avara_staff needs no import")
	w.check(w.Write("import.tf", "import {\n  to = avara_staff.viewer\n  id = \"viewer\"\n}\n"))
	w.refuses(autoApply, "avara_staff needs no import", "Remove any import block")
}
