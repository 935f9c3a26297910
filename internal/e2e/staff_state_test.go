package e2e

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	amaraAsAdmin = `{"firstName": "Amara", "lastName": "Diallo", "level": "admin", "canManageStudies": true, "hasDashboardAccess": true}`
	nurse        = `"clinicRole": "Registered Nurse", "hasDashboardAccess": true}`
)

func TestAccStaffMemoryOfVersion1(t *testing.T) {
	const fixture = "testdata/state-staff-1/"
	w := newWorkspace(t, sandbox.Readings{DeactivatedListed: true}, fixture+"main.tf", fixture+"staff.csv")
	w.check(errors.Join(
		w.Sandbox.Add(sandbox.Viewer, amara, amaraAsAdmin, accepted...),
		w.Sandbox.Add(sandbox.Viewer, ben, `{"firstName": "Ben", "lastName": "Okafor", `+nurse, deactivated...),
		w.Sandbox.Edit(sandbox.Viewer, ben, `{"lastLoginAt": "2026-01-05T08:00:00Z"}`),
		w.Sandbox.Add(sandbox.Viewer, chloe, `{"firstName": "Chloé", "lastName": "Martin", `+nurse),
		w.Sandbox.Add(sandbox.Viewer, ana, `{"firstName": "Ana", "lastName": "Ruiz", `+nurse, accepted...),
	))
	w.loadState(fixture + "state.json")
	w.giveMemoryTheSandboxesIDs()
	w.upgradesWithoutAWrite()

	// Only the memory knows Ben's ID, that he is deactivated, and that Ana was on the list.
	w.export("101,Diallo,Amara,"+amara+",Active,Radiologist", "102,Eze,Ben,"+ben+",Active,RN", "103,Martin,Chloé,"+chloe+",Active,RN")
	w.applies(harness.Deactivate, harness.Reactivate, harness.PatchUser+`{"lastName":"Eze"}`)
	if log := w.staffState().Log; strings.Count(log, "\n") != 8 {
		t.Errorf("the log is:\n%s", log)
	}
}

// newUpgradedWorkspace has the clinic of state-format-3. The job deactivated Bo and Cy for a leave, Di and Eve
// as leavers, and in its last change Flo and Gus, whose rows are missing. A manager deactivated Hal, and Ida declined.
func newUpgradedWorkspace(t *testing.T) (w workspace, export string) {
	t.Helper()
	const fixture = "testdata/state-format-3/"
	w = newWorkspace(t, sandbox.Readings{}, fixture+"main.tf", fixture+"staff.csv")
	for name := range strings.FieldsSeq("Ana Bo Cy Di Eve Flo Gus Hal Ida Vendor") {
		events, isSpecial := map[string][]sandbox.Event{"Ana": accepted, "Vendor": accepted, "Ida": {sandbox.Reject}}[name]
		if !isSpecial {
			events = deactivated
		}
		profile := `{"firstName": "` + name + `", "lastName": "Sample", "hasDashboardAccess": true, "canManageStudies": true}`
		w.check(w.Sandbox.Add(sandbox.Viewer, at(strings.ToLower(name)), profile, events...))
	}
	w.loadState(fixture + "state.json")
	w.giveMemoryTheSandboxesIDs()
	return w, w.read(fixture + "staff.csv")
}

func TestAccStateOfFormat3ChangesNothingInAvara(t *testing.T) {
	w, export := newUpgradedWorkspace(t)
	w.upgradesWithoutAWrite()
	w.run("plan -detailed-exitcode -refresh=false")
	w.expectRed("Hal Sample (108) is current on the list, but they were deactivated outside this job")
	opened := regexp.MustCompile(`^employee_id,.*\n101,Ana Sample,ana@clinic.example,member,20\S+Z,,,\n,Vendor Sample,vendor@clinic.example,member,20\S+Z,,,\n$`)
	if access := w.staffState().Access; !opened.MatchString(access) {
		t.Errorf("access_csv is:\n%s", access)
	}

	// The list had this column before the upgrade, so it still counts.
	w.check(w.Write("staff.csv", strings.Replace(export, "yes,Active", "no,Active", 1)))
	w.does("hasDashboardAccess=false ana")
	w.expectRed("Hal Sample (108)")
	w.expect(w.staffState().Report, "Ida Sample (109) is current, but declined their invitation")
}

