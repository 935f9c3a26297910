package suggest

import (
	"regexp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

func guessSheet(list *roster.List, _ rows) suggestion {
	if len(list.Rivals) == 0 {
		return suggestion{}
	}
	s := note("sheet", "", "Only this sheet is read. Check that no current staff are only in "+roster.QuoteAll(list.Rivals)+".")
	s.Sheet = list.Name
	return s
}

func guessColumns(list *roster.List, _ rows) (s suggestion) {
	likely := map[string]int{}
	for _, field := range vocab.Fields {
		likely[field] = likelyColumn(list, field)
	}
	hasParts := likely[vocab.FirstName] >= 0 && likely[vocab.LastName] >= 0
	// A preferred first name is blank for most people, so it stands in for the first name only if nothing else can.
	if list.ForStaff && vocab.Likelihood(vocab.PreferredName, list.Heading(likely[vocab.FirstName])) > 0 && !list.IsNamed(vocab.FirstName) {
		hasParts = false
	}
	if list.Options.Columns[vocab.FullName] != "" || !hasParts && likely[vocab.FullName] >= 0 {
		delete(likely, vocab.FirstName)
		delete(likely, vocab.LastName)
	} else {
		delete(likely, vocab.FullName)
	}

	for field, found := range likely {
		nearMiss := list.NearMiss(field)
		known := slices.DeleteFunc(slices.Clone(list.Header.Cells), func(heading string) bool { return vocab.KnownField(heading) != field })
		switch {
		case list.IsNamed(field), field == vocab.StartDate, field == vocab.EndDate:
		case found >= 0 && (found != list.Column(field) || len(known) > 1 || nearMiss >= 0) && canName(list, found):
			s = s.with(column(field, list.Heading(found)))
		case found < 0 && field != vocab.Role && slices.Contains(list.MissingFields(), field):
			s = s.with(column(field, "", ""))
		case found < 0 && field == vocab.Phone && list.Has(field):
			s = s.with(column(field, "", roster.Quote(list.Heading(list.Column(field)))+" does not hold whole phone numbers."))
		case found < 0 && nearMiss >= 0:
			s = s.with(column(field, "", roster.Quote(list.Heading(nearMiss))+" is not read. If it is meant for Avara, put its heading here."))
		}
	}
	if vocab.IsPersonal(s.Columns[vocab.Email]) {
		s = s.with(note("columns", vocab.Email, "These are personal addresses. The file has no work addresses."))
	}
	return s
}

// likelyColumn returns the best column for a field by its heading and its cells, or -1.
func likelyColumn(list *roster.List, field string) int {
	if list.IsNamed(field) {
		return list.Column(field)
	}
	best, bestRank := -1, []int{0}
	for column := range list.Header.Cells {
		if list.Fields[column] != "" && list.Fields[column] != field {
			continue
		}
		if rank := rankColumn(list, field, column); slices.Compare(rank, bestRank) > 0 {
			best, bestRank = column, rank
		}
	}
	return best
}

// rankColumn orders the columns that could be a field's. It is nil for one that could not.
func rankColumn(list *roster.List, field string, column int) []int {
	heading := list.Heading(column)
	count := func(test func(cell string) bool) int { return table.Count(list.Rows, column, test) }
	byHeading := vocab.Likelihood(field, heading)
	if byHeading == 0 && vocab.IsMisspelled(field, heading) {
		byHeading = 1
	}
	isKnown := vocab.KnownField(heading) == field
	if field == vocab.Email && !vocab.IsAboutSomeoneElse(heading) {
		if addresses := count(vocab.IsAddress); addresses > 0 && (byHeading > 0 || 2*addresses > len(list.Rows)) {
			return []int{1 + score(!vocab.IsPersonal(heading)), byHeading, addresses}
		}
		return []int{score(isKnown)}
	}
	if byHeading == 0 {
		return nil
	}

	filled := len(list.Rows) - count(vocab.IsBlank)
	switch fits := fitsField[field]; {
	case filled == 0:
		return []int{score(isKnown || field == vocab.FirstName || field == vocab.LastName)}
	case fits != nil && 2*count(func(cell string) bool { return !vocab.IsBlank(cell) && fits(cell) }) < filled:
		return nil
	case field == vocab.Role:
		// "Role" may hold Manager and Employee, beside a column of real titles.
		titles := roster.Distinct(list.Rows, column)
		known := slices.DeleteFunc(titles[:min(len(titles), 200)], func(title string) bool { return profile.LikelyRole(title) == "" })
		return []int{2, score(len(known) > 0), score(isKnown && len(known) == len(titles)), byHeading, filled}
	case field == vocab.FullName:
		return []int{2, count(func(cell string) bool { _, ok := vocab.SplitName(cell); return ok }), byHeading}
	default:
		return []int{2, score(isKnown), byHeading, filled}
	}
}

// fitsField has a test of one cell for each field whose headings are also used for other things.
var fitsField = map[string]func(cell string) bool{
	vocab.Phone: regexp.MustCompile(`(\d\D*){10}`).MatchString,              // not an extension
	vocab.Role:  func(cell string) bool { return !vocab.IsHonorific(cell) }, // not the "Title" of Dr. and Mrs.
	vocab.PreferredName: func(cell string) bool {
		_, isFlag := vocab.YesOrNo(cell)
		return !isFlag && !strings.ContainsAny(cell, "@0123456789")
	},
}

func score(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func offerPreferredName(list *roster.List, _ rows) suggestion {
	found := likelyColumn(list, vocab.PreferredName)
	if !list.ForStaff || list.IsNamed(vocab.PreferredName) || found < 0 || !canName(list, found) {
		return suggestion{}
	}
	return column(vocab.PreferredName, list.Heading(found), "Where this is filled in, Avara shows it in place of the first name.")
}

// guessLevel sets aside a "Level" that is a pay grade or a seniority.
func guessLevel(list *roster.List, _ rows) suggestion {
	isOther := func(cell string) bool {
		return !vocab.IsBlank(cell) && !slices.ContainsFunc(profile.Levels, func(level string) bool {
			return profile.Level(cell) == level || profile.IsTypo(vocab.Fold(cell), level)
		})
	}
	level := list.Column(vocab.Level)
	if table.Count(list.Rows, level, isOther) == 0 {
		return suggestion{}
	}
	return column(vocab.Level, "", roster.Quote(list.Heading(level))+" does not hold Avara's levels, so it makes nobody an admin.")
}

func guessRoles(list *roster.List, rows rows) suggestion {
	const mostTitles = 1000
	if list.Options.DefaultRole != "" {
		return suggestion{}
	}
	if !list.Has(vocab.Role) {
		return note("default_role", "", `No column looks like a job title. Give everyone a role, such as "Other".`)
	}
	rows = table.Where(rows, func(row table.Row) bool { return list.MappedRole(row) == "" })
	roles := map[string]string{}
	for _, title := range unlisted(roster.Distinct(rows, list.Column(vocab.Role)), list.Options.Roles) {
		if !vocab.IsBlank(title) && !vocab.IsFormulaError(title) && !profile.IsListedRole(title) && len(roles) < mostTitles {
			roles[title] = profile.LikelyRole(title)
		}
	}
	return suggestion{Options: roster.Options{Roles: roles}}
}

// offerEmployeeID changes the result's keys, so for options that are already in use it is only a comment.
func offerEmployeeID(list *roster.List, rows rows, isInUse bool) suggestion {
	best, bestRank := -1, 0
	for column, heading := range list.Header.Cells {
		if rank := vocab.IDLikelihood(heading); rank > bestRank && canName(list, column) && holdsIDs(list, rows, column) {
			best, bestRank = column, rank
		}
	}
	switch {
	case best < 0 || list.IsNamed(roster.EmployeeID):
		return suggestion{}
	case list.ForStaff:
		return column(roster.EmployeeID, list.Heading(best), "This follows each person through a change of name or email address.")
	case isInUse:
		return note("", "", "To key the result by ID and not by address, add employee_id = "+roster.Quote(list.Heading(best))+" to columns.")
	default:
		return column(roster.EmployeeID, list.Heading(best), "This keys the result by ID. Remove it if your resources are already keyed by address.")
	}
}

// holdsIDs reports whether most people have a value of their own, which is neither a tax ID nor a row number.
func holdsIDs(list *roster.List, rows rows, column int) bool {
	ids := slices.DeleteFunc(roster.Distinct(rows, column), vocab.IsBlank)
	missing := table.Count(rows, column, vocab.IsBlank)
	isShared := 10*(len(ids)+missing) < 9*countPeople(list, rows)
	mayNumberRows := vocab.HeadingKey(list.Heading(column)) == "id" && len(ids) > 0 && list.Rows[0].Cell(column) == "1"
	return 2*missing < len(rows) && !isShared && !mayNumberRows &&
		table.Count(list.Rows, column, vocab.MayBeTaxID) == 0 && !slices.ContainsFunc(ids, vocab.IsAddress)
}
