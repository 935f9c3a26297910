package roster

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Doubts about which sheet is the staff list.
const (
	chooseByHand = " If one other sheet holds the whole staff list, name it with the sheet option"
	onlyOldList  = "sheet %.80q holds no staff list, and sheet %.80q %s, so it may not hold the current staff. " +
		"Check that the export is complete." + chooseByHand
	sheetOfErrors      = "sheet %.80q is mostly formulas that have failed or have no saved result, so it may be the staff list. " + recalculate + chooseByHand
	emptySheet         = "sheet %.80q is empty. If it should hold the staff list, export the list again." + chooseByHand
	sheetWithoutData   = "sheet %.80q says that it has no data. If it should hold the staff list, export the list again." + chooseByHand
	replacedSheet      = "sheet %.80q held the staff list in the last run, and holds none now. Sheet %.80q may be an old list, so export the list again." + chooseByHand
	sheetWithoutPeople = "sheet %.80q has the header of a staff list, but nobody with an email address. " +
		"If it should hold the list, export the list again." + chooseByHand
	listMayGoOn = "sheet %.80q holds people but not the header of a staff list, so the list may be there, or go on there. " +
		"Put everyone in one sheet, under one header." + chooseByHand
)

// Faults that put other rows in doubt. They are always errors.
var (
	severalSheets = &fault{text: "Several sheets hold a staff list: %s. If one list goes on across them, put everyone in one sheet. " +
		"Otherwise choose one with the sheet option.", hasOption: true}
	personAboveHeader = &fault{text: "This looks like a person, above the header. Move the header up."}
	secondHeader      = &fault{text: "This looks like a second row of headings. Give each column one heading, in one row."}
	unknownHeading    = &fault{text: "columns.%s names %s.", hasOption: true}
	oneColumnTwice    = &fault{text: "columns names %s for both %s and %s. For a whole name, use full_name."}
	twoColumns        = &fault{text: "This and %s both give %s. Choose one in columns.", hasOption: true}
	nearMiss          = &fault{text: "This heading is close to %s. In columns, set %[1]s to this heading, or to null.", hasOption: true}
	missingColumns    = &fault{text: "There is no column for %s. The headings found are %s.", hasOption: true}
	missingToday      = &fault{text: "A date column needs the today option, such as today = plantimestamp().", hasOption: true}
	halfOfStatuses    = &fault{text: "columns.status and statuses go together: one names the column, " +
		"and the other says what its values mean.", hasOption: true}
	groupHeading = &fault{text: "%.80q looks like a heading over people who are not current staff. " +
		"Export a status for each person instead, or delete the heading and those people."}
	shiftedColumn = &fault{text: "In most rows, the value for this column is in %s, so the cells seem to have shifted. " +
		"Look for a heading that is missing or extra, and export the list again.", hasOption: true}
	cutRow = &fault{text: "The file is cut short: it ends in the middle of this row, so people may be missing. Export or copy it again. " +
		"If the row is whole, end it with a line break."}
	cutCell = &fault{text: "The file may be cut short: it ends in what looks like only the start of this cell, so people may be missing. " +
		"Export or copy it again. If the cell is whole, end the row with a line break."}
	uncalculatedPerson = &fault{text: "This formula has no saved result, so the row could be anyone's. " + recalculate}
	tooManyPeople      = &fault{text: "The options keep %s rows, and the limit for a list this wide is %s. " +
		"If a column is filled down below the last person, clear those cells. Otherwise narrow the list with statuses, only or except."}
	noRows     = &fault{text: "There is a header but no people, which would remove everyone. Check that the export is complete."}
	allLeftOut = &fault{text: "Every row is left out, so there are no people, which would remove everyone. Check the export and the options.%s"}

	flaws = map[table.Flaw]*fault{
		table.OpenQuote: {text: `A quote opens here and does not close at the end of the cell. Remove it, or write it as "" inside a quoted cell. ` +
			`If the file ends in this cell, it is cut short: export it again.`},
		table.SwallowedRows: {text: "This quoted cell runs on over what look like other people's rows. Check its quotes."},
		table.ExtraCells:    {text: "The row has more cells than the header. Put quotes around any cell that holds the delimiter."},
		table.TooWide:       {text: fmt.Sprintf("There are more columns than the limit of %d. Leave out the unused ones.", table.MaxColumns)},
	}
)

