package reconcile

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/limit"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The least that the default limits allow. A large clinic gets more.
const (
	DefaultAdditions = 20
	defaultReturns   = 1
	defaultEdits     = 10

	// A first apply that finds so many people, and none from the list, may have another clinic's key.
	foreignClinic = 5

	unlimited = math.MaxInt
)

// Allowance is all that raises or lowers a run's limits.
type Allowance struct {
	Removals, Additions *int32 // the provider's settings, each nil if unset
	IsForOneRun         bool   // Additions comes from the environment, so a person has seen this run's additions
	IsFirstApply        bool

	// Allowed holds the fingerprints of the changes that count against no limit.
	Allowed Set
}

// limitRule is one row of the table of limits.
type limitRule struct {
	name, would, cause string
	most               int
	fingerprints       func(Change) []string // of the parts of a change that it counts
	doubtsEndings      bool                  // if it is exceeded, even a row that says "left" may be wrong
}

func (p Plan) limits(a Allowance) []limitRule {
	size := p.matching.size()
	limits := []limitRule{
		{
			name:          limit.MaxRemovals,
			would:         "lose access or an invitation",
			cause:         "The export may be cut short or old, or a status, filter or dashboard column may be wrong.",
			most:          orDefault(a.Removals, limit.OrATenth(limit.DefaultRemovals, size.people)),
			fingerprints:  Change.removalFingerprints,
			doubtsEndings: true,
		},
		{
			name:  limit.MaxAdditions,
			would: "be invited or reactivated",
			cause: "The export may be another clinic's, or a filter may be missing. " +
				"If Avara has none of the people on the list, the API key may be another clinic's.",
			most:         a.mostAdditions(size),
			fingerprints: Change.additionFingerprints,
		},
		{
			name:         "the limit on returns",
			would:        "come back after leaving",
			cause:        "The export may be an old one, from before they left.",
			most:         a.mostReturns(size),
			fingerprints: Change.returnFingerprints,
		},
		{
			name:          "the limit on edits",
			would:         "get another name, role, level or permission",
			cause:         "A column of the export may have slipped, been swapped with another, or been filled down.",
			most:          a.mostEdits(size),
			fingerprints:  Change.editFingerprints,
			doubtsEndings: true,
		},
	}
	// A small list can go missing whole, and stay under a large clinic's limit.
	if a.Removals == nil {
		for _, list := range slices.Sorted(maps.Keys(size.extraLists)) {
			limits = append(limits, missingRowsLimit(list, size.extraLists[list]))
		}
	}
	return limits
}

func missingRowsLimit(list string, people int) limitRule {
	return limitRule{
		name:  "the limit on missing rows",
		would: "lose access as " + ListTitle(list) + " no longer has their row",
		cause: "That list may be empty or cut short.",
		most:  limit.OrATenth(limit.DefaultRemovals, people),
		fingerprints: func(c Change) []string {
			hasRow := slices.ContainsFunc(c.person.all(), func(row *Row) bool { return row.List == list && row.isInAFile() })
			if c.Account.Listed.List != list || hasRow {
				return nil
			}
			return c.removalFingerprints()
		},
		doubtsEndings: true,
	}
}

func (a Allowance) mostAdditions(size clinicSize) int {
	switch {
	case a.IsFirstApply && size.isForeign && !a.IsForOneRun:
		return 0
	case a.IsFirstApply:
		return orDefault(a.Additions, unlimited)
	default:
		return orDefault(a.Additions, limit.OrATenth(DefaultAdditions, size.people+size.missing))
	}
}

func (a Allowance) mostReturns(size clinicSize) int {
	if a.IsForOneRun {
		return int(*a.Additions)
	}
	return max(defaultReturns, size.people/100)
}

func (a Allowance) mostEdits(size clinicSize) int {
	if a.IsFirstApply {
		return unlimited
	}
	return limit.OrATenth(defaultEdits, size.people)
}

func orDefault(setting *int32, fallback int) int {
	if setting == nil {
		return fallback
	}
	return int(*setting)
}

// clinicSize is what the default limits go by.
type clinicSize struct {
	people     int            // who have access
	missing    int            // who had it until their row went missing, and get it back when a short file is corrected
	extraLists map[string]int // the people of each who have access
	isForeign  bool           // none of the accounts is an employee's. Sites may share an export, so a row that is left out proves nothing.
}