func TestAccStateOfFormat3TellsLeaversFromTheRest(t *testing.T) {
	const missing = "106,flo@clinic.example,Flo,Sample,Radiologist,yes,Active\n107,gus@clinic.example,Gus,Sample,Radiologist,yes,Active\n"
	w, export := newUpgradedWorkspace(t)
	export = strings.ReplaceAll(export, "Leave", "Active") + missing
	allBack := strings.ReplaceAll(export, "Terminated", "Active")
	w.check(w.Write("staff.csv", allBack))
	w.refuses(autoApply, "2 people would come back after leaving, and the limit is 1: - Reactivate Di Sample (104)", "- Reactivate Eve Sample (105)")

	w.check(w.Write("staff.csv", export))
	w.does("opened bo cy flo gus")
	w.expectRed("Hal Sample (108)")
	w.expect(w.staffState().Report, "Ida Sample (109) is current, but declined their invitation")

	w.check(w.Write("staff.csv", allBack))
	w.withEnv("AVARA_APPROVE="+w.approvalCode(w.refuses(autoApply))).does("opened di eve", "canManageStudies=false di eve")
}

// upgradesWithoutAWrite expects older state to be updated once, with its log whole.
func (w workspace) upgradesWithoutAWrite() {
	w.t.Helper()
	log := w.staffState().Log
	w.expect(w.run("plan -refresh=false"), "0 to add, 1 to change, 0 to destroy")
	w.applies()
	if state := w.staffState(); state.Log != log || state.Stopped || state.People == "" {
		w.t.Fatalf("after the upgrade, the state is %+v", state)
	}
}

// In state-format-4, a cell made Ana an admin, and overrides gave Bo a permission, blocked Cy, took Di's dashboard
// and named Eve's account. Flo and Gus have left. Hal is on both lists, and Ida among the locums.
func TestAccStateOfFormat4(t *testing.T) {
	const fixture = "testdata/state-format-4/"
	w := newWorkspace(t, sandbox.Readings{}, fixture+"main.tf", fixture+"staff.csv", fixture+"locums.csv")
	w.loadState(fixture + "state.json")
	w.editMemory(func(text string) string {
		var memory struct {
			Accounts []struct {
				Email, Status string
				Profile       struct {
					First, Role, Level string
					Studies, Dashboard bool
				}
			}
		}
		w.check(json.Unmarshal([]byte(text), &memory))
		for _, a := range memory.Accounts {
			profile, _ := json.Marshal(map[string]any{
				"firstName": a.Profile.First, "lastName": "Sample", "clinicRole": a.Profile.Role, "level": a.Profile.Level,
				"canManageStudies": a.Profile.Studies, "hasDashboardAccess": a.Profile.Dashboard,
			})
			w.check(w.Sandbox.Add(sandbox.Viewer, a.Email, string(profile), map[string][]sandbox.Event{"accepted": accepted, "deactivated": deactivated}[a.Status]...))
		}
		return text
	})
	w.giveMemoryTheSandboxesIDs()
	access := w.staffState().Access
	w.upgradesWithoutAWrite()
	w.expectGreen("Cy Sample (103) is blocked in overrides")
	if after := w.staffState().Access; after != access {
		t.Errorf("access_csv was\n%s\nand is\n%s", access, after)
	}

	// The first run took the cells and the overrides as given, so each now ends with its reason.
	w.check(w.Write("staff.csv", regexp.MustCompile(`(?i)admin`).ReplaceAllString(w.read(fixture+"staff.csv"), "")))
	w.configure(regexp.MustCompile(`(?m)^.*"(bo|di)@.*\n`).ReplaceAllString(w.read(fixture+"main.tf"), ""))
	w.does("level=member ana", "canManageStudies=false bo", "hasDashboardAccess=true di")
}

// giveMemoryTheSandboxesIDs does for private state what loadState does for attributes.
func (w workspace) giveMemoryTheSandboxesIDs() {
	w.editMemory(func(text string) string {
		var memory struct {
			Accounts []struct{ Email, User, Invitation string }
		}
		w.check(json.Unmarshal([]byte(text), &memory))
		for _, old := range memory.Accounts {
			truth := w.Sandbox.Person(sandbox.Viewer, old.Email)
			text = strings.NewReplacer(old.User, truth.UserID, old.Invitation, truth.InvitationID).Replace(text)
		}
		return text
	})
}