// Faults of one row's employment.
var (
	unknownStatus = &fault{text: `The status %.80q has no meaning in statuses. Give it "active", "suspended" or "left".`, hasOption: true, once: true}
	noStatus      = &fault{text: `The row has no status. Add one, or give "" a meaning in statuses.`, hasOption: true, once: true}
	mayHaveLeft   = &fault{text: "%.80q may mean that the person has left, and no option deals with it. " +
		"Say what it means with columns.status and statuses, or list it in except.", hasOption: true, once: true}
	contradiction = &fault{text: "%.80q suggests that the person has left, but their status does not. Correct one of them. " +
		"To ignore this column, give except the entry %s = [].", hasOption: true, once: true}
	unusedEndDate = &fault{text: "This looks like an end date, and no option deals with it. " +
		"Set columns.end_date, or columns.status and statuses.", hasOption: true, dependsOnDay: true, once: true}
	passedDate = &fault{text: "The date under %s has passed. If it ends the person's work, set columns.end_date to %[1]s. " +
		"If not, correct the date, or ignore the column by giving except the entry %[1]s = [].", hasOption: true, dependsOnDay: true, once: true}
	futureDate = &fault{text: "The date under %s is yet to come. If the person starts then, set columns.start_date to %[1]s. " +
		"If not, correct the date, or ignore the column by giving except the entry %[1]s = [].", hasOption: true, dependsOnDay: true, once: true}
	decidingDate = &fault{text: "This date may leave the person out, which needs the today option, such as today = plantimestamp(). " +
		"To ignore the column, give except its heading with no values.", hasOption: true, dependsOnDay: true, once: true}
	laterTransfer = &fault{text: "Row %s is a later row of this person, which only or except leaves out. If they have moved, end or delete this row. " +
		"If they have both jobs, give this row an end date or a later date under %s, or ignore that column by giving except the entry %[2]s = []."}
	respelledValue = &fault{text: "%.40q is a value that only or except lists in another spelling. " +
		"Correct the cell, or list this spelling too: in only to keep these rows, or in except to leave them out.", once: true}
	laterEnding    = &fault{text: "Row %s ends this person's employment, and has a later date. Export each person's latest row only."}
	unclearCentury = &fault{text: "%.40q does not say its century. Write the year with four digits, or leave it blank for no end date."}
	crossedOut     = &fault{text: "The row is crossed out. If the person has left, delete it or add the address to except. Otherwise remove the formatting."}
	endBeforeStart = &fault{text: "The end date is before the start date. " +
		"If the person was rehired, clear it, or set columns.end_date to null and filter on a status."}
	oldEndDate = &fault{text: "The status is active, but the end date, %s, passed more than 30 days ago. " +
		"If the person has left, correct the status. If not, clear the date, or give them a later start date."}
	shiftedCells = &fault{text: "The cells seem to have shifted by one column. Look for a cell that is missing or extra, " +
		"and put quotes around any cell that holds the delimiter."}
	ambiguousDate  = &fault{text: `%.40q can be read month first or day first. Set date_order to "mdy" or "dmy".`, hasOption: true}
	wrongDateOrder = &fault{text: "%.40q is not a date in the order of this list, %q. Correct the date, or set date_order."}
	dateAsNumber   = &fault{text: "%.40q is a number, not a date. Format the column as dates, and save the list again."}
	notADate       = &fault{text: "%.40q is not a date. Write it as 2026-12-31, or leave it blank."}
)

