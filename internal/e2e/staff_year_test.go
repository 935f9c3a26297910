package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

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

// dailyJob runs the onboarding example, with leave as a suspension.
type dailyJob interface {
	// run is killed if killed is closed meanwhile.
	run(day staffDay, killed chan struct{}) staffOutcome
	// code plans, and returns the code that the error of a limit prints, if any.
	code(day staffDay) string
	loseState()
	wait(time.Duration)
}

type staffDay struct {
	export   string
	exempt   []string
	approval string // for AVARA_APPROVE
}

type staffOutcome struct {
	attention []string
	failure   string // the errors, or a first apply's failed changes
	notes     bool
	unsettled string // the next plan, if that is not empty
}

// staffYear is a clinic with HR, managers who use the dashboard, and a job that nobody watches.
type staffYear struct {
	*rand.Rand
	t        *testing.T
	avara    *sandbox.Sandbox
	readings sandbox.Readings
	job      dailyJob

	day       int
	today     staffDay
	trouble   func(*staffYear) // a run that goes wrong, before today's
	returns   int              // rehires since the last run
	lostState bool             // since the last run
	serial    int
	people    []*colleague
	holders   map[string]*colleague // who accepted each account, by user ID
	happened  map[string]int
	diary     []string
}

// colleague is one human. Each has a first name of their own, by which the judge knows them.
type colleague struct {
	id, firstName, lastName, email, title, status string
	unlisted                                      bool // HR has no row for them

	flaw      func(row *colleague) // what holds their row
	lockedOut bool
	cutOff    bool // a killed run ended their access while they were away, so the job takes it for a manager's doing
	sharesOld bool // they were given the address of a leaver who had an account
	declined  bool
	expiries  int
	forgotten bool // they had no access when the state was lost, and nothing that Avara shows is theirs for sure

	account string // the user ID that they must keep
	mend    func() // what someone gets round to
	mendOn  int
	busyOn  int // one thing happens to a person in a day
}

func newStaffYear(t *testing.T, r *rand.Rand, avara *sandbox.Sandbox, readings sandbox.Readings, job dailyJob) *staffYear {
	return &staffYear{Rand: r, t: t, avara: avara, readings: readings, job: job, holders: map[string]*colleague{}, happened: map[string]int{}}
}

func (y *staffYear) live(days int) {
	y.openClinic()
	var deck, due []staffEvent
	for y.day = 1; y.day <= days; y.day++ {
		y.runJob()
		y.job.wait(y.readings.ListDelay)
		y.today.approval, y.returns, y.lostState = "", 0, false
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
				deck = append(deck, staffEvents...)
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
	}
	y.happen(y.people[0].email, sandbox.Deactivate)
	y.people[0].forgotten = y.leavesNoTrace()
}

func (y *staffYear) runJob() {
	before, emails := y.avara.Records(sandbox.Viewer), len(y.avara.Emails())
	y.today.export = y.export()
	if y.mayExceedALimit() {
		y.today.approval = y.job.code(y.today)
	}
	if y.trouble != nil {
		y.trouble(y)
		y.avara.Heal()
		y.trouble = nil
		y.job.wait(y.readings.ListDelay)
	}
	outcome := y.job.run(y.today, nil)
	if len(outcome.attention) > 0 || outcome.failure != "" {
		y.happened["red day"]++
	}
	y.fail(y.judge(before, y.avara.Emails()[emails:], outcome), outcome)
}

// mayExceedALimit knows that where deactivated users are listed, every past leaver looks like a removal once the state is lost.
func (y *staffYear) mayExceedALimit() bool {
	return y.returns > 1 || y.lostState && y.readings.DeactivatedListed
}

func (y *staffYear) fail(faults []string, outcome staffOutcome) {
	if len(faults) > 0 {
		y.t.Fatalf("day %d under %+v:\n%s\n\nafter:\n%s\n\n%+v", y.day, y.readings, strings.Join(faults, "\n"), strings.Join(y.diary[max(0, len(y.diary)-60):], "\n"), outcome)
	}
}

// killedRun dies as Avara carries out its first write.
func (y *staffYear) killedRun() {
	killed := make(chan struct{}, 1)
	for _, route := range writeRoutes {
		y.avara.Inject(sandbox.Fault{Route: route, After: true, Reply: func(w http.ResponseWriter, r *http.Request) {
			select {
			case killed <- struct{}{}:
			default:
			}
			sandbox.Hang(w, r)
		}})
	}
	before := y.avara.Records(sandbox.Viewer)
	y.job.run(y.today, killed)
	after := y.avara.Records(sandbox.Viewer)
	for _, c := range y.people {
		lostAccess := len(accessOfColleague(c, before)) > len(accessOfColleague(c, after))
		isEndedAgain := c.account != "" && y.readings.DeactivatedListed && y.readings.RepeatSucceeds
		c.cutOff = c.cutOff || lostAccess && !isEndedAgain && (c.status == "Leave" || c.unlisted)
	}
}

// refusedRun has every write refused, and must say so.
func (y *staffYear) refusedRun() {
	for _, route := range writeRoutes {
		y.avara.Inject(sandbox.Fault{Route: route, Reply: []http.HandlerFunc{sandbox.Forbidden, sandbox.Respond(422, `{"message":"no"}`)}[y.IntN(2)]})
	}
	y.avara.TakeRequests()
	outcome := y.job.run(y.today, nil)
	if len(sandbox.Writes(y.avara.TakeRequests())) > 0 && outcome.failure == "" && !outcome.notes {
		y.fail([]string{"a refused write was not reported"}, outcome)
	}
}

var writeRoutes = []sandbox.Route{sandbox.Invite, sandbox.UpdateInvitation, sandbox.RevokeInvitation, sandbox.UpdateUser, sandbox.DeactivateUser, sandbox.ReactivateUser}

func (y *staffYear) export() string {
	lines := []string{exportHeader, "1,Diallo,Amara," + amara + ",Active,Radiologist"}
	for _, c := range y.people {
		row := *c
		if c.flaw != nil {
			c.flaw(&row)
		}
		if !c.unlisted {
			lines = append(lines, strings.Join([]string{row.id, row.lastName, row.firstName, row.email, row.status, row.title}, ","))
		}
	}
	y.Shuffle(len(lines)-1, func(i, j int) { lines[i+1], lines[j+1] = lines[j+1], lines[i+1] })
	return strings.Join(lines, "\n") + "\n"
}

func (y *staffYear) check(err error) {
	y.t.Helper()
	if err != nil {
		y.fail([]string{err.Error()}, staffOutcome{})
	}
}
