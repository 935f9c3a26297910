// Package access makes the five writes that both resources need: invite, edit,
// revoke, deactivate and reactivate.
//
// Each write is safe to repeat and to interrupt. Nothing here depends on the text
// of an error: after an unexpected answer, the person is read again.
package access

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The errors of CheckLevel and CheckStored.
var (
	ErrOwner    = errors.New("this person is the owner, whom the provider never changes in level or deactivates")
	ErrNotOwner = errors.New(`level is "owner", but this person is not one`)
	ErrIgnored  = errors.New("Avara accepted the request, but did not store") //nolint:staticcheck // Avara is a name.
)

// Writer makes the writes of one product, and notes them in its directory.
// It is safe for concurrent use.
type Writer struct {
	api        client.API
	dir        *directory.Directory
	lastWrites *lastWrites
	maxResends int
	inBatch    bool
}

// Writers has a writer for each product. They remember what they have read and
// written, so they must not outlive a Terraform run.
type Writers map[profile.Product]Writer

// NewWriters returns writers that know nothing of the clinic yet.
func NewWriters(c *client.Client, listDelay time.Duration) Writers {
	writers := Writers{}
	shared := newLastWrites()
	for _, product := range profile.Products {
		dir := directory.New(c, product, listDelay)
		writers[product] = Writer{api: c.For(product), dir: dir, lastWrites: shared, maxResends: min(c.MaxRetries(), mostResends)}
	}
	return writers
}

// Directory returns the run's view of the product, which includes the run's own writes.
func (w Writer) Directory() *directory.Directory {
	return w.dir
}

// Outcome is what a write that gives access leaves behind.
type Outcome struct {
	Person directory.Person
	// Tracked means that the person belongs in state, even if there is an error too.
	Tracked bool
	// Reactivated means that the user is known to have been deactivated until this write.
	Reactivated bool
	// AccountUnchecked means that the reply to an invite was lost, and nothing else shows whose account it leads to.
	AccountUnchecked bool
	// Warning is a problem that did not stop the work.
	Warning error
}

// Track returns the outcome for a person who belongs in state.
func Track(person directory.Person) Outcome {
	return Outcome{Person: person, Tracked: true}
}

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

// WholeProfile returns the patch that names every field.
func WholeProfile(want profile.Profile) client.Patch {
	return client.Patch{To: want, Fields: profile.FieldNames}
}

func (w Writer) patch(ctx context.Context, current directory.Person, want client.Patch) (directory.Person, error) {
	target := current.Profile.With(want.Fields, want.To)
	mayDiffer := slices.DeleteFunc(current.UnreadableProfileFields(), func(field string) bool { return !slices.Contains(want.Fields, field) })
	patch := client.Patch{To: target, Fields: current.Profile.Differences(target, mayDiffer...)}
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
	return current, CheckStored(current, current.Profile.With(patch.Fields, target))
}

// CheckLevel refuses a change that would make or unmake an owner.
func CheckLevel(have, want profile.Profile) error {
	switch {
	case have.IsOwner() && !want.IsOwner():
		return ErrOwner
	case want.IsOwner() && !have.IsOwner():
		return ErrNotOwner
	default:
		return nil
	}
}

// CheckStored returns ErrIgnored if Avara holds another profile than it was sent.
func CheckStored(person directory.Person, sent profile.Profile) error {
	if fields := person.Profile.Differences(sent); len(fields) > 0 {
		return fmt.Errorf("%w %s as sent", ErrIgnored, strings.Join(fields, ", "))
	}
	return nil
}

// Because wraps an error that callers tell apart around its cause, which may be nil.
func Because(err, cause error) error {
	if cause == nil {
		return err
	}
	return fmt.Errorf("%w: %w", err, cause)
}
