package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var (
	days     = flag.Int("days", 21, "how many days each year has")
	readings = flag.Int("readings", 1, "under how many readings of the API the years with the real CLI run")
	seed     = flag.Uint64("seed", 1, "what happens in the years")
)

// TestAccYear runs the documented example on each day's export. Nobody edits the
// configuration or the state, and the sandbox judges each run. A run of this job is slow,
// so the readings share the days between them.
func TestAccYear(t *testing.T) {
	for i, reading := range harness.EveryReading[:*readings] {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			reading.Expiry = 0 // Invitations expire as an event.
			y := &year{
				workspace: newWorkspace(t, reading, onboarding[0], examples+"for-each/review.tf"),
				Rand:      rand.New(rand.NewPCG(*seed, uint64(i))), readings: reading, days: *days / *readings,
				domain: "clinic.example", suspendsLeave: i%2 == 0, holders: map[string]*employee{}, happened: map[string]int{},
			}
			if y.suspendsLeave {
				y.configure(strings.Replace(y.read(onboarding[0]), `"active" # or`, `"suspended" # or`, 1))
			}
			y.live()
			t.Logf("%d days, %d people, %d emails: %v", y.days, len(y.people), len(y.Sandbox.Emails()), y.happened)
		})
	}
}

// year is a clinic, as HR knows it.
type year struct {
	workspace
	*rand.Rand
	readings      sandbox.Readings
	suspendsLeave bool
	days          int

	day      int
	domain   string
	people   []*employee
	holders  map[string]*employee // who accepted each account, by user ID
	happened map[string]int
	diary    []string
}

// employee is one human. Each has a first name of their own, by which the judge knows them.
type employee struct {
	id, firstName, lastName, email, title, status string
	secondTitle                                   string

	flaw      flaw // what is wrong with their row, until HR corrects it
	flawUntil int

	account      string // the user ID that they must keep
	invitedAt    string
	addressTaken bool // Avara may have a former user at their address, so their create may fail
	newAddressOn int  // the day on which HR gives them another
	syncOn       int  // the day on which their address is changed in Avara
	changedOn    int  // one thing happens to a person in a day
}

func (e *employee) hasLeft() bool {
	return e.status == "Terminated"
}

// row is the person as the export has them.
func (e *employee) row() employee {
	row := *e
	if e.flaw.apply != nil {
		e.flaw.apply(&row)
	}
	return row
}

func (y *year) live() {
	for range 8 {
		y.hire()
	}
	var deck, due []event
	for y.day = 1; y.day <= y.days; y.day++ {
		y.runJob()
		y.answerInvitations()
		y.catchUp()
		if y.day == y.days/2 {
			y.changeDomain()
			continue
		}
		// Drawing from a deck gets every kind of event into even a short run.
		for range 1 + y.IntN(2) {
			if len(deck) == 0 {
				deck = append(deck, events...)
				y.Shuffle(len(deck), func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
			}
			due, deck = append(due, deck[0]), deck[1:]
		}
		due = slices.DeleteFunc(due, y.trigger)
	}
}

func (y *year) runJob() {
	before := y.Sandbox.Records(sandbox.Viewer)
	emails := len(y.Sandbox.Emails())
	y.check(y.Write("staff.csv", y.export()))
	output, err := y.Run(y.t.Context(), "apply", "-auto-approve")

	faults := y.judge(before, y.Sandbox.Emails()[emails:])
	if faults = append(faults, y.judgeOutput(output, err)...); len(faults) > 0 {
		y.t.Fatalf("day %d:\n%s\n\nafter:\n%s\n\n%s\n%s", y.day, strings.Join(faults, "\n"), strings.Join(y.diary[max(0, len(y.diary)-20):], "\n"), y.export(), output)
	}
}

func (y *year) export() string {
	lines := []string{exportHeader + ",Home Department"}
	for _, e := range y.people {
		row := e.row()
		lines = append(lines, strings.Join([]string{row.id, row.lastName, row.firstName, row.email, row.status, row.title, "Imaging"}, ","))
		if row.secondTitle != "" {
			lines = append(lines, strings.Join([]string{row.id, row.lastName, row.firstName, row.email, row.status, row.secondTitle, "Outpatients"}, ","))
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

// record returns a person's account or, before they have one, their pending invitation.
func (y *year) record(e *employee) (sandbox.Record, bool) {
	for _, r := range y.Sandbox.Records(sandbox.Viewer) {
		if r.Joined && r.UserID == e.account || !r.Joined && e.account == "" && r.Profile.Text("firstName") == e.firstName {
			return r, true
		}
	}
	return sandbox.Record{}, false
}
