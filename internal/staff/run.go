// Package staff is the job behind avara_staff: it does the reading and writing
// that package reconcile leaves out.
//
// A run has three steps. Job.Refresh reads Avara into the job's memory, Job.Plan
// reads the lists and compares them with it, and Job.Apply makes the changes.
package staff

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// ErrOutOfDate means that a plan would no longer be what it was at the refresh.
var ErrOutOfDate = errors.New("since the plan was made, or since the last refresh, a date in a list or an override has passed, " +
	"a list has become too old, or a limit or an approval has changed; " +
	"plan again, without -refresh=false, and with the same environment for both plan and apply")

// Job is one run's work on one product.
type Job struct {
	writer       access.Writer
	dir          *directory.Directory
	otherProduct *directory.Directory
	settings     Settings
}

// NewJob returns the job for a product.
func NewJob(writers access.Writers, product profile.Product, settings Settings) Job {
	job := Job{writer: writers[product], dir: writers[product].Directory(), settings: settings}
	for other, writer := range writers {
		if other != product {
			job.otherProduct = writer.Directory()
		}
	}
	return job
}

// State is what a run leaves for the next. It is empty before the first.
type State struct {
	Config Config
	Memory Memory

	Report, LogCSV, PeopleCSV string
}

// Plan is what one run will do, with all that its apply needs.
type Plan struct {
	reconcile.Plan
	Stop *Stop // nil unless the run is stopped

	last   State
	config Config
	memory Memory // for the next run, if no change is made
	lists  lists
}

// Plan works out one run. Its error is ListErrors or a *Stop if the lists are the cause.
func (j Job) Plan(ctx context.Context, config Config, last State) (Plan, error) {
	now := time.Now()
	last = last.upgraded()
	config.Policy.Dismissed = j.settings.Dismissed

	// The lists come first, so that an error about a file needs no API key that works.
	files := openFiles(config, last.Memory.LastRefresh)
	lists := config.readLists(files, last.Memory, now)
	err := lists.checkUsable(config, last)
	if err != nil {
		return Plan{}, err
	}
	memory := last.Memory
	if last.IsEmpty() {
		memory, err = j.readAvara(ctx, memory, directory.OnePass)
		if err != nil {
			return Plan{}, err
		}
	}

	plan := newPlan(config, last, memory, lists)
	plan.stopIfNeeded(j.settings.Limits, files)
	if plan.Stop != nil && last.IsEmpty() {
		return Plan{}, plan.Stop
	}

	// Terraform plans again during an apply, and tells the second plan nothing
	// of the first. So both must be what they would have been at the refresh.
	refresh := last.Memory.LastRefresh
	if refresh.mayPlanOtherwise(config, files, now, j.settings.Limits) {
		then := newPlan(config, last, memory, config.readLists(files, last.Memory, refresh.At))
		then.stopIfNeeded(refresh.Limits, files)
		if !then.showsSameAs(plan) {
			return Plan{}, ErrOutOfDate
		}
	}
	return plan, nil
}

// IsEmpty reports whether the job has never run, or has lost its state.
func (s State) IsEmpty() bool {
	return s.Memory.Credential == ""
}

// newPlan compares the lists with the accounts in the memory, as if there were no limits.
func newPlan(config Config, last State, memory Memory, lists lists) Plan {
	config.Policy.Today = config.day(lists.readAt)
	plan := Plan{last: last, config: config, memory: memory, lists: lists}

	plan.Plan, plan.memory.History = plan.reconcile(withLastDayOfAccess(memory, config))
	plan.memory.Lists = lists.memory
	plan.memory.MainList = lists.mainList
	return plan
}

// reconcile also returns the history with today's rows added.
func (p Plan) reconcile(accounts []reconcile.Account) (reconcile.Plan, reconcile.History) {
	rows := reconcile.Combine(p.lists.usable, accounts, p.config.Policy)
	history := p.memory.History.Recall(rows)
	plan := reconcile.Reconcile(rows, accounts, p.config.Policy)
	plan.Attention = slices.Concat(p.lists.attention, plan.Attention)
	// Without one of the lists, most of the attention would be about its people.
	if len(p.lists.inTrouble) > 0 {
		plan.Attention = plan.BlockAttention
		plan.Remedy = ""
	}
	return plan, history
}

// withLastDayOfAccess returns the accounts, each with the day on which the records say that its access ended.
func withLastDayOfAccess(memory Memory, config Config) []reconcile.Account {
	ended := map[string]int64{}
	for _, period := range memory.Periods {
		if period.To != 0 {
			ended[period.Account] = max(ended[period.Account], period.To)
		}
	}
	accounts := slices.Clone(memory.Accounts)
	for i, account := range accounts {
		at, hasEnded := ended[periodKey(account.Person)]
		if hasEnded {
			accounts[i].AccessEnded = config.day(time.Unix(at, 0))
		}
	}
	return accounts
}

// IsFirstApply reports whether the job had no memory before this plan.
func (p Plan) IsFirstApply() bool {
	return p.last.IsEmpty()
}

// Sentences returns all that the plan will do, for its changes attribute.
func (p Plan) Sentences() (sentences []string) {
	people := words.People(p.MemoryUpdates)
	switch {
	case p.MemoryUpdates > 0 && p.IsFirstApply():
		sentences = append(sentences, fmt.Sprintf("Remember %s on the list whom Avara already has. That changes nothing in Avara", people))
	case p.MemoryUpdates > 0 && len(p.Changes) == 0:
		sentences = append(sentences, fmt.Sprintf("Update what the job remembers of %s. This changes nothing in Avara", people))
	}
	return append(sentences, sentencesOf(p.Changes)...)
}

func sentencesOf(changes []reconcile.Change) (sentences []string) {
	for _, change := range changes {
		sentences = append(sentences, change.Sentence())
	}
	return slices.Compact(sentences) // Someone with two accounts gets one sentence.
}

func (p Plan) showsSameAs(other Plan) bool {
	return slices.Equal(p.Sentences(), other.Sentences()) &&
		slices.Equal(p.Attention, other.Attention) &&
		p.Counts() == other.Counts() &&
		(p.Stop == nil) == (other.Stop == nil)
}

// IsQuiet reports whether an apply would change nothing: not Avara, the memory, the report or the records.
func (p Plan) IsQuiet() bool {
	if p.IsFirstApply() || p.Stop != nil || len(p.Sentences()) > 0 {
		return false
	}
	last := p.last
	learnsNothing := maps.Equal(p.memory.History, last.Memory.History) && reflect.DeepEqual(p.memory.Lists, last.Memory.Lists)
	if !learnsNothing || p.report(p.Plan, p.memory, nil) != last.Report {
		return false
	}
	people, _ := p.peopleCSV(p.Plan)
	return people == last.PeopleCSV
}

// scope keeps an approval from fitting another clinic or product.
func (p Plan) scope() string {
	// Workaround(accepted-gone): without an invitation that names the clinic, the key stands for it.
	return cmp.Or(p.memory.ClinicID, p.memory.Credential) + " " + string(p.config.Policy.Product)
}
