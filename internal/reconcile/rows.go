package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// ReasonMissing is the detail of a deactivation for a missing row.
const ReasonMissing = "no longer on the list"

// List is one file's entries. The name of the main list is "".
type List struct {
	Name    string
	Entries []roster.Entry
}

// ListTitle names a list in a sentence.
func ListTitle(name string) string {
	if name == "" {
		return "the main list"
	}
	return "the list " + name
}

// Row is all that the lists and the overrides say about one person.
type Row struct {
	roster.Entry
	List     string
	Override Override // zero if they have none

	position  int   // among the entries of all lists
	others    []Row // their other rows, which do not decide
	namesList bool  // there are several lists, so a problem says which it is in
	hasOldRow bool  // of an earlier employment, under another ID
	past      Past

	isIncluded bool // a filter would leave them out, but for their override

	matchesStoredID   bool // the job last knew them by this list, email address and ID
	matchesStoredList bool // likewise, but under any ID, as HR may have renumbered
}

// Combine makes one list of several, with the overrides applied. It needs Avara's accounts because
// an override belongs to a person, and to know which list a leaver was last on.
func Combine(lists []List, accounts []Account, policy Policy) []Row {
	rows := allRows(lists)
	markStoredRows(rows, accounts)
	if len(policy.Overrides) > 0 {
		// An override can change who is who, so Reconcile matches everyone again.
		attachOverrides(rows, match(joinRows(rows), accounts, policy), policy)
	}
	return joinRows(rows)
}

func allRows(lists []List) []*Row {
	var rows []*Row
	for _, list := range lists {
		for _, entry := range list.Entries {
			row := &Row{List: list.Name, position: len(rows), namesList: len(lists) > 1}
			row.setEntry(entry)
			rows = append(rows, row)
		}
	}
	return rows
}

func (r *Row) setEntry(entry roster.Entry) {
	r.Entry = entry
	r.Problem = r.inList(entry.Problem)
	r.Skipped = r.inList(entry.Skipped)
}

func markStoredRows(rows []*Row, accounts []Account) {
	type storedRow struct{ list, id, address string }
	stored := map[storedRow]bool{}
	for _, a := range accounts {
		stored[storedRow{a.Listed.List, a.Listed.EmployeeID, a.Listed.Address}] = true
		if a.IsRemembered() {
			stored[storedRow{a.Listed.List, "", a.Listed.Address}] = true
			stored[storedRow{a.Listed.List, "", a.address()}] = true // The column may have slipped in the last run.
		}
	}
	for _, row := range rows {
		row.matchesStoredID = stored[storedRow{row.List, row.EmployeeID, row.Email}]
		row.matchesStoredList = stored[storedRow{row.List, "", row.Email}]
	}
}

// joinRows makes one person of the rows that have the same email address and name.
func joinRows(rows []*Row) []Row {
	rowsAt := map[string]int{}
	for _, row := range rows {
		for _, address := range including(nil, row.Email, row.Override.Account) {
			rowsAt[address]++
		}
	}
	joined := make([]Row, 0, len(rows)) // It has room for every row, so it never moves.
	byKey := map[string]*Row{}
	byAddress := map[string]*Row{}
	for _, row := range slices.SortedStableFunc(slices.Values(rows), decisiveFirst) {
		if rowsAt[row.Email] < 2 && rowsAt[row.Override.Account] < 2 {
			joined = append(joined, *row)
			continue
		}
		keys := addressAndName(row.identity())
		decisive := firstUnder(keys, byKey)
		if decisive != nil {
			decisive.absorb(row)
			continue
		}
		joined = append(joined, *row)
		added := &joined[len(joined)-1]
		for _, key := range keys {
			byKey[key] = added
		}
		// The reader holds two people at one email address only within a list.
		first := byAddress[added.Email]
		if first == nil {
			byAddress[added.Email] = added
		} else if added.isEmployed() {
			added.holdForAddressOf(first)
			first.holdForAddressOf(added)
		}
	}
	return joined
}