// Faults of one row's values.
var (
	noAddress        = &fault{text: "The row has no address. Add one, or leave the row out."}
	addressElsewhere = &fault{text: "The row has no address. Add one, set columns.email to %s, or leave the row out."}
	guestAddress     = &fault{text: "%.80q is a directory guest's sign-in name, not an email address. " +
		"Use the column with real addresses, or add this to except."}
	repeatedAddress = &fault{text: "%.80q is also in row %s, which differs in %s. Keep one row for each person, or make them agree.", hasOption: true}
	repeatedID      = &fault{text: "This ID is also in row %s, which differs in %s. Keep one row for each person, or make them agree.", hasOption: true}
	sharedAddress   = &fault{text: "%.80q is also the address of someone else, in row %s. Give each person their own."}
	placeholderName = &fault{text: "%.40q is a placeholder, not a name. Put the name there."}
	unclearFullName = &fault{text: `%.80q is neither "Last, First M" nor "First M Last". ` +
		`Export first and last names as separate columns, or correct the name.`}
	notAPreferredName = &fault{text: "%.40q does not look like a first name. Correct or clear the cell, or give the person a first_name in overrides."}
	noTitle           = &fault{text: "The row has no job title. Add one, set default_role, or leave the row out."}
	unknownTitle      = &fault{text: "%s Give it a role in roles, or set default_role.", once: true}
	notAFlag          = &fault{text: "%.40q is neither yes nor no. Write yes or no, y or n, true or false, 1 or 0, or x or nothing."}
	unmarkedExtension = &fault{text: `%.40q has digits after a complete number. If they are an extension, put "x" before them.`}
	invalidValue      = &fault{text: "%s"} // in the words of package profile

	mangledNumber  = &fault{text: "A spreadsheet has turned this into the number %.40s. Format the column as text and type the value again."}
	formulaError   = &fault{text: "This holds the formula error %s. Put the value there."}
	uncalculated   = &fault{text: "This formula has no saved result. " + recalculate}
	struckValue    = &fault{text: "This is crossed out, so it may no longer be true. Correct or delete it, or remove the formatting."}
	concealedValue = &fault{text: "The cell's number format hides its value. Delete the value, or change the format."}
	coveredValue   = &fault{text: "A merged cell from another column covers this one. Unmerge it, and give this column its own value."}
	lostLetter     = &fault{text: "%.80q has a question mark where an encoding has lost a letter. " +
		"Export the list again as UTF-8; in PowerShell, add -Encoding UTF8 to Export-Csv."}
	encodedTwice  = &fault{text: "%.80q is UTF-8 that was read in another encoding and saved again. Pass the original export, or correct the name."}
	otherEncoding = &fault{text: `%.80q looks like Mac Roman or another old encoding read as Windows-1252. ` +
		`Correct the name if it is wrong, and save the list as "CSV UTF-8".`}
)

// Offers to leave out rows that may be service accounts.
const (
	exceptForFunction = "\n\nTo leave out the rows that lack an address or a name, give the except option this entry:\n\n  %s = %s\n\n" +
		`Check first that none of them is a person who needs access. ` +
		`For unattended runs, use hold_problems instead: with "" in except, an employee whose address is erased loses access.`
	exceptForResource = "\n\nA row without a name may be a service account. " +
		"If none of these is a person who needs access, paste this too, in place of any other except:\n\n  except = { %s }"
)

// What avara_staff says about a column that is filled down.
const namelessRows = " In all, %d rows name nobody, and the last is row %d. Clear any column that is filled down below the list."

// What avara_staff says about a hire whose row has a problem.
const heldHire = "row %d: They start on %s, and will not be invited until this is corrected: %s"

var errTooManyEntries = fmt.Errorf("the staff list has too many rows: avara_staff takes at most %d; "+
	"clear any column that is filled down below the last person, or export fewer, such as without those who left years ago", MaxEntries)

const recalculate = "Open the workbook in a spreadsheet program, recalculate it, and save it."

