package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// A year of avara_staff. The test knows the clinic's true staff, and the sandbox who really has access.
//
//	events   what happens in HR, in the configuration and in the dashboard
//	export   the files, and the ways in which they are wrong
//	trouble  runs that go wrong, each followed by one that must put things right
//	operator what a person does about a red run
//	green    what any run must keep to, whatever it was given
//	checks   what a run with the right files must achieve
//	records  whether access_csv tells what the sandbox saw
//	reasons  whether all access has a reason, and people_csv gives it

var staffYears = flag.Int("years", 6, "how many years TestStaffYears runs")

// TestStaffYears is TestAccStaffYear without the CLI and on a fake clock, so it can take any mix of readings.
func TestStaffYears(t *testing.T) {
	for n := range uint64(*staffYears) {
		t.Run(fmt.Sprint("seed ", *seed+n), func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) {
				random := rand.New(rand.NewPCG(*seed+n, 0))
				readings := randomReadings(random)
				avara := sandbox.New(sandbox.Config{Readings: readings})
				newStaffYear(t, random, avara, readings, &jobInMemory{t: t, avara: avara, dir: t.TempDir()}).live(max(*days, 45))
			})
		})
	}
}

func randomReadings(r *rand.Rand) sandbox.Readings {
	flip := func() bool { return r.IntN(2) == 0 }
	return sandbox.Readings{
		SecondInvitation: flip(), SameUserID: flip(), InviteesListed: flip(), DeactivatedListed: flip(), AcceptedGone: flip(),
		RefusalStatus: sandbox.RefusalStatuses[r.IntN(4)], ErrorBody: sandbox.ErrorBodies[r.IntN(4)], SoftRefusal: flip(),
		ListDelay: time.Duration(r.IntN(2)) * 20 * time.Second, NewestFirst: flip(), HideExpired: flip(), Normalise: flip(),
		SharedUser: flip(), RepeatSucceeds: flip(), LockTimeouts: flip(), NoLoginOnAccept: flip(), NullRole: flip(),
	}
}

// dailyJob runs the onboarding example, with leave as a suspension and a list of locums.
type dailyJob interface {
	// run is killed if killed is closed meanwhile.
	run(day staffDay, killed chan struct{}) staffOutcome
	loseState()
	wait(time.Duration)
}

// staffDay is all that a run is given.
type staffDay struct {
	staffExport
	admins, exempt, adopt []string
	blocked, dismissed    []string // Those who are dismissed are among the blocked.
	overrides             []studiesOverride
	hasStudyManagers      bool   // Without that argument, a column gives the permission.
	approval              string // for AVARA_APPROVE
	mustSettle            bool   // so plan again afterwards
}

type staffOutcome struct {
	applied   bool   // the plan succeeded, so there is a new state
	stopped   bool   // and that state is a stopped run's
	failure   string // the errors, or a first apply's failed changes
	code      string // that the error of a limit prints
	notes     bool
	unsettled string // the next plan, if that is not empty

	attention                    []string
	report, accessCSV, peopleCSV string
}

// codeIn returns the approval code that a text has, or "".
func codeIn(text string) string {
	_, rest, _ := strings.Cut(text, "AVARA_APPROVE=")
	code, _, _ := strings.Cut(rest, "\n")
	return strings.TrimSpace(code)
}

// staffRun is a run, with the sandbox's truth around it.
type staffRun struct {
	staffDay
	staffOutcome
	before, after []sandbox.Record
	emails        []sandbox.Email
	start, end    time.Time
}

