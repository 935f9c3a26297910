package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

// List is one file's entries. The name of the main list is "".
type List struct {
	Name    string
	Entries []roster.Entry
}

// Row is all that the lists and the overrides say about one person.
type Row struct {
	roster.Entry
	List     string
	Override Override // zero if they have none

	aliases       []Listed // as their other rows have them, and as this one did before an override
	otherProblems []string // of their other rows, which this one makes unnecessary
	isLastJob     bool     // the job last had them on this list
}

// Combine makes one list of several, with the overrides applied. It needs Avara's accounts because
// the key of an override may be an account's email address, and to know which list a leaver was last on.
func Combine(lists []List, accounts []Account, policy Policy) ([]Row, error) {
	var rows []*Row
	for _, list := range lists {
		for _, entry := range list.Entries {
			rows = append(rows, &Row{Entry: entry, List: list.Name})
		}
	}
	if err := applyOverrides(rows, accounts, policy); err != nil {
		return nil, err
	}
	if len(lists) > 1 {
		wasOn := map[Listed]bool{}
		for _, account := range accounts {
			wasOn[Listed{List: account.Listed.List, Address: account.Listed.Address}] = true
		}
		for _, row := range rows {
			row.isLastJob = wasOn[Listed{List: row.List, Address: row.Email}]
			row.Problem, row.Skipped = row.inList(row.Problem), row.inList(row.Skipped)
		}
	}
	return joinRows(rows)
}