// ListOfRoles is a sentence with all of Avara's roles.
func ListOfRoles() string {
	return "Avara's roles are: " + strings.Join(profile.Roles, ", ") + "."
}

// notARole says that a title is not a role, with a hint if one is clear.
func notARole(title string) string {
	message := fmt.Sprintf("%.80q is not one of Avara's roles.", title)
	if likely := profile.LikelyRole(title); likely != "" {
		message += fmt.Sprintf(" Did you mean %q?", likely)
	}
	return message
}

// taxID is kept out of messages, even if it has strayed into another column.
var taxID = regexp.MustCompile(`\b\d{3}-\d\d-\d{4}\b`)

func withoutTaxIDs(text string) string {
	if !strings.Contains(text, "-") {
		return text
	}
	return taxID.ReplaceAllString(text, "***-**-****")
}

// describe says where a problem is, what is wrong, and what to do.
func (l *List) describe(p Problem) string {
	// A fault need not repeat the cell that it was given.
	text := p.what.text
	if strings.Contains(text, "%") {
		details := make([]any, len(p.details))
		for i, detail := range p.details {
			details[i] = withoutTaxIDs(detail)
		}
		text = fmt.Sprintf(text, details...)
	}
	if p.Field == vocab.Phone {
		text += " To read no phone numbers, set columns.phone_number to null."
	}
	switch {
	case p.Row == 0:
		return text
	case p.Column < 0:
		return fmt.Sprintf("row %d: %s", p.Row, text)
	default:
		return fmt.Sprintf("row %d, %s: %s", p.Row, l.Label(p.Column), text)
	}
}

// describeAll words the first problems of one person.
func (l *List) describeAll(found problems) string {
	const mostProblems = 5
	var messages []string
	for _, problem := range found[:min(len(found), mostProblems)] {
		messages = append(messages, l.describe(problem))
	}
	return strings.Join(messages, " Also, ")
}

// nobodyError shows the statuses that the options saw.
func (l *List) nobodyError() error {
	var statuses strings.Builder
	for _, in := range l.Indicators {
		if in.Topic.IsStatus() {
			fmt.Fprintf(&statuses, " The values in %s are %s.", l.Label(in.Column), QuoteAll(Distinct(l.Rows, in.Column)))
		}
	}
	return &Error{l, problems{{Column: -1, what: allLeftOut, details: []string{statuses.String()}}}}
}

func explainHeader(closest table.Row) error {
	const needed = "it needs a row of headings such as Email, First name, Last name and Role"
	switch {
	case closest.Number == 0:
		return errors.New("the staff list has no header above its first person; " + needed)
	case closest.Flaw == table.TooWide:
		return errors.New("in the header: " + flaws[table.TooWide].text)
	default:
		return fmt.Errorf("the headings found in row %d are %s, which do not look like a staff list; %s, separated by commas, semicolons or tabs",
			closest.Number, listHeadings(closest), needed)
	}
}

// explainSheet words why a sheet, or a text file, gave no table.
func explainSheet(name string, err error, sheets int) error {
	if noHeader, ok := errors.AsType[*table.HeaderError](err); ok {
		err = explainHeader(noHeader.Closest)
	} else if errors.Is(err, table.ErrEmpty) {
		err = errors.New("the staff list is empty, which would remove everyone; check that the export is complete")
	} else if errors.Is(err, table.RowLimitError{Most: 2 * MaxEntries}) {
		err = errTooManyEntries
	}
	switch {
	case name == "":
		return err
	case sheets == 1:
		return fmt.Errorf("in sheet %.80q, %w", name, err)
	default:
		return fmt.Errorf("in sheet %.80q, %w."+chooseByHand, name, err)
	}
}

func listHeadings(header table.Row) string {
	var quoted []string
	for _, heading := range header.Cells {
		if heading != "" {
			quoted = append(quoted, fmt.Sprintf("%.80q", heading))
		}
	}
	return strings.Join(quoted, ", ")
}
