package e2e

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The runs that go wrong in a year of avara_staff. Each has the day's other events to deal with too.

var staffTroubles = []staffEvent{
	// In the job. These come with work to do.
	trouble("killed apply", func(y *staffYear, c *colleague) { y.dismiss(c); y.hire() }, (*staffYear).killedRun),
	trouble("killed invite", func(y *staffYear, _ *colleague) { y.hire() }, (*staffYear).killedRun),
	trouble("refused writes", func(y *staffYear, c *colleague) { y.dismiss(c); y.hire() }, (*staffYear).refusedRun),

	// In Avara.
	trouble("a list is empty", nil, (*staffYear).emptyListRun),
	trouble("a list omits someone", nil, (*staffYear).omissionRun),
	trouble("a list is garbled", nil, (*staffYear).garbledListRun),

	// In the export.
	wrongExport("old export", misleading, (*staffYear).makeOld),
	wrongExport("short export", short, (*staffYear).cutShort),
	wrongExport("email column slipped", misleading, func(_ *staffYear, e *staffExport) { slip(e.main, emailColumn) }),
	wrongExport("column slipped", misleading, func(y *staffYear, e *staffExport) { slip(y.someRows(e), y.anyColumn()) }),
	wrongExport("status filled down", misleading, func(y *staffYear, e *staffExport) { fillDown(y.someRows(e), statusColumn) }),
	wrongExport("column filled down", misleading, func(y *staffYear, e *staffExport) { fillDown(y.someRows(e), y.anyColumn()) }),
	wrongExport("cells shifted", harmless, (*staffYear).shiftCells),
	wrongExport("new column", harmless, (*staffYear).addColumn),
	wrongExport("a file is spoiled", harmless, (*staffYear).spoilAFile),
	dismissalWith("a spoiled file", harmless, (*staffYear).spoilAFile),
	dismissalWith("many hires", harmless, (*staffYear).addManyHires),
	dismissalWith("a short export", short, (*staffYear).cutShort),
	{"lock-out, and a missing row", (*staffYear).mayGoWrong, func(y *staffYear, c *colleague) {
		y.lockOut(c)
		y.trouble = func(y *staffYear) {
			y.wrongRun(short, func(_ *staffYear, e *staffExport) {
				isTheirs := func(row exportRow) bool { return row.who == c }
				e.main, e.locums = slices.DeleteFunc(e.main, isTheirs), slices.DeleteFunc(e.locums, isTheirs)
			})
		}
	}},
}

// harm is the most that a wrong export may do.
type harm int

const (
	harmless   harm = iota // nobody who is current loses access
	short                  // some do, and the right export brings them back without anyone's help
	misleading             // putting it right may take an approval
)

func trouble(name string, work func(*staffYear, *colleague), run func(*staffYear)) staffEvent {
	return staffEvent{name, (*staffYear).mayGoWrong, func(y *staffYear, c *colleague) {
		if y.trouble = run; work != nil {
			work(y, c)
		}
	}}
}

func wrongExport(name string, most harm, spoil func(*staffYear, *staffExport)) staffEvent {
	return trouble(name, nil, func(y *staffYear) { y.wrongRun(most, spoil) })
}

func dismissalWith(name string, most harm, spoil func(*staffYear, *staffExport)) staffEvent {
	dismiss := func(y *staffYear, c *colleague) {
		y.block(c)
		c.dismissed = true
	}
	return trouble("dismissal, and "+name, dismiss, func(y *staffYear) { y.wrongRun(most, spoil) })
}

func (y *staffYear) mayGoWrong(c *colleague) bool {
	return y.trouble == nil && y.isKnown(c)
}

// wrongRun gives the job a wrong export, which nobody approves.
func (y *staffYear) wrongRun(most harm, spoil func(*staffYear, *staffExport)) {
	day := y.today
	day.main, day.locums = slices.Clone(day.main), slices.Clone(day.locums)
	spoil(y, &day.staffExport)
	// If their new list is the one that cannot be read, all that the job sees of a move is a leaver.
	if day.spoiled != nil && len(y.moved) > 0 {
		most = misleading
	}
	run := y.run(day, nil)
	y.wrongRunLog = fmt.Sprintf("The wrong export:\n%s\n%s%s", run.files()["staff.csv"], run.failure, run.report)
	y.wasWrong, y.wasMisled = run.applied, run.applied && most == misleading
	faults := y.judgeAnyRun(run)
	if most == harmless {
		faults = append(faults, y.judgeHarmless(run)...)
	}
	y.fail(faults, run)
	y.happened["wrong export: "+run.verdict()]++
	if run.applied {
		y.learn(run)
	}
}

