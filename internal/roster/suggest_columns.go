package roster

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

func (s *suggestion) suggestColumns() {
	for field, heading := range s.Columns {
		if _, err := s.table.find(heading); heading != "" && err != nil {
			delete(s.Columns, field)
		}
	}
	r := s.reader()
	likely := map[string]int{}
	for _, field := range allFields {
		likely[field] = s.likelyColumn(r, field)
	}
	hasParts := likely[firstNameField] >= 0 && likely[lastNameField] >= 0
	if s.Columns[fullNameField] != "" || !hasParts && likely[fullNameField] >= 0 {
		delete(likely, firstNameField)
		delete(likely, lastNameField)
	} else {
		delete(likely, fullNameField)
	}

	for field, column := range likely {
		switch {
		case r.isNamed(field), field == startField, field == endField:
		case column >= 0 && (column != r.column(field) || r.knownHeadings(field) > 1 || r.nearMiss(field) >= 0) && s.canName(column):
			s.Columns[field] = r.heading(column)
		case column < 0 && slices.Contains(r.missingFields(), field):
			s.Columns[field] = ""
			s.blankColumns = append(s.blankColumns, field)
		case column < 0 && r.nearMiss(field) >= 0:
			s.Columns[field] = ""
			s.comment("columns", field, "%s is not read. If it is meant for Avara, put its heading here.", quote(r.heading(r.nearMiss(field))))
		}
	}
	if isPersonal(s.Columns[emailField]) && !r.isNamed(emailField) {
		s.comment("columns", emailField, "These are personal addresses. The file has no work addresses.")
	}
}

func (r *reader) knownHeadings(field string) int {
	total := 0
	for _, heading := range r.header.cells {
		if fieldsByKey[headingKey(heading)] == field {
			total++
		}
	}
	return total
}

// likelyColumn returns the best column for a field by its heading and its cells, or -1.
func (s *suggestion) likelyColumn(r *reader, field string) int {
	if r.isNamed(field) {
		return r.column(field)
	}
	best, bestRank := -1, []int{0}
	for column := range r.header.cells {
		if r.fields[column] != "" && r.fields[column] != field {
			continue
		}
		if rank := r.rank(field, column); slices.Compare(rank, bestRank) > 0 {
			best, bestRank = column, rank
		}
	}
	return best
}

// rank orders the columns that could be a field's. It is nil for one that could not.
func (r *reader) rank(field string, column int) []int {
	heading := r.heading(column)
	byHeading := likelihood(field, heading)
	if byHeading == 0 && isMisspelled(field, heading) {
		byHeading = 1
	}
	isKnown := fieldsByKey[headingKey(heading)] == field
	if field == emailField && !someoneElse.MatchString(headingKey(heading)) {
		if addresses := count(r.rows, column, isAddress); addresses > 0 && (byHeading > 0 || 2*addresses > len(r.rows)) {
			return []int{1 + score(!isPersonal(heading)), byHeading, addresses}
		}
		return []int{score(isKnown)}
	}
	if byHeading == 0 {
		return nil
	}

	filled := count(r.rows, column, func(cell string) bool { return !isBlank(cell) })
	switch {
	case filled == 0:
		return []int{score(isKnown || field == firstNameField || field == lastNameField)}
	case field == roleField:
		// "Role" may hold Manager and Employee, beside a column of real titles.
		titles := distinct(r.rows, column)
		known := slices.DeleteFunc(titles[:min(len(titles), 200)], func(title string) bool { return profile.LikelyRole(title) == "" })
		return []int{2, score(len(known) > 0), score(isKnown && len(known) == len(titles)), byHeading, filled}
	case field == fullNameField:
		return []int{2, count(r.rows, column, func(cell string) bool { _, ok := splitName(cell); return ok }), byHeading}
	default:
		return []int{2, score(isKnown), byHeading, filled}
	}
}

func score(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// suggestPermissions sets aside a "Level" that is a pay grade or a seniority.
func (s *suggestion) suggestPermissions() {
	r := s.reader()
	isLevel := func(cell string) bool { return slices.Contains(profile.Levels, profile.Level(cell)) }
	isOther := func(cell string) bool {
		return !isBlank(cell) && !isLevel(cell) && !slices.ContainsFunc(profile.Levels, func(level string) bool { return profile.IsTypo(fold(cell), level) })
	}
	if column := r.column(levelField); column >= 0 && count(r.rows, column, isOther) > 0 {
		s.Columns[levelField] = ""
		s.comment("columns", levelField, "%s does not hold Avara's levels, so everyone is a member.", quote(r.heading(column)))
	}
}
