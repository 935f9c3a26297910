package roster_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// Only a cut at the end of a row, or before its line end, leaves nothing to see.
func TestEveryCutInsideARowIsAnError(t *testing.T) {
	const before, last = dailyHeader + "\r\n" + inesRow + "\r\n", "2,zoe@clinic.example,Zoë,𠮷田,Scribe,Terminated"
	quoted := `"` + strings.ReplaceAll(last, ",", `","`) + `"`
	utf16 := func(text string) string { return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text) }
	options := evaluate(t, "{"+holding+"}")
	for name, file := range map[string]struct{ start, whole string }{
		"plain":  {before, before + last},
		"quoted": {before, before + quoted},
		"UTF-16": {utf16(before), utf16(before + last)},
	} {
		for end := len(file.start) + 1; end <= len(file.whole); end++ {
			_, memberErr := roster.Read([]byte(file.whole[:end]), options)
			_, entryErr := roster.ReadEntries([]byte(file.whole[:end]), *options)
			for _, err := range []error{memberErr, entryErr} {
				if isWhole := end == len(file.whole); isWhole != (err == nil) || err != nil && !strings.Contains(err.Error(), "cut short") {
					t.Errorf("%s, ending in %q: %v", name, file.whole[len(file.start):end], err)
				}
			}
		}
	}
}

func TestALastRowWithoutALineEnd(t *testing.T) {
	const cut, hold, dated = "error: cut short", "{ hold_problems = true }", `{ hold_problems = true, today = "2026-06-30" }`
	const statuses = `{ hold_problems = true, columns = { status = "Status" }, statuses = { Active = "active" } }`
	open := func(heading string, values ...string) string {
		return strings.TrimSuffix(people(heading, values...), "\n")
	}
	addresses := func(last string) string {
		return lines("First name,Last name,Role,Email", "A,Lee,Scribe,a@clinic.example") + "B,Lee,Scribe," + last
	}
	roles := func(last string) string {
		return lines("Email,First name,Last name,Role", "a@clinic.example,A,Lee,Scribe") + "b@clinic.example,B,Lee," + last
	}
	runCases(t, map[string]readCase{
		"a new status":          {open("Status", "Active", "Per Diem"), statuses, "AB"},
		"an unused column":      {open("Site", "North", "No"), hold, "AB"},
		"an empty date":         {open("End date", "2026-12-31", ""), dated, "AB"},
		"half a date":           {open("End date", "", "2026-1"), dated, cut},
		"half a year":           {open("End date", "", "12/31/20"), dated, cut},
		"a short year":          {open("End date", "", "12/31/26"), dated, "AB"},
		"half a filter's value": {open("Site", "South", "Nor"), `{ only = { Site = ["North", "South"] } }`, cut},
		"another site":          {open("Site", "South", "East"), `{ only = { Site = ["North", "South"] } }`, "A"},
		"closed by a quote":     {open("Site", "South", `"Nor"`), `{ only = { Site = ["North", "South"] } }`, "A"},
		"half a phone number":   {open("Phone", "", "55501"), hold, cut},
		"half a domain":         {addresses("b@clinic.ex"), hold, cut},
		"another domain":        {addresses("b@other.example"), hold, "AB"},
		"half a role":           {roles("Radio"), `{ default_role = "Other" }`, cut},
		"a new title":           {roles("Chef"), hold, "AB"},
		"short like the others": {open("Site,Notes", "North", "South"), hold, "AB"},
		"shorter than those":    {open("Site,Team,Notes", "North,x", "South"), hold, cut},
		"short, and no role":    {people("Site") + "a@clinic.example,A,Lee,Scribe\nfax@clinic.example\nb@clinic.example,B,Lee", hold, cut},
		"half a header":         {"Email,First name,La", hold, "error: a header but no people"},
		"a total":               {people("Site", "North") + "Total: 1", hold, "A"},
		"spaces":                {people("Site", "North") + " ", hold, "A"},
		"inside a long note":    {open("Notes", "", "\"one\ntw"), hold, cut},
		"the first accent":      {open("Site", "", "Jos\xc3"), hold, cut},
		"Windows-1252":          {open("Site", "", "Jos\xe9"), hold, "AB"},
	})
}
