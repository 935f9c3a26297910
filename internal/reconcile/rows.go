package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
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

	aliases    []Listed // as their other rows have them
	isLastJob  bool     // the job last knew them by this row
	isLastList bool     // likewise, but under any ID, as HR may have renumbered
	hasOldRow  bool     // of an earlier employment, under another ID
	hasLeft    bool     // by an earlier list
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
	lastKnown := map[Listed]bool{}
	for _, a := range accounts {
		lastKnown[Listed{List: a.Listed.List, EmployeeID: a.Listed.EmployeeID, Address: a.Listed.Address}] = true
		if a.IsRemembered() { // Avara's email address too, as the column may have slipped in the last run.
			lastKnown[Listed{List: a.Listed.List, Address: a.Listed.Address}], lastKnown[Listed{List: a.Listed.List, Address: a.address()}] = true, true
		}
	}
	for _, row := range rows {
		row.isLastJob = lastKnown[Listed{List: row.List, EmployeeID: row.EmployeeID, Address: row.Email}]
		row.isLastList = lastKnown[Listed{List: row.List, Address: row.Email}]
		if len(lists) > 1 {
			row.Problem, row.Skipped = row.inList(row.Problem), row.inList(row.Skipped)
		}
	}
	return joinRows(rows)
}

// RecallLeavers marks the rows of those whom an earlier list had as leavers, and returns them with today's.
// An old export brings back people who have no account too, and nothing else remembers those.
func RecallLeavers(rows []Row, leavers []string) []string {
	all := slices.Clone(leavers)
	for i := range rows {
		row := &rows[i]
		key := row.Email + " " + profile.NameKey(row.Profile.FirstName)
		if _, row.hasLeft = slices.BinarySearch(leavers, key); !row.hasLeft && row.isMarkedAsLeft() {
			all = append(all, key)
		}
	}
	slices.Sort(all)
	return all
}

// joinRows makes one person of the rows that have the same email address and name.
func joinRows(rows []*Row) ([]Row, error) {
	slices.SortStableFunc(rows, decisiveFirst)
	rowsAt := map[string]int{}
	for _, row := range rows {
		for _, address := range including(nil, row.Email, row.Override.Account) {
			rowsAt[address]++
		}
	}
	joined := make([]Row, 0, len(rows))
	byKey, byAddress := map[string]*Row{}, map[string]*Row{}
	for _, row := range rows {
		if rowsAt[row.Email] < 2 && rowsAt[row.Override.Account] < 2 {
			joined = append(joined, *row)
			continue
		}
		keys := addressAndName(row.identity())
		if i := slices.IndexFunc(keys, func(key string) bool { return byKey[key] != nil }); i >= 0 {
			if err := byKey[keys[i]].absorb(row); err != nil {
				return nil, err
			}
			continue
		}
		joined = append(joined, *row)
		row = &joined[len(joined)-1] // The slice has room for every row, so it never moves.
		for _, key := range keys {
			byKey[key] = row
		}
		// The reader holds two people at one email address only within a list.
		if first := byAddress[row.Email]; first == nil {
			byAddress[row.Email] = row
		} else if row.isEmployed() {
			row.holdForAddressOf(first)
			first.holdForAddressOf(row)
		}
	}
	return joined, nil
}

// decisiveFirst orders a person's rows: a suspension on any list counts, and so does a problem, which may
// hide one. Otherwise one current row is enough. Of someone who has left every list, their last job says when.
func decisiveFirst(a, b *Row) int {
	rank := func(r *Row) int {
		hasLeft := r.Standing == roster.Left
		return slices.Index([]bool{
			r.Standing == roster.Suspended, r.isHeld(), r.isCurrent(), hasLeft && r.isLastJob, hasLeft && r.isLastList, hasLeft, true,
		}, true)
	}
	if rank(a) == rank(b) && a.Standing == roster.Left {
		return cmp.Compare(b.EndDate, a.EndDate)
	}
	return rank(a) - rank(b)
}

// absorb takes in another row of the same person.
func (r *Row) absorb(other *Row) error {
	r.aliases = append(r.aliases, other.listed())
	r.hasOldRow = r.hasOldRow || other.Standing == roster.Left && other.EmployeeID != r.EmployeeID
	if r.isCurrent() && other.List != r.List {
		// A suspension counts even on a row that a filter leaves out.
		if unfiltered := other.Included(); unfiltered.Standing == roster.Suspended {
			r.Standing, r.Reason = roster.Suspended, unfiltered.Reason
		}
	}
	if other.Override.Key == "" || other.Override.Key == r.Override.Key {
		return nil
	}
	return r.override(other.Override)
}

func (r *Row) holdForAddressOf(other *Row) {
	if !r.isHeld() {
		r.Problem = r.inList(fmt.Sprintf("row %d: %s is also the email address of %s. Give both rows the same name, or one of them another email address.",
			r.Row, r.Email, other.label()))
	}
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

// missingRow stands in for the row of someone whom no list has any more.
func (l Listed) missingRow() Row {
	row := Row{List: l.List, hasOldRow: l.HasOldRow, Entry: roster.Entry{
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
	endDate := r.EndDate
	if r.Standing == roster.Excluded {
		endDate = "" // It is that of a job that has given no access, such as a locum's next booking.
	}
	return Listed{
		List: r.List, EmployeeID: r.EmployeeID, Address: r.Email, EndDate: endDate, Override: r.Override.Key, HasOldRow: r.hasOldRow,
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
