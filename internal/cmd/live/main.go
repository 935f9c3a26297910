// Command live invites, updates and revokes one address in a real clinic, with
// the provider's own life cycle code, and reports how the API behaves.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	timeToObject = 10 * time.Second
	cleanupGrace = 2 * time.Minute
)

func main() {
	harness.Main(func(ctx context.Context) error {
		// These differ from the provider's variables, so that a key set for Terraform never sends email by accident.
		key, mailbox := os.Getenv("AVARA_LIVE_API_KEY"), os.Getenv("AVARA_LIVE_EMAIL")
		if key == "" || mailbox == "" {
			return errors.New("set AVARA_LIVE_API_KEY to a clinic's key, and AVARA_LIVE_EMAIL to a mailbox kept for this test")
		}
		baseURL := cmp.Or(os.Getenv("AVARA_LIVE_BASE_URL"), client.DefaultBaseURL)
		return run(ctx, os.Stdout, client.Config{BaseURL: baseURL, APIKey: key}, mailbox)
	})
}

// trial is one run against one clinic.
type trial struct {
	out     io.Writer
	config  client.Config
	client  *client.Client
	api     client.API
	locks   *lockWatch
	mailbox string
	seen    map[int]string // by the number of the question
}

var trialProfile = profile.Profile{FirstName: "Terraform", LastName: "Test", ClinicRole: "Other", Level: profile.Member}

func run(ctx context.Context, out io.Writer, config client.Config, mailbox string) error {
	config.MaxRetries, config.UserAgent = client.DefaultMaxRetries, "terraform-provider-avara/live-test"
	locks := &lockWatch{next: cmp.Or(config.Transport, http.DefaultTransport)}
	config.Transport = locks
	c, err := client.New(config)
	if err = errors.Join(err, profile.CheckEmail(mailbox)); err != nil {
		return err
	}
	t := &trial{out: out, config: config, client: c, api: c.For(profile.Viewer), locks: locks, mailbox: profile.Email(mailbox), seen: map[int]string{}}

	t.say("WARNING: this sends up to two real invitation emails to %s, through %s, and then revokes them.", t.mailbox, config.BaseURL)
	t.say("Do not accept them. Press Ctrl-C within %s to stop.", timeToObject)
	if err := client.Sleep(ctx, timeToObject); err != nil {
		return err
	}
	known, err := t.newRun().Directory(profile.Viewer).Find(ctx, directory.Ref{Email: t.mailbox})
	switch {
	case errors.Is(err, directory.ErrNotFound):
	case err != nil:
		return err
	case known.Status.Joined() || known.Status.HasAccess():
		return fmt.Errorf("%s is %s in this clinic; use a mailbox that belongs to nobody", t.mailbox, known.Status)
	}

	err = t.exercise(ctx)
	cleanupErr := t.cleanUp(ctx)
	if cleanupErr != nil {
		t.say("Cleaning up failed. Revoke the invitations to %s in Avara's dashboard.", t.mailbox)
	}
	t.report()
	return errors.Join(err, cleanupErr)
}

func (t *trial) say(format string, args ...any) {
	_, _ = fmt.Fprintf(t.out, format+"\n", args...)
}

func (t *trial) newRun() *invitation.Clinic {
	return invitation.NewClinic(access.NewWriters(t.client, directory.ListDelay), invitation.NewCalls(invitation.QuietPeriod))
}

func (t *trial) exercise(ctx context.Context) error {
	outcome, err := t.newRun().Create(ctx, invitation.Request{Product: profile.Viewer, Email: t.mailbox, Profile: trialProfile})
	if err = errors.Join(err, outcome.Warning); err != nil {
		return fmt.Errorf("invite: %w", err)
	}
	person := outcome.Person
	t.say("ok  invite (%s)", person.InvitationID)
	t.observeNew(person)

	edited := trialProfile
	edited.MiddleName, edited.CanManageStudies = "Live", true
	for _, want := range []profile.Profile{edited, trialProfile} {
		if person, err = t.newRun().Change(ctx, person, invitation.Change{Profile: want, Fields: person.Profile.Differences(want)}); err != nil {
			return fmt.Errorf("update: %w", err)
		}
	}
	t.say("ok  update (set, cleared and turned off)")
	t.observePending(ctx, person)

	if _, err := t.newRun().Remove(ctx, person, invitation.Removal{Email: t.mailbox}); err != nil {
		return fmt.Errorf("revoke: %w", err)
	}
	t.say("ok  revoke")
	t.observeRevoked(ctx, person)
	t.observeClinic(ctx)
	return nil
}

// cleanUp removes whatever is left at the mailbox, even after Ctrl-C.
func (t *trial) cleanUp(ctx context.Context) error {
	ctx, release := client.WithGrace(ctx, cleanupGrace)
	defer release()

	t.say("Cleaning up, after %s for the lists to catch up.", directory.ListDelay)
	if err := client.Sleep(ctx, directory.ListDelay); err != nil {
		return err
	}
	// One round for each invitation, and one to see that none is left.
	for range 3 {
		clinic := t.newRun()
		person, err := clinic.Directory(profile.Viewer).Find(ctx, directory.Ref{Email: t.mailbox})
		if errors.Is(err, directory.ErrNotFound) || err == nil && person.Status.Lapsed() {
			t.say("ok  clean-up")
			return nil
		}
		if err != nil {
			return err
		}
		if _, err := clinic.Remove(ctx, person, invitation.Removal{Email: t.mailbox}); err != nil {
			return err
		}
	}
	return fmt.Errorf("%s still shows as having access", t.mailbox)
}
