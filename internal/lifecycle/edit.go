package lifecycle

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// edit patches what differs in a person who has just been read.
func (w writer) edit(ctx context.Context, current directory.Person, want profile.Profile) (directory.Person, error) {
	edited, err := w.patch(ctx, current, want)
	if !errors.Is(err, client.ErrRefused) {
		return edited, err
	}
	// Workaround(refusal-status): only a read shows whether they accepted or lapsed a moment ago.
	latest, readErr := w.dir.Reread(ctx, current)
	if readErr != nil || latest.Status == current.Status {
		return current, err
	}
	return w.patch(ctx, latest, want)
}

func (w writer) patch(ctx context.Context, current directory.Person, want profile.Profile) (directory.Person, error) {
	patch := client.Patch{To: want, Fields: current.Profile.Differences(want)}
	if !current.Status.HasAccess() || len(patch.Fields) == 0 {
		return current, nil
	}
	if err := CheckLevel(current.Profile, want); err != nil {
		return current, err
	}
	if want.CanCreateReports && slices.Contains(patch.Fields, "can_create_reports") {
		patch.Fields = append(patch.Fields, "npi_number")
	}

	if current.Status == directory.Accepted {
		user, err := w.api.UpdateUser(ctx, current.UserID, patch)
		if err != nil {
			return current, err
		}
		current = w.dir.NoteUser(current, user)
	} else {
		inv, err := w.api.UpdateInvitation(ctx, current.InvitationID, patch)
		if err != nil {
			return current, err
		}
		current = w.dir.NoteInvitation(inv)
	}
	return current, CheckStored(current, want)
}

// CheckStored returns an IgnoredError if Avara holds another profile than it was sent.
func CheckStored(person directory.Person, sent profile.Profile) error {
	if fields := person.Profile.Differences(sent); len(fields) > 0 {
		return &IgnoredError{fields}
	}
	return nil
}