// firstUnder returns the value under the first of some keys that has one, or nil.
func firstUnder[T any](keys []string, values map[string]*T) *T {
	for _, key := range keys {
		if values[key] != nil {
			return values[key]
		}
	}
	return nil
}

// decisiveFirst orders a person's rows. Of someone who has left every list, their last job says when.
func decisiveFirst(a, b *Row) int {
	if a.rank() == b.rank() && a.Standing == roster.Left {
		return cmp.Compare(b.EndDate, a.EndDate)
	}
	return cmp.Compare(a.rank(), b.rank())
}

// rank lets a suspension on any list count, and a problem too, which may hide one. Otherwise one current row is enough.
func (r *Row) rank() int {
	switch {
	case r.Standing == roster.Suspended:
		return 0
	case r.isHeld():
		return 1
	case r.isCurrent():
		return 2
	case r.Standing != roster.Left:
		return 6
	case r.matchesStoredID:
		return 3
	case r.matchesStoredList:
		return 4
	default:
		return 5
	}
}

// absorb takes in another row of the same person.
func (r *Row) absorb(other *Row) {
	r.others = append(r.others, *other)
	if other.Standing == roster.Left && other.EmployeeID != r.EmployeeID {
		r.hasOldRow = true
	}
	if r.isCurrent() && other.List != r.List {
		// A suspension counts even on a row that a filter leaves out.
		unfiltered := other.Included()
		if unfiltered.Standing == roster.Suspended {
			r.Standing = roster.Suspended
			r.Reason = unfiltered.Reason
		}
	}
	if other.Override.Key != "" {
		r.attach(other.Override)
	}
}

func (r *Row) holdForAddressOf(other *Row) {
	r.hold(fmt.Sprintf("%s is also the email address of %s. Give both rows the same name, or one of them another email address.",
		r.Email, other.label()))
}

// hold gives the row a problem, unless it has one.
func (r *Row) hold(problem string) {
	if !r.isHeld() {
		r.Problem = r.inList(fmt.Sprintf("row %d: %s", r.Row, problem))
	}
}

// inList names the list in front of a text that starts with a row's number.
func (r *Row) inList(text string) string {
	if text == "" || !r.namesList {
		return text
	}
	return ListTitle(r.List) + ", " + text
}

// all returns the row itself, and then the person's other rows.
func (r *Row) all() []*Row {
	rows := []*Row{r}
	for i := range r.others {
		rows = append(rows, &r.others[i])
	}
	return rows
}

// currentLists names the lists that have the person as current.
func (r *Row) currentLists() (lists []string) {
	for _, row := range where(r.all(), (*Row).isCurrent) {
		lists = append(lists, row.List)
	}
	return union(lists, nil)
}

// missingRow stands in for the row of someone whom no list has any more.
func (l Listed) missingRow() Row {
	row := Row{List: l.List, hasOldRow: l.HasOldRow}
	row.EmployeeID = l.EmployeeID
	row.Email = l.Address
	row.Profile.FirstName = l.FirstName
	row.Profile.LastName = l.LastName
	row.LegalFirstName = l.LegalFirstName
	row.StartDate = l.StartDate
	row.EndDate = l.EndDate
	row.Standing = roster.Left
	row.Reason = ReasonMissing
	return row
}

// listed is the person as the row has them.
func (r *Row) listed() Listed {
	l := Listed{
		List:           r.List,
		EmployeeID:     r.EmployeeID,
		Address:        r.Email,
		FirstName:      r.Profile.FirstName,
		LegalFirstName: r.LegalFirstName,
		LastName:       r.Profile.LastName,
		HasOldRow:      r.hasOldRow,
	}
	// The dates of a row that is left out are those of a job that has given no access, such as a locum's next booking.
	if !r.isLeftOut() {
		l.StartDate = r.StartDate
		l.EndDate = r.EndDate
	}
	return l
}

func (r *Row) label() string {
	return r.listed().Label()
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

// isLeftOut is true for a filter that does so, and for a start date that is yet to come.
func (r *Row) isLeftOut() bool {
	return r.Standing == roster.Excluded
}
