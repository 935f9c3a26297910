package e2e

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// The files of a year of avara_staff, and the ways in which the main one is wrong.

const (
	bookingsHeader = "Locum No,Surname,First Name,Email,Booking,Specialty,Until"
	blockReason    = "Under review"
)

type hrRow struct {
	id, lastName, firstName, email, status, title string
	isLocum, managesStudies                       bool
}

func (r hrRow) role() string {
	return strings.NewReplacer("RN", "Registered Nurse", "MRI Tech", "Imaging Technologist").Replace(r.title)
}

// exportRow is a row as the job gets it.
type exportRow struct {
	hrRow
	who    *colleague                    // nil for the owner, and for a row on the list that someone has moved from
	retype func(cells []string) []string // what happens to its cells as the file is written
}

type staffExport struct {
	main, locums []exportRow
	newHeading   string
	spoiled      map[string]string // the text of a file in place of its rows, or "" if it is missing
	endDate      string            // of every locum who has left
}

// rightDay has the files and the arguments that say what is true today.
func (y *staffYear) rightDay() staffDay {
	day := staffDay{admins: []string{amara}, exempt: y.exempt, hasStudyManagers: y.hasStudyManagers}
	day.endDate = y.today.endDate
	if day.endDate == "" {
		day.endDate = time.Now().AddDate(0, 0, -3).Format(time.DateOnly)
	}
	day.add(hrRow{"1", "Diallo", "Amara", amara, "Active", "Radiologist", false, false}, nil)
	day.add(hrRow{"1", "Park", "Lee", "lee.park@agency.example", "Terminated", "Radiologist", true, false}, nil)
	for _, i := range y.Perm(len(y.people)) {
		c := y.people[i]
		row := c.hrRow
		if c.flaw != nil {
			c.flaw(&row)
		}
		if !c.unlisted {
			day.add(row, c)
		}
		if c.formerRow != nil {
			day.add(*c.formerRow, nil)
		}
		if c.isAdmin {
			day.admins = append(day.admins, c.email)
		}
		if c.blocked {
			day.blocked = append(day.blocked, c.email)
		}
		if c.dismissed {
			day.dismissed = append(day.dismissed, c.email)
		}
		if c.override != nil {
			day.overrides = append(day.overrides, *c.override)
		}
	}
	slices.Sort(day.admins)
	slices.Sort(day.blocked)
	slices.SortFunc(day.overrides, func(a, b studiesOverride) int { return strings.Compare(a.key, b.key) })
	return day
}

func (e *staffExport) add(row hrRow, who *colleague) {
	if row.isLocum {
		e.locums = append(e.locums, exportRow{hrRow: row, who: who})
	} else {
		e.main = append(e.main, exportRow{hrRow: row, who: who})
	}
}

func (e staffExport) rows() []exportRow {
	return slices.Concat(e.main, e.locums)
}

func (e staffExport) rowOf(c *colleague) *exportRow {
	for _, row := range e.rows() {
		if row.who == c {
			return &row
		}
	}
	return nil
}

// files returns the text of each list. The locums' has other headings, and ends a contract by its date.
func (e staffExport) files() map[string]string {
	main, locums := exportHeader+",Can Manage Studies"+e.newHeading+"\n", bookingsHeader+"\n"
	for _, row := range e.main {
		cells := []string{row.id, row.lastName, row.firstName, row.email, row.status, row.title, ""}
		if row.managesStudies {
			cells[6] = "x"
		}
		if row.retype != nil {
			cells = row.retype(cells)
		}
		main += strings.Join(cells, ",") + "\n"
	}
	for _, row := range e.locums {
		booking, until := "Booked", ""
		switch row.status {
		case "Leave":
			booking = "Paused"
		case "Terminated":
			until = e.endDate
		}
		locums += strings.Join([]string{row.id, row.lastName, row.firstName, row.email, booking, row.role(), until}, ",") + "\n"
	}
	files := map[string]string{"staff.csv": main, "locums.csv": locums}
	maps.Copy(files, e.spoiled)
	return files
}

