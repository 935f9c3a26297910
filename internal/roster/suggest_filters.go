package roster

import (
	"slices"
)

// suggestStatusFilters puts the most telling status column into only, even if
// nobody has left yet, so that the options also fit later exports.
func (s *suggestion) suggestStatusFilters() {
	r, rows := s.kept()
	rows = slices.DeleteFunc(rows, func(row row) bool { return isFooter(r, row) })
	signs := slices.DeleteFunc(slices.Clone(r.signs), func(c sign) bool {
		return !c.isStatus() && c.kind != otherStatus || !s.canName(c.column) || r.isDecided(c)
	})
	if len(signs) == 0 || r.dealsWithLeavers() {
		return
	}
	rank := func(c sign) []int {
		return []int{c.count(rows, left), c.count(rows, current), c.count(rows, unclear) + c.count(rows, probable), score(c.kind == leaverFlag)}
	}
	best := slices.MaxFunc(signs, func(a, b sign) int { return slices.Compare(rank(a), rank(b)) })
	// A list of Full-Time and Part-Time would drop the first per diem hire, so except handles that.
	isTermsOnly := best.kind != leaverFlag && best.count(rows, silent)+best.count(rows, left) == len(rows)
	if isTermsOnly {
		return
	}

	values := map[standing][]string{}
	keep := []string{}
	for _, value := range distinct(rows, best.column) {
		found := best.standings[value]
		values[found] = append(values[found], value)
		if found <= probable {
			keep = append(keep, value)
		}
	}
	heading := r.heading(best.column)
	s.Only[heading] = keep
	if len(values[left]) > 0 {
		s.comment("only", heading, "Left out: %s.", quoteAll(values[left]))
	}
	if best.kind == status && len(values[probable]) == 0 {
		s.comment("only", heading, "If your system has a status for people on leave, add it.")
	}
	if len(values[unclear]) > 0 {
		s.comment("only", heading, "Unclear, and left out unless you add them: %s.", quoteAll(values[unclear]))
	}
}

// isFooter matches a total or a note below the people.
func isFooter(r *reader, row row) bool {
	return !row.hasAddress() && row.filled() <= 2 && row.cell(r.column(roleField)) == "" && row.cell(r.column(lastNameField)) == ""
}

// suggestOtherFilters leaves out the leavers that only a second column shows.
func (s *suggestion) suggestOtherFilters() {
	r, rows := s.kept()
	for _, c := range r.signs {
		if c.kind == endDate || r.isDecided(c) || !s.canName(c.column) {
			continue
		}
		var leavers, others []row
		for _, row := range rows {
			if c.of(row) == left && r.plainlyLeft(c, row) {
				leavers = append(leavers, row)
			} else {
				others = append(others, row)
			}
		}
		s.addExcept(r, c.column, distinct(leavers, c.column))
		rows = others
	}
}

// addExcept adds to the entry that the column has, however the user spelled its heading.
func (s *suggestion) addExcept(r *reader, column int, values []string) {
	heading := r.heading(column)
	for _, given := range sortedKeys(s.Except) {
		if found, _ := r.find(given); found == column {
			heading = given
		}
	}
	if len(values) > 0 {
		s.Except[heading] = slices.Concat(s.Except[heading], values)
	}
}

// suggestGuestFilter leaves out a directory's guests, who are not staff.
func (s *suggestion) suggestGuestFilter() {
	r, rows := s.kept()
	isGuestType := func(cell string) bool { return fold(cell) == "guest" }
	if column, err := r.find("User type"); err == nil && count(rows, column, isGuestType) > 0 && !r.isFiltered(column) {
		s.Only[r.heading(column)] = slices.DeleteFunc(distinct(rows, column), isGuestType)
		s.comment("only", r.heading(column), `Left out: "Guest".`)
		r, rows = s.kept()
	}
	if column := r.column(emailField); column >= 0 && s.canName(column) {
		s.addExcept(r, column, slices.DeleteFunc(distinct(rows, column), func(address string) bool { return !isGuest(address) }))
	}
}

// suggestPrimaryPosition handles payroll exports with a row for each position,
// provided that everyone has a primary one.
func (s *suggestion) suggestPrimaryPosition() {
	r, rows := s.kept()
	column := slices.IndexFunc(r.header.cells, func(heading string) bool { text, _ := subject(heading); return text == "primary" })
	if column < 0 || !s.canName(column) || r.isFiltered(column) {
		return
	}
	primary := slices.DeleteFunc(slices.Clone(rows), func(row row) bool { answer, _ := yesOrNo(row.cell(column)); return !answer })
	email := r.column(emailField)
	if len(primary) < len(rows) && len(distinct(primary, email)) == len(distinct(rows, email)) {
		s.Only[r.heading(column)] = distinct(primary, column)
	}
}
