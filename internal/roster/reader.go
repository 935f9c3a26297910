package roster

import (
	"slices"
	"time"
)

// reader reads one table with one set of options.
type reader struct {
	*table
	options        Options
	withoutOptions bool
	isTrial        bool // of suggested options, in which a blank role is no error yet

	fields  []string // for each column, its field or ""
	extras  []string // for each column, its key in Member.Extra or ""
	filters []filter
	signs   []sign
	roles   map[string]string // by folded title

	today                       time.Time
	dateOrder                   string
	startColumns, rehireColumns []int

	found         problems
	unknownTitles map[string]bool
	incomplete    []string // addresses of the rows that lack an address or a name
}

func newReader(t *table, options Options) (*reader, error) {
	r := &reader{table: t, options: options, roles: map[string]string{}, unknownTitles: map[string]bool{}}
	var err error
	if r.filters, err = newFilters(t, options); err != nil {
		return nil, err
	}
	for title, role := range options.Roles {
		if fold(role) != "" {
			r.roles[fold(title)] = role
		}
	}
	r.today, _ = parseToday(options.Today)
	r.assignColumns()
	r.extras, r.signs = r.extraKeys(), r.findSigns()
	r.allowRespelledStatuses()
	r.startColumns, r.rehireColumns = t.dateColumns(startSubject), t.dateColumns(rehireSubject)
	r.dateOrder = r.findDateOrder()
	return r, nil
}

// read returns the members, which are valid only if r.found is empty.
func (r *reader) read() []Member {
	if len(r.otherSheets) > 0 && r.options.Sheet == "" {
		r.found.addForOptions("", "Several sheets hold a staff list: %s. Choose one with the sheet option.", quoteAll(append([]string{r.sheet}, r.otherSheets...)))
	}
	for _, above := range r.above {
		if looksLikePerson(above) {
			r.found.add(r.place(above, -1), "This looks like a person, above the header. Move the header up.")
		}
	}
	if !r.checkColumns() {
		return nil
	}

	rows := r.currentRows()
	r.checkLeavers(rows)
	var members []Member
	firstRow := map[string]int{}
	for _, row := range rows {
		if r.found.full() {
			break
		}
		member := r.readMember(row)
		if first, repeated := firstRow[member.Email]; repeated && member.Email != "" {
			r.found.addForOptions(r.place(row, r.column(emailField)), "%.80q is also in row %d. Keep one row for each person.", member.Email, first)
			continue
		}
		firstRow[member.Email] = row.number
		members = append(members, member)
	}

	switch {
	case len(members) > 0 || len(r.found) > 0:
	case len(r.rows) == 0:
		r.found.add("", "There is a header but no people, which would remove everyone. Check that the export is complete.")
	default:
		r.found.add("", "Every row is left out, so there are no people, which would remove everyone. Check the export and the options.%s", r.describeFilters())
	}
	return members
}

// currentRows returns the rows that the filters, the statuses and the dates keep.
func (r *reader) currentRows() []row {
	return slices.DeleteFunc(slices.Clone(r.rows), func(row row) bool {
		if r.found.full() {
			return true
		}
		// Shifted cells could match a filter by accident, so this check comes first.
		if row.problem != "" {
			r.found.add(r.place(row, len(row.cells)), "%s", row.problem)
			return true
		}
		return !r.passesFilters(row) || r.withoutOptions && r.hasStanding(row, left) || !r.isEmployedToday(row)
	})
}
