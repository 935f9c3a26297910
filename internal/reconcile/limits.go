package reconcile

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The least that the default limits allow. A large clinic gets more.
const (
	DefaultRemovals  = 5
	DefaultAdditions = 20
	defaultReturns   = 1
	defaultEdits     = 10

	// A first apply that finds so many people, and none from the list, may have another clinic's key.
	foreignClinic = 5
)

// Allowance is all that raises or lowers a run's limits.
type Allowance struct {
	Removals, Additions *int32 // the provider's settings, each nil if unset
	IsForOneRun         bool   // Additions comes from the environment, so a person has seen this run's additions

	IsFirstApply, HasNewArguments bool
	AdditionsLeft, EditsLeft      int // from the last apply
}

// limit is one row of the table of limits.
type limit struct {
	name, would, cause string
	counts             func(Change) bool
	most               func(size clinicSize, a Allowance) int
}

// clinicSize is what the default limits go by.
type clinicSize struct {
	people    int // who have access
	missing   int // who had it until their row went missing, and get it back when a short file is corrected
	isForeign bool
}

const unlimited = math.MaxInt

var limits = []limit{
	{
		name: "max_removals", would: "lose access or an invitation", counts: Change.takesAccess,
		cause: "The export may be cut short or old, or a status, filter or dashboard column may be wrong.",
		most: func(size clinicSize, a Allowance) int {
			return orDefault(a.Removals, max(DefaultRemovals, size.people/10))
		},
	},
	{
		name: "max_additions", would: "be invited or reactivated", counts: Change.isAddition,
		cause: "The export may be another clinic's, or a filter may be missing. If Avara has none of the people on the list, the API key may be another clinic's.",
		most: func(size clinicSize, a Allowance) int {
			switch {
			case a.IsFirstApply && size.isForeign && !a.IsForOneRun:
				return 0
			case a.IsFirstApply:
				return orDefault(a.Additions, unlimited)
			default:
				return orDefault(a.Additions, max(DefaultAdditions, (size.people+size.missing)/10)+a.AdditionsLeft)
			}
		},
	},
	{
		name: "the limit on returns", would: "come back after leaving", counts: Change.isReturn,
		cause: "The export may be an old one, from before they left.",
		most: func(size clinicSize, a Allowance) int {
			if a.IsForOneRun {
				return int(*a.Additions)
			}
			return max(defaultReturns, size.people/100)
		},
	},
	{
		name: "the limit on edits", would: "get another name, role, level or permission", counts: Change.isEdit,
		cause: "A column of the export may have slipped, been swapped with another, or been filled down.",
		most: func(size clinicSize, a Allowance) int {
			if a.IsFirstApply || a.HasNewArguments {
				return unlimited
			}
			return max(defaultEdits, size.people/10) + a.EditsLeft
		},
	},
}

func orDefault(setting *int32, fallback int) int {
	if setting == nil {
		return fallback
	}
	return int(*setting)
}

// takesAccess is false for a deactivation that only makes sure. Without the dashboard, someone may be unable to sign in.
func (c Change) takesAccess() bool {
	if c.Action == Edit {
		return c.Account.Profile.HasDashboardAccess && !c.Profile.HasDashboardAccess
	}
	return c.Action.IsRemoval() && c.Account.Status.HasAccess() && !c.Account.HasUnconfirmedDeactivation()
}

func (c Change) isAddition() bool {
	return c.Action.IsAddition()
}

func (c Change) isReturn() bool {
	return c.isAddition() && c.wasLeaver
}

// isEdit also counts an NPI that replaces another, as reports would bear it.
func (c Change) isEdit() bool {
	replacesNPI := slices.Contains(c.Fields, "npi_number") && c.Account.Profile.NPINumber != ""
	return c.Action == Edit && (overlap(c.Fields, profile.Privileges) || overlap(c.Fields, []string{"first_name", "last_name", "clinic_role"}) || replacesNPI)
}

func (c Change) makesAdmin() bool {
	return isAdmin(c.Profile) && (c.isAddition() || c.Action == Edit && !isAdmin(c.Account.Profile) || c.Action == Resend && !isAdmin(c.Earlier[0].Profile))
}

// Excess is a limit that a plan exceeds.
type Excess struct {
	Limit  string
	Would  string // what would happen to the people
	Cause  string // what is likely to be wrong
	People []string
	Most   int
}

// CheckLimits returns the limits that the plan exceeds, and a code that stands for exactly the changes that they count.
// The scope, which names the clinic and the product, keeps the code from fitting anywhere else.
func (p Plan) CheckLimits(a Allowance, scope string) (excesses []Excess, code string) {
	haveAccess, areMissing := Set{}, Set{}
	for _, account := range p.Accounts {
		if account.Status.HasAccess() {
			haveAccess[account.address()] = true
		} else if account.Listed.State == Missing {
			areMissing[account.address()] = true
		}
	}
	size := clinicSize{people: len(haveAccess), missing: len(areMissing), isForeign: p.isForeign && len(haveAccess) >= foreignClinic}

	var counted []string
	for _, l := range limits {
		changes := p.changesThat(l.counts)
		if people, most := labels(changes), l.most(size, a); len(people) > most {
			excesses = append(excesses, Excess{Limit: l.name, Would: l.would, Cause: l.cause, People: people, Most: most})
			for _, change := range changes {
				counted = append(counted, change.Account.UserID+" "+change.Sentence())
			}
		}
	}
	slices.Sort(counted)
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q", scope, counted))
	return excesses, fmt.Sprintf("%x", sum[:6])
}

// Counts is how many people each kind of change is for.
type Counts struct {
	Removals, Additions, Returns, Edits, NewAdmins int
}

// Counts counts the plan's changes as its limits do.
func (p Plan) Counts() Counts {
	count := func(counts func(Change) bool) int { return len(labels(p.changesThat(counts))) }
	return Counts{
		Removals: count(Change.takesAccess), Additions: count(Change.isAddition), Returns: count(Change.isReturn),
		Edits: count(Change.isEdit), NewAdmins: count(Change.makesAdmin),
	}
}
