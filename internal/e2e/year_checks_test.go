package e2e

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The judge of TestAccYear. Each function returns the faults that it finds.

func (y *year) judge(before []sandbox.Record, emails []sandbox.Email) (faults []string) {
	after := y.Sandbox.Records(sandbox.Viewer)
	for _, r := range after {
		if holder := y.holders[r.UserID]; r.Joined && r.Profile.Text("firstName") != holder.firstName {
			faults = append(faults, fmt.Sprintf("the account of %s has passed to %s", holder.firstName, r.Profile.Text("firstName")))
		}
	}
	for _, e := range y.people {
		if fault := y.judgeAccess(e, accessOf(e, before), accessOf(e, after)); fault != "" {
			faults = append(faults, e.firstName+" "+fault)
		}
	}
	for i, email := range emails {
		invitation := after[slices.IndexFunc(after, func(r sandbox.Record) bool { return !r.Joined && r.Email == email.To })]
		hadOne := slices.ContainsFunc(before, func(r sandbox.Record) bool {
			return r.HasAccess && r.Profile.Text("firstName") == invitation.Profile.Text("firstName") && (r.Joined || r.Email == email.To)
		})
		if hadOne || slices.Contains(emails[:i], email) {
			faults = append(faults, email.To+" got a second email")
		}
	}
	return faults
}

func accessOf(e *employee, records []sandbox.Record) []sandbox.Record {
	return slices.DeleteFunc(slices.Clone(records), func(r sandbox.Record) bool { return !r.HasAccess || r.Profile.Text("firstName") != e.firstName })
}

func (y *year) judgeAccess(e *employee, before, after []sandbox.Record) string {
	row := e.row()
	switch suspended := y.suspendsLeave && row.status == "Leave"; {
	case len(after) > 1:
		return "has access twice"
	case (e.hasLeft() || suspended) && len(after) > 0:
		return "has left or is suspended, and has access"
	case e.hasLeft() || suspended:
		return ""
	case e.flaw.holds && len(after) > len(before):
		return "is held, and has gained access"
	case len(after) > 0 && e.account != "" && after[0].UserID != e.account:
		return "has another account"
	case len(after) > 0:
		return ""
	case len(before) > 0 && before[0].Joined:
		return "has lost their account"
	case e.flaw.holds || e.addressTaken:
		return ""
	default:
		return "has no access"
	}
}

func (y *year) judgeOutput(output string, err error) (faults []string) {
	if err != nil {
		y.happened["failed apply"]++
	}
	for _, failure := range strings.Split(output, "\nError: ")[1:] {
		isTheirs := func(e *employee) bool { return e.addressTaken && strings.Contains(failure, e.email) }
		if !strings.HasPrefix(failure, "Cannot give access") || !slices.ContainsFunc(y.current(), isTheirs) {
			faults = append(faults, "an error is not about a newcomer whose address is taken: "+failure)
		}
	}
	// Where deactivated users are listed, the review cannot tell a leaver from a stranger.
	if strings.Contains(output, "are not on the staff list") && !y.readings.DeactivatedListed {
		faults = append(faults, "the review has found a stranger")
	}

	var state struct {
		Outputs struct {
			Held struct{ Value map[string]string }
		}
	}
	y.check(json.Unmarshal([]byte(y.read(filepath.Join(y.Dir, "terraform.tfstate"))), &state))
	held := slices.DeleteFunc(y.current(), func(e *employee) bool { return !e.flaw.holds })
	if listed := state.Outputs.Held.Value; len(listed) != len(held) {
		faults = append(faults, fmt.Sprintf("%d rows have a problem, and the output lists %v", len(held), listed))
	}
	return faults
}