// editMemory changes the JSON of the job's memory in the state file.
func (w workspace) editMemory(edit func(string) string) {
	state := w.read(filepath.Join(w.Dir, "terraform.tfstate"))
	encoded := regexp.MustCompile(`"private": ?"([^"]*)"`).FindStringSubmatch(state)[1]
	var (
		private  map[string][]byte
		envelope struct {
			Version int    `json:"version"`
			Gzip    []byte `json:"gzip"`
		}
	)
	decoded, err := base64.StdEncoding.DecodeString(encoded)
	w.check(errors.Join(err, json.Unmarshal(decoded, &private), json.Unmarshal(private["memory"], &envelope)))
	unzip, err := gzip.NewReader(bytes.NewReader(envelope.Gzip))
	w.check(err)
	plain, err := io.ReadAll(unzip)
	w.check(err)

	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, err = io.WriteString(zip, edit(string(plain)))
	w.check(errors.Join(err, zip.Close()))
	envelope.Gzip = packed.Bytes()
	private["memory"], _ = json.Marshal(envelope)
	decoded, _ = json.Marshal(private)
	w.check(w.Write("terraform.tfstate", strings.Replace(state, encoded, base64.StdEncoding.EncodeToString(decoded), 1)))
}

func TestAccForEachJobMovesToStaff(t *testing.T) {
	const fixture = "testdata/state-format-2/"
	w := newWorkspace(t, sandbox.Readings{}, onboarding[0], fixture+"staff.csv")
	w.configure(strings.Replace(w.read(onboarding[0]), `"active" # or`, `"suspended" # or`, 1))
	w.check(errors.Join(
		w.Sandbox.Add(sandbox.Viewer, amara, amaraAsAdmin, accepted...),
		w.Sandbox.Add(sandbox.Viewer, ben, `{"firstName": "Ben", "lastName": "Okafor", `+nurse, deactivated...),
		w.Sandbox.Add(sandbox.Viewer, chloe, `{"firstName": "Chloé", "lastName": "Martin",
			"clinicRole": "Imaging Technologist", "canManageStudies": true, "hasDashboardAccess": true}`),
		w.Sandbox.Add(sandbox.Viewer, ana, `{"firstName": "Ana", "lastName": "Ruiz", `+nurse, accepted...),
		w.Sandbox.Add(sandbox.Viewer, bo, `{"firstName": "Bo", "lastName": "Lind", `+nurse, sandbox.Revoke),
	))
	w.loadState(fixture + "state.json")
	w.applies() // The advice in a hold may have new words.

	w.configureStaff()
	w.copy(examples + "move-to-staff/removed.tf")
	if w.usesCLI("OpenTofu v1.9.") { // as the guide says
		w.check(w.Write("removed.tf", "removed { from = avara_invitation.staff }"))
	}
	w.Env = append(w.Env, "AVARA_MAX_REMOVALS=0", "AVARA_MAX_ADDITIONS=0")
	w.applies()
	w.expectAttention("Ana Ruiz (104) is held", "Cy Park (106) is held")
	if listed := w.run("state list"); listed != "avara_staff.viewer" {
		t.Errorf("state has %s", listed)
	}

	// Those on leave come back, and Ana leaves while she is held.
	w.check(os.Remove(filepath.Join(w.Dir, "removed.tf")))
	w.Env = append(w.Env, "AVARA_MAX_REMOVALS=", "AVARA_MAX_ADDITIONS=")
	export := regexp.MustCompile(`(?m)^10[46],.*\n`).ReplaceAllString(w.read(fixture+"staff.csv"), "")
	w.check(w.Write("staff.csv", strings.ReplaceAll(export, "Leave", "Active")))
	w.applies(harness.Deactivate, harness.Reactivate, harness.Invite)
	w.expectAccess(1, "amara.diallo ben.okafor bo chloe.martin")
}

func TestAccExamples_staffReferenceAndForEach(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, examples+"provider/provider.tf", examples+"for-each/main.tf", staffExample[1])
	w.expect(w.run("apply -auto-approve"), "3 added")

	w.check(w.Write("hr.csv", "File Number,First name,Last name,Email,Job Title,Department,NPI,Last Day\n"+
		"101,Amara,Diallo,"+amara+",Radiologist,Imaging,1234567893,\n102,Ben,Okafor,"+ben+",RN,Outpatients,,\n"))
	w.check(w.Write("staff.tf", strings.Replace(w.read(examples+"resources/avara_staff/resource.tf"), "staff.csv", "hr.csv", 1)))
	w.applies(harness.Invite)
	w.expect(w.run("output -raw log"), amara+`,invite,"as Radiologist, level admin, npi_number 1234567893, can_create_reports true"`)
}