func (m *matching) size() clinicSize {
	listOf := map[string]string{} // by the email addresses that have access
	missing := Set{}
	hasEmployee := false
	for _, c := range m.accounts {
		switch {
		case c.hasAccess():
			listOf[c.address()] = c.stored.Listed.List
		case c.Listed.State == Missing:
			missing[c.address()] = true
		}
		if c.hasRow() && c.belongsTo.isEmployed() {
			hasEmployee = true
		}
	}

	size := clinicSize{people: len(listOf), missing: len(missing), extraLists: map[string]int{}}
	size.isForeign = !hasEmployee && size.people >= foreignClinic
	for _, list := range listOf {
		if list != "" {
			size.extraLists[list]++
		}
	}
	return size
}

// Fingerprints returns a short text for each part of the change that a limit counts.
// It stays the same from run to run, however the change is worded.
func (c Change) Fingerprints() []string {
	return slices.Concat(c.removalFingerprints(), c.additionFingerprints(), c.editFingerprints())
}

// EditFingerprints returns those of all the plan's edits.
func (p Plan) EditFingerprints() (fingerprints []string) {
	for _, change := range p.Changes {
		fingerprints = append(fingerprints, change.editFingerprints()...)
	}
	return fingerprints
}

func (c Change) removalFingerprints() []string {
	if !c.TakesAccess() || c.IsForBlock() {
		return nil
	}
	return []string{digest(string(c.Action), c.Account.UserID, c.Account.Email)}
}

func (c Change) additionFingerprints() []string {
	if !c.Action.IsAddition() {
		return nil
	}
	return []string{digest(string(c.Action), c.Person.Address, c.Person.Name(), c.Profile.Level)}
}

func (c Change) returnFingerprints() []string {
	if !c.isReturn {
		return nil
	}
	return c.additionFingerprints()
}

// editFingerprints leaves out the fields of an override that has ended, as no export is the cause of those.
func (c Change) editFingerprints() (fingerprints []string) {
	ended := without(c.Account.Grants.FromOverride, c.grants.FromOverride...)
	for _, field := range without(c.majorFields(), ended...) {
		value := profile.Profile{}.With([]string{field}, c.Profile)
		fingerprints = append(fingerprints, digest(field, c.Account.UserID, fmt.Sprint(value)))
	}
	return fingerprints
}

func digest(parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return fmt.Sprintf("%x", sum[:6])
}

// Excess is a limit that a plan exceeds.
type Excess struct {
	limit.Excess
	Sentences []string // of the changes that it counts, new admins first

	// DoubtsEndings means that even a row that says "left" may be wrong.
	DoubtsEndings bool
}

// CheckLimits returns the limits that the plan exceeds, and a code that stands for exactly the changes that they count.
// The scope, which names the clinic and the product, keeps the code from fitting anywhere else.
func (p Plan) CheckLimits(a Allowance, scope string) (excesses []Excess, code string) {
	if len(p.Changes) == 0 {
		return nil, ""
	}
	var allCounted []string
	for _, l := range p.limits(a) {
		counted := where(p.Changes, func(c Change) bool {
			return slices.ContainsFunc(l.fingerprints(c), func(fingerprint string) bool { return !a.Allowed[fingerprint] })
		})
		people := labels(counted)
		if len(people) <= l.most {
			continue
		}
		excesses = append(excesses, Excess{
			Excess:        limit.Excess{Limit: l.name, Would: l.would, Cause: l.cause, People: people, Most: l.most},
			Sentences:     newAdminsFirst(counted),
			DoubtsEndings: l.doubtsEndings,
		})
		for _, change := range counted {
			allCounted = append(allCounted, change.Account.UserID+" "+change.Sentence())
		}
	}
	return excesses, digest(append(union(allCounted, nil), scope)...)
}

func newAdminsFirst(changes []Change) []string {
	var admins, others []string
	for _, change := range changes {
		if change.makesAdmin() {
			admins = append(admins, change.Sentence())
		} else {
			others = append(others, change.Sentence())
		}
	}
	return slices.Compact(append(admins, others...))
}
