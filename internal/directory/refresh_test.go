package directory

import (
	"errors"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAbsenceFromAnotherClinicProvesNothing(t *testing.T) {
	own, other := sandbox.New(sandbox.Config{}), sandbox.New(sandbox.Config{ClinicID: "another"})
	must(0, own.Add(sandbox.Viewer, historyAddress(0), "", sandbox.Accept))
	known := must(newDirectory(own).Find(t.Context(), Ref{Email: historyAddress(0)}))
	must(0, other.Add(sandbox.Viewer, historyAddress(1), ""))
	must(0, other.Add(sandbox.Viewer, historyAddress(2), ""))

	if person, err := newDirectory(other).Refresh(t.Context(), known); !errors.Is(err, ErrOtherClinic) || person.Status != Accepted {
		t.Errorf("status %s, error %v", person.Status, err)
	}
}

func TestMissingInvitationGivesWayToAnotherOfTheSameUser(t *testing.T) {
	s := sandbox.New(sandbox.Config{Readings: sandbox.Readings{SameUserID: true, InviteesListed: true}})
	must(0, s.Add(sandbox.Viewer, historyAddress(0), ""))
	pending := must(newDirectory(s).Find(t.Context(), Ref{Email: historyAddress(0)}))
	known := pending
	known.InvitationID = "inv_00000000000000000000000000000000"

	if person := must(newDirectory(s).Refresh(t.Context(), known)); person.Status != Sent || person.InvitationID != pending.InvitationID {
		t.Errorf("got %s, which is %s; want %s, which is sent", person.InvitationID, person.Status, pending.InvitationID)
	}
}
