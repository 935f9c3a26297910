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

func (d *draft) guessColumns() {
	likely := map[string]int{}
	for _, field := range vocab.Fields {
		likely[field] = d.likelyColumn(field)
	}
	// A preferred first name is blank for most people, so it stands in for the first name only if nothing else can.
	isPreferred := vocab.Likelihood(vocab.PreferredName, d.Heading(likely[vocab.FirstName])) > 0 && !d.IsNamed(vocab.FirstName)
	hasParts := likely[vocab.FirstName] >= 0 && likely[vocab.LastName] >= 0 && !isPreferred
	needsFullName := !hasParts && likely[vocab.FullName] >= 0
	if needsFullName || d.Options.Columns[vocab.FullName] != "" {
		delete(likely, vocab.FirstName)
		delete(likely, vocab.LastName)
	} else {
		delete(likely, vocab.FullName)
	}

	delete(likely, vocab.StartDate)
	delete(likely, vocab.EndDate)
	for _, field := range sortedKeys(likely) {
		if !d.IsNamed(field) {
			d.guessColumn(field, likely[field])
		}
	}
}

// guessColumn names a field's likely column, or else says that it has none.
func (d *draft) guessColumn(field string, likely int) {
	switch nearMiss := d.NearMiss(field); {
	case likely >= 0:
		d.suggestColumn(field, likely)
	case d.lacks(field):
		d.name(field, "")
	case field == vocab.Phone && d.Has(field):
		d.name(field, "", roster.Quote(d.Heading(d.Column(field)))+" does not hold whole phone numbers.")
	case nearMiss >= 0:
		d.name(field, "", roster.Quote(d.Heading(nearMiss))+" is not read. If it is meant for Avara, put its heading here.")
	}
}

// suggestColumn names a field's column, or only offers it in a comment. A column that is read anyway needs no entry.
func (d *draft) suggestColumn(field string, column int) {
	known := slices.DeleteFunc(slices.Clone(d.Header.Cells), func(heading string) bool { return vocab.KnownField(heading) != field })
	mustChoose := len(known) > 1 || d.NearMiss(field) >= 0
	switch {
	case !d.canName(column):
	case mustChoose:
		d.name(field, d.Heading(column))
	case column == d.Column(field):
	case !d.Has(field) && cautions[field] != "":
		d.offers[field] = d.Heading(column)
	default:
		d.name(field, d.Heading(column))
	}
}

// cautions are for the fields that are only offered in a comment. HR's value is often
// worse than Avara's, and a first apply would bury the edits that matter among theirs.
var cautions = map[string]string{
	vocab.Phone:      "This would replace the numbers that Avara has, so check that these are direct lines.",
	vocab.MiddleName: "This would replace the middle names that Avara has.",
}

// lacks reports whether the user has to find the field's column. For the role, default_role does instead.
func (d *draft) lacks(field string) bool {
	return field != vocab.Role && slices.Contains(d.MissingFields(), field)
}

// likelyColumn returns the best column for a field by its heading and its cells, or -1.
func (d *draft) likelyColumn(field string) int {
	if d.IsNamed(field) {
		return d.Column(field)
	}
	best := -1
	bestRank := []int{unlikely}
	for column := range d.Header.Cells {
		if d.Fields[column] != "" && d.Fields[column] != field {
			continue
		}
		if rank := d.rankColumn(field, column); slices.Compare(rank, bestRank) > 0 {
			best = column
			bestRank = rank
		}
	}
	return best
}

// The first number of a column's rank.
const (
	unlikely       = iota
	byHeadingAlone // its cells say nothing
	byCellsToo
)

// rankColumn orders the columns that could be a field's. It is nil for one that could not.
func (d *draft) rankColumn(field string, column int) []int {
	heading := d.Heading(column)
	likelihood := vocab.Likelihood(field, heading)
	if likelihood == 0 && vocab.IsMisspelled(field, heading) {
		likelihood = 1
	}
	switch {
	case field == vocab.Email:
		return d.rankEmailColumn(column, likelihood)
	case likelihood > 0:
		return d.rankLikelyColumn(field, column, likelihood)
	case field == vocab.Role && d.holdsRoles(column):
		return []int{byCellsToo, score(true)}
	default:
		return nil
	}
}

func (d *draft) rankEmailColumn(column, likelihood int) []int {
	heading := d.Heading(column)
	addresses := table.Count(d.Rows, column, vocab.IsAddress)
	isForWork := !vocab.IsAboutSomeoneElse(heading) && !vocab.IsPersonal(heading)
	isLikely := likelihood > 0 || 2*addresses > len(d.Rows)
	switch {
	case isForWork && isLikely && addresses > 0:
		return []int{byCellsToo, likelihood, addresses}
	case vocab.KnownField(heading) == vocab.Email:
		return []int{byHeadingAlone}
	default:
		return nil
	}
}

