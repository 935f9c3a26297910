package lifecycle

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Edit brings the named fields of a person who has just been read to their
// wanted values. It leaves the other fields as Avara has them.
func (w Writer) Edit(ctx context.Context, current directory.Person, want client.Patch) (directory.Person, error) {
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

func wholeProfile(want profile.Profile) client.Patch {
	patch := client.Patch{To: want}
	for _, field := range profile.Fields() {
		patch.Fields = append(patch.Fields, field.Name)
	}
	return patch
}

func (w Writer) patch(ctx context.Context, current directory.Person, want client.Patch) (directory.Person, error) {
	target := current.Profile.With(want.Fields, want.To)
	patch := client.Patch{To: target, Fields: current.Profile.Differences(target)}
	for _, field := range current.UnreadableProfileFields() {
		if slices.Contains(want.Fields, field) {
			patch.Fields = append(patch.Fields, field) // It may differ.
		}
	}
	if !current.Status.HasAccess() || len(patch.Fields) == 0 {
		return current, nil
	}
	if err := CheckLevel(current.Profile, target); err != nil {
		return current, err
	}
	// Avara wants the NPI in the request that turns reports on, even if it has it.
	if target.CanCreateReports && target.NPINumber != "" && slices.Contains(patch.Fields, "can_create_reports") {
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
		current = w.dir.NoteInvitation(inv).OrKnown(current)
	}
	return current, checkStored(current, current.Profile.With(patch.Fields, target))
}

// checkStored returns an IgnoredError if Avara holds another profile than it was sent.
func checkStored(person directory.Person, sent profile.Profile) error {
	if fields := person.Profile.Differences(sent); len(fields) > 0 {
		return &IgnoredError{fields}
	}
	return nil
}