// staffYear is a clinic with HR, managers who use the dashboard, and a job that nobody watches.
type staffYear struct {
	*rand.Rand
	t        *testing.T
	avara    *sandbox.Sandbox
	readings sandbox.Readings
	job      dailyJob

	day              int
	today            staffDay
	exports          []staffExport // the right one of each day so far
	exempt           []string
	hasStudyManagers bool
	people           []*colleague
	holders          map[string]*colleague // who accepted each account, by user ID
	history          accessHistory
	lastEmails       []sandbox.Email // of the last run

	// Since the last run with the right files.
	trouble    func(*staffYear) // a run that goes wrong, before today's
	lostState  bool
	moved      []*colleague              // to the other list
	hasWedding bool                      // someone has both a new name and a new email address
	wasWrong   bool                      // a wrong export was applied
	wasMisled  bool                      // and it was not just short
	hasFaults  bool                      // Avara answers wrongly, during a run
	hides      func(sandbox.Record) bool // what Avara's lists leave out, during a run in which they are spoiled

	serial, locums int
	happened       map[string]int
	diary          []string
	wrongRunLog    string // of today
}

// colleague is one human. Each has a first name of their own, by which the judge knows them.
type colleague struct {
	hrRow
	formerRow            *hrRow // on the list from which they have moved
	unlisted             bool   // HR has no row for them
	isAdmin              bool
	blocked              bool
	dismissed            bool // so blocked by the provider's argument
	override             *studiesOverride
	isStudyManagerByHand bool // or else the job has lost the memory of giving it

	flaw      func(row *hrRow) // what holds their row
	lockedOut bool
	cutOff    bool // a killed run ended their access while they were away, so the job takes it for a manager's doing
	sharesOld bool // they were given the address of a leaver who had an account
	declined  bool
	expiries  int
	forgotten bool // they had no access when the state was lost, and nothing that Avara shows is theirs for sure

	// What the files have told the job since they last had access, rightly or not.
	markedAsLeft bool
	runsMissing  int
	hadWrongID   bool

	account string // the user ID that they must keep
	mend    func() // what someone gets round to
	mendOn  int
	busyOn  int // one thing happens to a person in a day
}

func newStaffYear(t *testing.T, r *rand.Rand, avara *sandbox.Sandbox, readings sandbox.Readings, job dailyJob) *staffYear {
	return &staffYear{
		Rand: r, t: t, avara: avara, readings: readings, job: job,
		hasStudyManagers: r.IntN(3) == 0,
		holders:          map[string]*colleague{}, history: newAccessHistory(), happened: map[string]int{},
	}
}