// rankLikelyColumn ranks a column whose heading fits the field.
func (d *draft) rankLikelyColumn(field string, column, likelihood int) []int {
	count := func(test func(cell string) bool) int { return table.Count(d.Rows, column, test) }
	isKnown := vocab.KnownField(d.Heading(column)) == field
	isRequiredName := field == vocab.FirstName || field == vocab.LastName
	filled := len(d.Rows) - count(vocab.IsBlank)
	switch fits := fitsField[field]; {
	case filled == 0 && (isKnown || isRequiredName):
		return []int{byHeadingAlone}
	case filled == 0:
		return nil
	case fits != nil && 2*count(func(cell string) bool { return !vocab.IsBlank(cell) && fits(cell) }) < filled:
		return nil
	case field == vocab.Role:
		// "Role" may hold Manager and Employee, beside a column of real titles.
		titles := roster.Distinct(d.Rows, column)
		known := slices.DeleteFunc(titles[:min(len(titles), sampleSize)], func(title string) bool { return profile.LikelyRole(title) == "" })
		return []int{byCellsToo, score(len(known) > 0), score(isKnown && len(known) == len(titles)), likelihood, filled}
	case field == vocab.FullName:
		return []int{byCellsToo, count(isWholeName), likelihood}
	default:
		return []int{byCellsToo, score(isKnown), likelihood, filled}
	}
}

func isWholeName(cell string) bool {
	_, ok := vocab.SplitName(cell)
	return ok
}

// sampleSize limits the values whose role is guessed, which is slow.
const sampleSize = 200

// holdsRoles reports whether most of a column's values are plainly roles, whatever its heading is.
func (d *draft) holdsRoles(column int) bool {
	rows := d.Rows[:min(len(d.Rows), sampleSize)]
	isRole := func(cell string) bool { return profile.LikelyRole(cell) != "" && vocab.Fold(cell) != "other" }
	return !vocab.IsAboutSomeoneElse(d.Heading(column)) && 2*table.Count(rows, column, isRole) > len(rows)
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

// offerPreferredName keeps a first apply from giving everyone who has a nickname in Avara their legal name.
func (d *draft) offerPreferredName() {
	found := d.likelyColumn(vocab.PreferredName)
	if !d.IsNamed(vocab.PreferredName) && found >= 0 && d.canName(found) {
		d.name(vocab.PreferredName, d.Heading(found), "Where this is filled in, Avara shows it in place of the first name.")
	}
}

// guessLevel sets aside a "Level" that is a pay grade or a seniority.
func (d *draft) guessLevel() {
	isOther := func(cell string) bool {
		return !vocab.IsBlank(cell) && !slices.ContainsFunc(profile.Levels, func(level string) bool {
			return profile.Level(cell) == level || profile.IsTypo(vocab.Fold(cell), level)
		})
	}
	if level := d.Column(vocab.Level); table.Count(d.Rows, level, isOther) > 0 {
		d.name(vocab.Level, "", roster.Quote(d.Heading(level))+" does not hold Avara's levels, so it makes nobody an admin.")
	}
}

func (d *draft) guessRoles() {
	const mostTitles = 1000
	if d.Options.DefaultRole != "" {
		return
	}
	if !d.Has(vocab.Role) {
		d.note("default_role", "", `No column looks like a job title. Give everyone a role, such as "Other".`)
		return
	}
	rows := table.Where(d.kept, func(row table.Row) bool { return d.MappedRole(row) == "" })
	titles := slices.DeleteFunc(unlisted(roster.Distinct(rows, d.Column(vocab.Role)), d.Options.Roles), func(title string) bool {
		return vocab.IsBlank(title) || vocab.IsFormulaError(title) || profile.IsListedRole(title)
	})
	for _, title := range titles[:min(len(titles), mostTitles)] {
		d.Options.Roles[title] = profile.LikelyRole(title)
	}
	d.reread()
}

// likelyIDHeading returns the heading of the employee IDs, or "" if there are none or the options say.
func (d *draft) likelyIDHeading() (best string) {
	if d.IsNamed(roster.EmployeeID) {
		return ""
	}
	for column, heading := range d.Header.Cells {
		if vocab.IDLikelihood(heading) > vocab.IDLikelihood(best) && d.canName(column) && d.holdsIDs(column) {
			best = heading
		}
	}
	return best
}

// holdsIDs reports whether most people have a value of their own, which is neither a tax ID nor a row number.
func (d *draft) holdsIDs(column int) bool {
	ids := slices.DeleteFunc(roster.Distinct(d.kept, column), vocab.IsBlank)
	missing := table.Count(d.kept, column, vocab.IsBlank)
	isShared := 10*(len(ids)+missing) < 9*d.countPeople(d.kept)
	mayNumberRows := vocab.HeadingKey(d.Heading(column)) == "id" && len(ids) > 0 && d.Rows[0].Cell(column) == "1"
	return 2*missing < len(d.kept) && !isShared && !mayNumberRows &&
		table.Count(d.Rows, column, vocab.MayBeTaxID) == 0 && !slices.ContainsFunc(ids, vocab.IsAddress)
}