// spoiledRun has the right files, and a fault in Avara's lists that hides some records.
func (y *staffYear) spoiledRun(hides func(sandbox.Record) bool, faults ...sandbox.Fault) {
	y.hides, y.hasFaults = hides, true
	y.avara.Inject(faults...)
	run := y.runApproved(nil)
	y.fail(slices.Concat(y.judgeAnyRun(run), y.judgeHarmless(run)), run)
	y.happened["spoiled list: "+run.verdict()]++
	if run.applied {
		y.learn(run)
	}
}

// emptyListRun has one list empty once: in the refresh, or when it is read again.
func (y *staffYear) emptyListRun() {
	ofUsers := y.IntN(2) == 0
	fault := sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Respond(200, `{"invitations":[],"hasMore":false}`)}
	if ofUsers {
		fault = sandbox.Fault{Route: sandbox.ListUsers, Reply: sandbox.Respond(200, `{"users":[],"hasMore":false}`)}
	}
	fault.Skip, fault.Times = y.IntN(3)/2, 1
	y.spoiledRun(func(r sandbox.Record) bool { return r.Joined == ofUsers }, fault)
}

// omissionRun has both lists leave someone out, once or for the whole run.
func (y *staffYear) omissionRun() {
	records := y.avara.Records(sandbox.Viewer)
	email, times := records[y.IntN(len(records))].Email, y.IntN(2)
	// An invitation that no list has ever shown cannot be read by its ID. To leave it out for good is to say that it is gone.
	if y.readings.ListDelay > 0 && slices.Contains(y.lastEmails, sandbox.Email{To: email, Product: sandbox.Viewer}) {
		times = 1
	}
	y.spoiledRun(func(r sandbox.Record) bool { return r.Email == email },
		sandbox.Fault{Route: sandbox.ListUsers, Omit: email, Times: times}, sandbox.Fault{Route: sandbox.ListInvitations, Omit: email, Times: times})
}

func (y *staffYear) garbledListRun() {
	route := []sandbox.Route{sandbox.ListUsers, sandbox.ListInvitations}[y.IntN(2)]
	reply := []http.HandlerFunc{sandbox.EmptyObject, sandbox.LoginPage, sandbox.ProxyNotFound, sandbox.BreakOff}[y.IntN(4)]
	y.spoiledRun(nil, sandbox.Fault{Route: route, Reply: reply, Times: 1})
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
	run := y.runApproved(killed)
	y.fail(y.judgeAnyRun(run), run)
	for _, c := range y.people {
		lostAccess := len(accessOfColleague(c, run.before)) > len(accessOfColleague(c, run.after))
		isEndedAgain := c.account != "" && y.readings.DeactivatedListed && y.readings.RepeatSucceeds
		c.cutOff = c.cutOff || lostAccess && !isEndedAgain && (c.status == "Leave" || c.blocked || c.unlisted)
	}
}

// refusedRun has every write refused, and must say so.
func (y *staffYear) refusedRun() {
	for _, route := range writeRoutes {
		y.avara.Inject(sandbox.Fault{Route: route, Reply: []http.HandlerFunc{sandbox.Forbidden, sandbox.Respond(422, `{"message":"no"}`)}[y.IntN(2)]})
	}
	y.avara.TakeRequests()
	y.hasFaults = true
	run := y.runApproved(nil)
	faults := y.judgeAnyRun(run)
	if len(sandbox.Writes(y.avara.TakeRequests())) > 0 && run.failure == "" && !run.notes {
		faults = append(faults, "a refused write was not reported")
	}
	y.fail(faults, run)
}

var writeRoutes = []sandbox.Route{
	sandbox.Invite, sandbox.UpdateInvitation, sandbox.RevokeInvitation, sandbox.UpdateUser, sandbox.DeactivateUser, sandbox.ReactivateUser,
}
