package e2e

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests run the for_each job on exports in which keys change or rows pass to other people.

var printedMovedBlock = regexp.MustCompile(`(?s)moved \{.*?\n *\}`)

// atEitherParallelism gives the body a workspace, and the command that applies it.
func atEitherParallelism(t *testing.T, body func(t *testing.T, w workspace, apply string)) {
	t.Parallel()
	for _, flag := range []string{"-parallelism=10", "-parallelism=1"} {
		t.Run(flag, func(t *testing.T) {
			body(t, newWorkspace(t, sandbox.Readings{}, onboarding...), "apply -auto-approve "+flag)
		})
	}
}

// hireNumbered invites people whose IDs start at 00500. Every other one accepts.
func (w workspace) hireNumbered(people int) (rows []string) {
	w.t.Helper()
	for i := range people {
		rows = append(rows, fmt.Sprintf("005%02d,Sample,Kim%[1]d,p%[1]d@clinic.example,Active,RN", i))
	}
	w.export(rows...)
	w.run(fmt.Sprint("apply -auto-approve -var max_additions=", people))
	for i := 0; i < people; i += 2 {
		w.happen(fmt.Sprintf("p%d@clinic.example", i), sandbox.Accept)
	}
	return rows
}

// applyNewKeys pastes the moved blocks if the plan asks for them, which depends
// on Terraform's order. It returns the writes that Avara carried out.
func (w workspace) applyNewKeys(apply string, keys int) []string {
	w.t.Helper()
	w.Sandbox.TakeRequests()
	if output, err := w.Run(w.t.Context(), strings.Fields(apply)...); err != nil {
		blocks := printedMovedBlock.FindAllString(output, -1)
		if writes := sandbox.Writes(w.Sandbox.Requests()); len(blocks) != keys || len(writes) > 0 {
			w.t.Fatalf("%d moved blocks and the writes %v, after: %s", len(blocks), writes, output)
		}
		w.check(w.Write("moved.tf", strings.Join(blocks, "\n")))
		w.run(apply)
		w.check(w.Write("moved.tf", ""))
	}
	w.run("plan -detailed-exitcode")
	// A create that runs before its destroy may ask whether a user is active.
	return harness.DescribeWrites(slices.DeleteFunc(w.Sandbox.TakeRequests(), func(r sandbox.Request) bool {
		return strings.HasSuffix(r.Path, "/reactivate") && r.Status >= 400
	}))
}

func TestAccIDsLoseTheirZeros(t *testing.T) {
	atEitherParallelism(t, func(t *testing.T, w workspace, apply string) {
		const people = 30
		w.export(strings.ReplaceAll(strings.Join(w.hireNumbered(people), "\n"), "005", "5"))
		if writes := w.applyNewKeys(apply, people); len(writes) > 0 {
			t.Errorf("the new keys caused %v", writes)
		}
		w.expect(w.run("state list"), `staff["529"]`)
	})
}

func TestAccIDIsDamagedAndCorrected(t *testing.T) {
	atEitherParallelism(t, func(t *testing.T, w workspace, apply string) {
		row := w.hireNumbered(1)[0]
		for _, step := range []struct{ id, key string }{{"1.23E+11", "p0@clinic.example"}, {"00500", "00500"}} {
			w.export(strings.Replace(row, "00500", step.id, 1))
			if writes := w.applyNewKeys(apply, 1); len(writes) > 0 {
				t.Errorf("the ID %s caused %v", step.id, writes)
			}
			w.expect(w.run("state list"), fmt.Sprintf("staff[%q]", step.key))
			w.expectAccess(1, "p0")
		}
	})
}

func TestAccOneKeyChangesAmongLeavers(t *testing.T) {
	atEitherParallelism(t, func(t *testing.T, w workspace, apply string) {
		const leavers = 12
		w.export(strings.Replace(w.hireNumbered(leavers + 1)[leavers], "005", "9", 1))
		// With -parallelism=1, the count may include the person whose key changes.
		if writes := w.applyNewKeys(fmt.Sprint(apply, " -var max_removals=", leavers+1), 1); len(writes) != leavers {
			t.Errorf("%d people left, and the apply wrote %v", leavers, writes)
		}
		w.expectAccess(leavers+1, "p12")
	})
}

func TestAccAnAccountStaysWithItsEmployee(t *testing.T) {
	atEitherParallelism(t, func(t *testing.T, w workspace, apply string) {
		w.export("1,Ruiz,Ana,ana@clinic.example,Active,RN", "2,Lind,Bo,bo@clinic.example,Active,RN")
		w.run(apply)
		w.happen("ana@clinic.example", sandbox.Accept)
		w.happen("bo@clinic.example", sandbox.Revoke)
		w.check(w.Sandbox.Add(sandbox.Viewer, "bo@clinic.example", `{"firstName": "Bo", "lastName": "Lind"}`, sandbox.Accept))

		// Ana's row is typed over, and Bo, whom a manager invited again, leaves.
		w.export("1,Park,Cy,cy@clinic.example,Active,RN", "2,Lind,Bo,bo@clinic.example,Terminated,RN")
		w.run(apply)
		w.expectAccess(3, "cy")
		if name := w.Sandbox.Person(sandbox.Viewer, "ana@clinic.example").Profile.Text("firstName"); name != "Ana" {
			t.Errorf("Ana's account is now %s's", name)
		}
	})
}

const countList = `
terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

provider "avara" {
  max_removals = 1
}

locals {
  emails = ["%s"]
}

resource "avara_invitation" "staff" {
  count          = length(local.emails)
  product        = "viewer"
  email          = local.emails[count.index]
  first_name     = "Kim"
  last_name      = split("@", local.emails[count.index])[0]
  clinic_role    = "Radiologist"
  adopt_existing = %t
}
`

func TestAccOnlyTheLeaverOfACountListLosesAccess(t *testing.T) {
	t.Parallel()
	for people, adopt := range map[int]bool{3: false, 14: true} {
		t.Run(fmt.Sprint(people, " users"), func(t *testing.T) {
			w := newWorkspace(t, sandbox.Readings{})
			var emails []string
			for i := range people {
				emails = append(emails, fmt.Sprintf("p%d@clinic.example", i))
			}
			configure := func(emails []string) {
				w.check(w.Write("main.tf", fmt.Sprintf(countList, strings.Join(emails, `", "`), adopt)))
			}
			configure(emails)
			w.run("init")
			w.run("apply -auto-approve")
			for _, email := range emails {
				w.happen(email, sandbox.Accept)
			}

			leaver := emails[1]
			configure(slices.Concat(emails[:1], emails[2:]))
			w.expect(w.run("apply -auto-approve"), emails[2]+" moves to another resource", "Use for_each")
			for _, email := range emails {
				if active := w.Sandbox.Person(sandbox.Viewer, email).Active; active == (email == leaver) {
					t.Errorf("%s is active: %t", email, active)
				}
			}
			if sent := len(w.Sandbox.Emails()); sent != people {
				t.Errorf("%d people got %d emails", people, sent)
			}
			w.run("plan -detailed-exitcode")
		})
	}
}