func (e staffExport) write(dir string) (err error) {
	for name, content := range e.files() {
		path := filepath.Join(dir, name)
		if content == "" {
			err = errors.Join(err, os.RemoveAll(path))
		} else {
			err = errors.Join(err, os.WriteFile(path, []byte(content), 0o600))
		}
	}
	return err
}

// spoilAFile leaves one list missing, or with an error page in its place.
func (y *staffYear) spoilAFile(e *staffExport) {
	e.spoiled = map[string]string{[]string{"staff.csv", "locums.csv"}[y.IntN(2)]: []string{"", "<html>Please sign in</html>"}[y.IntN(2)]}
}

// addManyHires is the export of a larger site.
func (y *staffYear) addManyHires(e *staffExport) {
	for range 21 + len(y.people)/10 {
		row := hrRow{id: y.unique("9"), firstName: y.unique("Jo"), lastName: "Other", email: y.unique("o") + "@clinic.example", status: "Active", title: "RN"}
		e.add(row, nil)
	}
}

// column picks one cell of a row.
type column func(*exportRow) *string

func emailColumn(r *exportRow) *string  { return &r.email }
func statusColumn(r *exportRow) *string { return &r.status }

// anyColumn spares the ID and the first name on the day of a wedding. They are then all that
// the person can be followed by, so without either the job sees a leaver and a hire.
func (y *staffYear) anyColumn() column {
	columns := []column{emailColumn, statusColumn, func(r *exportRow) *string { return &r.lastName }, func(r *exportRow) *string { return &r.title }}
	if !y.hasWedding {
		columns = append(columns, func(r *exportRow) *string { return &r.id }, func(r *exportRow) *string { return &r.firstName })
	}
	return columns[y.IntN(len(columns))]
}

// someRows returns the whole list, or a part that is small enough to pass the limits.
func (y *staffYear) someRows(e *staffExport) []exportRow {
	if y.IntN(2) == 0 {
		return e.main
	}
	start := y.IntN(len(e.main) - 1)
	return e.main[start:min(start+2+y.IntN(6), len(e.main))]
}

// makeOld has the limit of anyColumn: on the day of a wedding, it brings back no former IDs.
func (y *staffYear) makeOld(e *staffExport) {
	*e = y.exports[max(0, len(y.exports)-2-y.IntN(12))]
	if y.hasWedding && slices.ContainsFunc(e.rows(), func(row exportRow) bool { return row.who != nil && row.id != row.who.id }) {
		*e = y.exports[len(y.exports)-2]
	}
}

func (y *staffYear) cutShort(e *staffExport) {
	e.main = e.main[:max(1, len(e.main)-1-y.IntN(9))]
}

// slip gives each row the cell of the next.
func slip(rows []exportRow, cell column) {
	for i := 1; i < len(rows); i++ {
		above, below := cell(&rows[i-1]), cell(&rows[i])
		*above, *below = *below, *above
	}
}

func fillDown(rows []exportRow, cell column) {
	for i := range rows {
		*cell(&rows[i]) = *cell(&rows[0])
	}
}

// shiftCells deletes or inserts one cell of one row.
func (y *staffYear) shiftCells(e *staffExport) {
	at, isDeleted := y.IntN(5), y.IntN(2) == 0
	e.main[y.IntN(len(e.main))].retype = func(cells []string) []string {
		if isDeleted {
			return append(slices.Delete(cells, at, at+1), "")
		}
		return slices.Insert(cells, at, "")
	}
}

// addColumn adds one that means something else to HR. Only a few rows stand out, so that no limit stops the run.
func (y *staffYear) addColumn(e *staffExport) {
	added := []struct{ heading, usual, rare string }{{"Level", "Member", "Admin"}, {"Dashboard", "Y", "N"}}[y.IntN(2)]
	e.newHeading = "," + added.heading
	for i := range e.main {
		value := added.usual
		if i < 6 {
			value = added.rare
		}
		e.main[i].retype = func(cells []string) []string { return append(cells, value) }
	}
}
