package staff

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Config is the arguments of one avara_staff.
type Config struct {
	Lists  []List // the main list, and then the others by name
	Zone   *time.Location
	Policy reconcile.Policy
}

// HasRulesOf reports whether two configurations differ at most in where their files are, and how old those may be.
// A path may have each day's date in it, and that must not lift a limit.
func (c Config) HasRulesOf(other Config) bool {
	return reflect.DeepEqual(c.Policy, other.Policy) && slices.EqualFunc(c.Lists, other.Lists, func(a, b List) bool {
		return reflect.DeepEqual(a.Options, b.Options)
	})
}

// Observe adds to a refreshed memory what the files are like, and who has gained or lost access since the last run.
func (c Config) Observe(memory Memory) Memory {
	before := memory
	memory.FileHashes = map[string]string{}
	for _, list := range c.Lists {
		// The plan reports a file that cannot be read, as only the plan knows whether it is still in use.
		if file, err := open(list.Path); err == nil {
			memory.FileHashes[list.Path] = file.hash()
		}
	}
	if memory.PermissionColumns == nil {
		lists, _ := c.ReadLists(memory)
		memory.PermissionColumns = lists.permissionColumns
	}
	memory.Periods = updatePeriods(memory.Periods, memory.Accounts, nil, memory.RefreshedAt)

	isAsBefore := maps.Equal(before.FileHashes, memory.FileHashes) && slices.Equal(before.Periods, memory.Periods)
	hasNews := before.FileHashes != nil && !isAsBefore
	memory.JustUpgraded = memory.JustUpgraded && !hasNews
	return memory
}

// Plan is what one run will do, with all that its apply needs.
type Plan struct {
	reconcile.Plan
	Memory Memory

	config Config
	lists  Lists
	rows   []reconcile.Row
}

// Plan compares the lists with the accounts in the memory. An error is a conflict between the overrides and the lists.
func (c Config) Plan(lists Lists, memory Memory) (Plan, error) {
	rows, err := reconcile.Combine(lists.lists, memory.Accounts, c.Policy)
	if err != nil {
		return Plan{}, err
	}
	plan := Plan{Memory: memory, config: c, lists: lists, rows: rows}
	plan.Memory.Leavers = reconcile.RecallLeavers(rows, memory.Leavers)
	plan.Plan, plan.Memory.PermissionColumns = plan.reconcile(memory.Accounts), lists.permissionColumns
	if memory.JustUpgraded {
		plan.Relearned = 0 // The memory holds more than it did, which is no reason for a run.
	}
	return plan, nil
}

func (p Plan) reconcile(accounts []reconcile.Account) reconcile.Plan {
	plan := reconcile.Reconcile(p.rows, accounts, p.config.Policy)
	plan.Attention = slices.Concat(p.lists.attention, plan.Attention)
	return plan
}

// Excesses returns the limits that the plan exceeds, and the code that lifts them. With that code among the approved ones, there are none.
func (p Plan) Excesses(allowance reconcile.Allowance, approved []string) ([]reconcile.Excess, string) {
	allowance.AdditionsLeft, allowance.EditsLeft = p.Memory.AdditionsLeft, p.Memory.EditsLeft
	// Workaround(accepted-gone): without an invitation that names the clinic, the key stands for it.
	scope := cmp.Or(p.Memory.ClinicID, p.Memory.Credential) + " " + string(p.config.Policy.Product)
	excesses, code := p.CheckLimits(allowance, scope)
	if slices.Contains(approved, code) {
		return nil, code
	}
	return excesses, code
}

// Sentences returns all that a plan will do, for its changes attribute.
func Sentences(plan reconcile.Plan, isFirstApply bool) (sentences []string) {
	switch people := words.People(plan.Relearned); {
	case plan.Relearned > 0 && isFirstApply:
		sentences = append(sentences, fmt.Sprintf(
			"Remember %s on the list whom Avara already has. That changes nothing in Avara, and neither does replacing this resource", people))
	case plan.Relearned > 0 && len(plan.Changes) == 0:
		sentences = append(sentences, fmt.Sprintf("Update what the job remembers of %s. This changes nothing in Avara", people))
	}
	for _, change := range plan.Changes {
		sentences = append(sentences, change.Sentence())
	}
	return slices.Compact(sentences) // Someone with two accounts gets one sentence.
}