func (y *staffYear) live(days int) {
	y.openClinic()
	var deck, due []staffEvent
	for y.day = 1; y.day <= days; y.day++ {
		y.runJob()
		y.answerInvitations()
		for _, c := range y.people {
			if mend := c.mend; mend != nil && c.mendOn <= y.day {
				c.mend, c.busyOn = nil, y.day
				mend()
			}
		}
		// Drawing from a deck gets every kind of event into even a short run.
		for range 2 {
			if len(deck) == 0 {
				deck = slices.Concat(staffEvents, staffTroubles)
				y.Shuffle(len(deck), func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
			}
			due, deck = append(due, deck[0]), deck[1:]
		}
		// More in a day could pass max_removals, and rightly fail the run.
		room := 4
		due = slices.DeleteFunc(due, func(event staffEvent) bool {
			happened := room > 0 && y.trigger(event)
			if happened {
				room--
			}
			return happened
		})
	}
	y.t.Logf("%d days, %d people, %d emails: %v", days, len(y.people), len(y.avara.Emails()), y.happened)
}

// openClinic makes the clinic as it was before the job: users, invitees, and leavers with and without access.
func (y *staffYear) openClinic() {
	y.check(y.avara.Add(sandbox.Viewer, amara, `{"firstName": "Amara", "lastName": "Diallo", "level": "owner"}`, sandbox.Accept, sandbox.SignIn))
	for i := range 16 {
		c := y.hire()
		if i < 13 {
			y.inviteByHand(c)
		}
		if i < 10 {
			y.accept(c)
		}
		if i < 2 {
			c.status = "Terminated"
		}
		if i%7 == 1 {
			y.changeList(c)
		}
		c.isAdmin = i == 2 || i == 3
	}
	y.happen(y.people[0].email, sandbox.Deactivate)
	y.people[0].forgotten = y.leavesNoTrace()
}

// runJob is one day: any run that goes wrong, and then one with the right files.
func (y *staffYear) runJob() {
	y.today, y.wrongRunLog = y.rightDay(), ""
	y.exports = append(y.exports, y.today.staffExport)
	if y.trouble != nil {
		y.trouble(y)
		y.avara.Heal()
		y.trouble, y.hides, y.hasFaults = nil, nil, false
	}
	y.today.mustSettle = true
	run := y.runApproved(nil)
	if y.followReport(run) {
		y.fail(y.judgeAnyRun(run), run)
		run = y.runApproved(nil)
	}
	if len(run.attention) > 0 {
		y.happened["red day"]++
	}
	y.fail(slices.Concat(y.judgeAnyRun(run), y.judgeRightRun(run)), run)
	y.learn(run)
	y.moved = nil
	y.lostState, y.hasWedding, y.wasWrong, y.wasMisled = false, false, false, false
}

func (y *staffYear) run(day staffDay, killed chan struct{}) staffRun {
	run := staffRun{staffDay: day, before: y.avara.Records(sandbox.Viewer), start: time.Now()}
	sent := len(y.avara.Emails())
	run.staffOutcome = y.job.run(day, killed)
	run.after, run.emails, run.end = y.avara.Records(sandbox.Viewer), y.avara.Emails()[sent:], time.Now()
	y.lastEmails = run.emails
	y.job.wait(y.readings.ListDelay)
	return run
}

// learn notes what a run's files have told the job of each person.
func (y *staffYear) learn(run staffRun) {
	for _, c := range y.people {
		row := run.rowOf(c)
		if run.stopped && (c.blocked || len(accessOfColleague(c, run.before)) == len(accessOfColleague(c, run.after))) {
			continue
		}
		// A wrong email address looks like the correction of one at which an invitation was declined, or revoked since the last run.
		isInvitedElsewhere := row != nil && row.email != c.email && slices.Contains(run.emails, sandbox.Email{To: row.email, Product: sandbox.Viewer})
		if isInvitedElsewhere && (c.declined || c.account == "" && c.busyOn == y.day-1) {
			c.startAfresh()
		}
		switch {
		case row == nil:
			c.runsMissing++
			// Avara shows no lock-out then, and lets the job deactivate them as if it were the first.
			if c.account != "" && y.readings.DeactivatedListed && y.readings.RepeatSucceeds {
				c.startAfresh()
			}
		case row.status == "Terminated":
			c.markedAsLeft = true
			c.startAfresh()
		case len(accessOfColleague(c, run.after)) > 0:
			c.markedAsLeft, c.runsMissing = false, 0
			c.hadWrongID = c.hadWrongID && row.email == "" // The name alone cannot correct it.
		}
		if row != nil && row.id != c.id {
			c.hadWrongID = true
		}
	}
}

// startAfresh ends what keeps someone out although the list has them as current.
func (c *colleague) startAfresh() {
	if c.lockedOut {
		c.mend = nil
	}
	c.lockedOut, c.cutOff, c.declined = false, false, false
}

func (y *staffYear) count(fits func(*colleague) bool) (n int) {
	for _, c := range y.people {
		if fits(c) {
			n++
		}
	}
	return n
}

func (y *staffYear) fail(faults []string, run staffRun) {
	y.t.Helper()
	if len(faults) > 0 {
		diary := y.diary[max(0, len(y.diary)-150):]
		y.t.Fatalf("day %d under %+v:\n%s\n\nafter:\n%s\n\n%s\nThis run:\n%s\n%s\n%s",
			y.day, y.readings, strings.Join(faults, "\n"), strings.Join(diary, "\n"), y.wrongRunLog, run.failure, run.report, run.unsettled)
	}
}

func (y *staffYear) check(err error) {
	y.t.Helper()
	if err != nil {
		y.fail([]string{err.Error()}, staffRun{})
	}
}