// joinRows makes one person of the rows that have the same email address and name.
func joinRows(rows []*Row) ([]Row, error) {
	slices.SortStableFunc(rows, decisiveFirst)
	var kept []*Row
	byAddress := map[string][]*Row{}
	for _, row := range rows {
		addresses := including(nil, row.Email, row.Override.Account)
		var others []*Row
		for _, address := range addresses {
			others = append(others, byAddress[address]...)
		}
		var err error
		if i := slices.IndexFunc(others, row.hasNameOf); i >= 0 {
			err = others[i].absorb(row)
		} else {
			err, kept = row.holdForSharedAddress(others), append(kept, row)
			for _, address := range addresses {
				byAddress[address] = append(byAddress[address], row)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	joined := make([]Row, len(kept))
	for i, row := range kept {
		joined[i] = *row
	}
	return joined, nil
}

// decisiveFirst orders a person's rows: a suspension on any list counts, and otherwise one current row is enough.
// Of someone who has left every list, their last job says when and why.
func decisiveFirst(a, b *Row) int {
	rank := func(r *Row) int {
		hasLeft := r.Standing == roster.Left
		return slices.Index([]bool{r.Standing == roster.Suspended, r.isCurrent() && !r.isHeld(), r.isCurrent(), hasLeft && r.isLastJob, hasLeft, true}, true)
	}
	if rank(a) == rank(b) && a.Standing == roster.Left {
		return cmp.Compare(b.EndDate, a.EndDate)
	}
	return rank(a) - rank(b)
}

// absorb takes in another row of the same person.
func (r *Row) absorb(other *Row) error {
	r.aliases = slices.Concat(r.aliases, other.aliases, []Listed{other.listed()})
	if other.isHeld() && other.Problem != r.Problem {
		r.otherProblems = append(r.otherProblems, other.Problem)
	}
	if other.Override.Key == "" || other.Override.Key == r.Override.Key {
		return nil
	}
	return r.override(other.Override)
}

// holdForSharedAddress holds two people whom different lists have at one email address, as the reader does within a list.
func (r *Row) holdForSharedAddress(others []*Row) error {
	for _, other := range others {
		switch {
		case !r.isEmployed() || !other.isEmployed():
		case r.Email != other.Email:
			return accountOfTwo(cmp.Or(r.Override.Account, other.Override.Account), r, other)
		default:
			r.Problem, other.Problem = cmp.Or(r.Problem, r.sharedAddress(other)), cmp.Or(other.Problem, other.sharedAddress(r))
		}
	}
	return nil
}

func (r *Row) sharedAddress(other *Row) string {
	return r.inList(fmt.Sprintf("row %d: %s is also the email address of %s. Give both rows the same name, or one of them another email address.",
		r.Row, r.Email, other.label()))
}

// inList names the list in front of a problem, which starts with a row's number.
func (r *Row) inList(problem string) string {
	switch {
	case problem == "":
		return ""
	case r.List == "":
		return "the main list, " + problem
	default:
		return "the list " + r.List + ", " + problem
	}
}

// applyOverrides gives each override to the rows of its person.
func applyOverrides(rows []*Row, accounts []Account, policy Policy) error {
	if len(policy.Overrides) == 0 {
		return nil
	}
	rowsAt := map[string][]*Row{}
	for _, row := range rows {
		rowsAt[row.Email] = append(rowsAt[row.Email], row)
	}
	owners := findOwners(rows, accounts, policy)
	for _, o := range policy.Overrides {
		fitting := rowsAt[o.Key]
		switch owner := owners[cmp.Or(o.Account, o.Key)]; {
		case owner == nil || owner.Email == o.Key:
		case o.Account != "" && len(fitting) > 0:
			if !slices.ContainsFunc(fitting, owner.hasNameOf) {
				return accountOfTwo(o.Account, fitting[0], owner)
			}
		// From here on, the account says whose the key is, even if the list has that email address for someone else.
		case owner.Email == "":
			fitting = []*Row{owner}
		default:
			fitting = slices.DeleteFunc(slices.Clone(rowsAt[owner.Email]), func(row *Row) bool { return !owner.hasNameOf(row) })
		}
		// A leaver's row beside another may be that of the email address's former holder.
		hasOther := slices.ContainsFunc(fitting, func(row *Row) bool { return row.Standing != roster.Left })
		for _, row := range fitting {
			if row.Standing == roster.Left && hasOther {
				continue
			}
			if err := row.override(o); err != nil {
				return err
			}
		}
	}
	return nil
}

// findOwners returns, by email address, the row of each account that an override names, unless it is a leaver's.
func findOwners(rows []*Row, accounts []Account, policy Policy) map[string]*Row {
	isNamed, keys := Set{}, Set{}
	for _, o := range policy.Overrides {
		isNamed[cmp.Or(o.Account, o.Key)] = true
	}
	var named []Account
	for _, a := range accounts {
		if isNamed[a.address()] && (a.Status.HasAccess() || a.Status.Joined()) {
			named = append(named, a)
			for _, key := range idOrAddress(a.identity()) {
				keys[key] = true
			}
		}
	}
	// Only a row with an account's ID or email address can be that person's, so the rest need no matching.
	var near []Row
	source := map[Listed]*Row{}
	for _, row := range rows {
		if keys[row.Email] || keys[idKey(row.List, row.EmployeeID)] {
			near, source[row.listed()] = append(near, *row), row
		}
	}
	owners := map[string]*Row{}
	for _, c := range slices.Backward(match(near, named, Policy{Adopt: policy.Adopt}).accounts) {
		if c.owner != nil && c.owner.Standing != roster.Left {
			owners[c.address()] = source[c.owner.listed()]
		}
	}
	return owners
}

func (r *Row) override(o Override) error {
	if r.Override.Key != "" {
		return twoKeys(r.Override.Key, o.Key)
	}
	if o.Include {
		r.Entry = r.Included()
	}
	r.Override, r.aliases = o, append(r.aliases, r.listed())
	r.Profile, r.Given = r.Profile.With(o.Fields, o.Profile), including(slices.Clone(r.Given), o.Fields...)

	// A cell that is replaced can no longer hold the row. A whole name is in doubt only together with its parts.
	isSettled := func(field string) bool { return slices.Contains(o.Fields, field) || field == vocab.FullName }
	if len(r.InDoubt) > 0 && len(r.Shifted) == 0 && !slices.ContainsFunc(r.InDoubt, func(field string) bool { return !isSettled(field) }) {
		r.Problem, r.InDoubt = "", nil
	}
	if o.Blocked {
		r.block(o)
	}
	return nil
}

// block ends a person's access as a suspension does, so that the lists decide again without it.
func (r *Row) block(o Override) {
	r.Override.Key, r.Override.Blocked, r.Override.Reason = cmp.Or(r.Override.Key, o.Key), true, o.Reason
	if !r.isMarkedAsLeft() {
		r.Standing, r.Reason = roster.Suspended, "blocked in overrides"
	}
}

// missingRow stands in for the row of someone whom no list has any more.
func (l Listed) missingRow() Row {
	row := Row{List: l.List, Entry: roster.Entry{
		EmployeeID: l.EmployeeID, Email: l.Address, LegalFirstName: l.LegalFirstName, EndDate: l.EndDate,
		Standing: roster.Left, Reason: ReasonMissing,
	}}
	row.Profile.FirstName, row.Profile.LastName = l.FirstName, l.LastName
	return row
}

// ReasonMissing is the detail of a deactivation for a missing row.
const ReasonMissing = "no longer on the list"

// listed is the person as the row has them.
func (r *Row) listed() Listed {
	return Listed{
		List: r.List, EmployeeID: r.EmployeeID, Address: r.Email, EndDate: r.EndDate,
		FirstName: r.Profile.FirstName, LegalFirstName: r.LegalFirstName, LastName: r.Profile.LastName,
	}
}

func (r *Row) label() string {
	return r.listed().Label()
}

func (r *Row) hasNameOf(other *Row) bool {
	return overlap(r.identity().names, other.identity().names)
}

// hasAddress counts the account that an override names as being at the row's email address.
func (r *Row) hasAddress(address string) bool {
	return address != "" && (address == r.Email || address == r.Override.Account)
}

func (r *Row) isHeld() bool {
	return r.Problem != ""
}

func (r *Row) isCurrent() bool {
	return r.Standing == roster.Active
}

func (r *Row) isEmployed() bool {
	return r.isCurrent() || r.Standing == roster.Suspended
}

func (r *Row) isInAFile() bool {
	return r.Row > 0
}

// isMarkedAsLeft is true for a status or an end date that says so, and false for a missing row.
func (r *Row) isMarkedAsLeft() bool {
	return r.Standing == roster.Left && r.isInAFile()
}
