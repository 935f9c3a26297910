package roster_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

const (
	header = "email,first_name,last_name,clinic_role,level,phone_number,npi_number,has_dashboard_access,cost_center\n"
	zoeRow = "zoe@clinic.example,Zoë,O’Neil,Pathologists' Assistant,admin,5550100123,1234567893,true,North Wing\n"
	benRow = "ben@clinic.example,Ben,Okafor,Scribe,,,,false,\n"
	clean  = header + zoeRow + benRow
)

var cleanMembers = []roster.Member{
	{Key: "zoe@clinic.example", Email: "zoe@clinic.example", Profile: profile.Profile{
		FirstName: "Zoë", LastName: "O’Neil", ClinicRole: "Pathologists' Assistant", Level: "admin",
		PhoneNumber: "5550100123", NPINumber: "1234567893", HasDashboardAccess: true,
	}, Extra: map[string]string{"cost_center": "North Wing"}},
	{Key: "ben@clinic.example", Email: "ben@clinic.example", Profile: profile.Profile{FirstName: "Ben", LastName: "Okafor", ClinicRole: "Scribe", Level: "member"}, Extra: map[string]string{"cost_center": ""}},
}

// read does what the provider's function does.
func read(file []byte, options *roster.Options) ([]roster.Member, error) {
	members, err := roster.Read(file, options)
	return members, suggest.Explain(err)
}

func edited(oldNew ...string) string {
	return strings.NewReplacer(oldNew...).Replace(clean)
}

func encoded(e encoding.Encoding, text string) string {
	saved, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return saved
}

var sameAsClean = map[string]string{
	"clean":               clean,
	"UTF-8 with BOM":      "\ufeff" + clean,
	"UTF-16LE with tabs":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), edited(",", "\t", "\n", "\r\n")),
	"UTF-16BE":            encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
	"Windows-1252":        encoded(charmap.Windows1252, clean),
	"decomposed":          edited("ë", "e\u0308"),
	"semicolons":          edited(",", ";"),
	"sep line":            "sep=|\r\n" + edited(",", "|"),
	"CR":                  edited("\n", "\r"),
	"Ctrl-Z":              strings.TrimSpace(clean) + "\x1a",
	"title":               "\"Staff\" list, December;,,\nContact,hr@clinic.example\n\n" + edited(",", ";"),
	"empty rows":          edited("\n", "\n,,,\n \n"),
	"spaces":              edited(",", " \u00a0, ", "North Wing", "North\u00a0 Wing"),
	"quotes":              edited("Zoë", ` "Zoë" `, "North Wing", "\"North\nWing\"", "first_name", "\"First\nname\""),
	"spacer columns":      "," + strings.TrimSuffix(edited("\n", ",,\n,"), ","),
	"header on each page": header + zoeRow + header + benRow,
	"short row":           edited(",,,,false,", ""),
	"wordings":            "E-mail,GIVEN NAME,Surname,Role,Level,Phone,NPI,Dashboard access (Y/N)?,Cost Center\n" + zoeRow + benRow,
	"respelled":           edited("zoe@clinic", "Zoe@CLINIC", "Pathologists' Assistant", "PATHOLOGISTS_ASSISTANT", "admin", "Admin", "5550100123", "(555) 010-0123"),
	"digits kept as text": edited("5550100123", "'5550100123", "1234567893", `="1234567893"`),
	"yes and no":          edited("true", "Yes", "false", "NO"),
	"y and n":             edited("true", "y", "false", "n"),
	"1 and 0":             edited("true", "1", "false", "0"),
	"x and nothing":       edited("true", "X", "false", ""),
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, file := range sameAsClean {
		t.Run(name, func(t *testing.T) {
			got, err := roster.ReadBase64(base64.StdEncoding.EncodeToString([]byte(file)), nil)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(cleanMembers, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

var refused = map[string]struct{ file, want string }{
	"no address":             {edited("ben@clinic.example", ""), `row 3, column A ("email"): The row has no address`},
	"a footer":               {clean + ",Total: 2\n", "row 4, column A"},
	"address twice":          {edited("ben@", "ZOE@"), `row 3, column A ("email"): "zoe@clinic.example" is also in row 2`},
	"two addresses":          {edited("ben@clinic.example", "a@clinic.example b@clinic.example"), "more than one address"},
	"unknown role":           {edited("Scribe", "Scibe"), `row 3, column D ("clinic_role"): "Scibe" is not one of Avara's roles. Did you mean "Scribe"?`},
	"unreadable flag":        {edited("false", "maybe"), `row 3, column H ("has_dashboard_access"): "maybe" is neither`},
	"bare admin":             {edited("true", "no"), "row 2, column H"},
	"scientific":             {edited("5550100123", "5.5501E+09"), `row 2, column F ("phone_number"): A spreadsheet has turned`},
	"decimal":                {edited("5550100123", "5550100123.000"), "A spreadsheet has turned"},
	"mangled NPI":            {edited("1234567893", `"1,23457E+09"`), `column G ("npi_number"): A spreadsheet`},
	"formula error":          {edited("Okafor", "#N/A"), "formula error"},
	"near miss":              {edited("phone_number", "Phone numbr"), `row 1, column F ("Phone numbr"): This heading is close to phone_number`},
	"swapped letters":        {edited("email", "Emial"), "close to email"},
	"reworded":               {edited("has_dashboard_access", "May use dashboard"), "close to has_dashboard_access"},
	"two columns":            {edited("cost_center", "Surname"), `column I ("Surname"): This and column C ("last_name") both give last_name`},
	"missing column":         {edited("clinic_role", "Job"), "no column for clinic_role"},
	"guest":                  {edited("ben@", "ben_other.example#EXT#@"), "directory guest"},
	"other headings":         {"Item,Price\nGel,4\n", `the headings found in row 1 are "Item", "Price"`},
	"no header":              {zoeRow + benRow, "no header"},
	"above the header":       {zoeRow + header + benRow, "row 1: This looks like a person"},
	"no people":              {header + ",,,\n", "no people"},
	"empty":                  {"", "is empty"},
	"unquoted comma":         {edited("North Wing", "North, Wing"), "row 2, column J: The row has more cells"},
	"shifted cells":          {"Email,Role,Last name,First name,Notes\nj@clinic.example,Doctor,Smith, Jr.,John,", "more cells"},
	"pasted address":         {edited("ben@clinic.example", "'ben@clinic.example'"), "not an email address"},
	"admin column":           {edited("cost_center", "Is admin"), "close to level"},
	"above, other delimiter": {"cy@clinic.example;Cy;Li\n" + clean, "row 1: This looks like a person"},
	"open quote":             {edited("North Wing", `"North Wing`), `row 2, column I ("cost_center"): A quote opens`},
	"swallowed row":          {edited("North Wing", `"North Wing`, "false,", `false,x"`), "other people's rows"},
	"swallowed address":      {"note,email,first name,last name,role\n\"a,a@clinic.example,A,A,Other\nb\",b@clinic.example,B,B,Other", "other people's rows"},
	"rows, not lines":        {edited("North Wing", "\"North\nWing\"", "Scribe", "?"), "row 3, column D"},
	"xlsx":                   {"PK\x03\x04\x14\x00", "is damaged"},
	"xls":                    {"\xd0\xcf\x11\xe0\xa1\xb1", "workbook"},
	"binary":                 {"\x89PNG\x00\x00", "not text"},
	"Mac Roman":              {encoded(charmap.Macintosh, edited("Zoë", "René")), `row 2, column B ("first_name"): "RenŽ" looks like Mac Roman`},
	"mixed encodings":        {edited("Okafor", "Okaf\xf6r"), `row 2, column B ("first_name"): "ZoÃ«" is UTF-8`},
	"UTF-16 without BOM":     {encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean), "byte-order mark"},
	"too many problems":      {header + strings.Repeat(",Nobody\n", 500), "has 500 errors, of which these are the first 50"},
	"too many columns":       {edited("cost_center", strings.Repeat("a,", 300)), "limit of 256"},
}

func TestWhatIsRefused(t *testing.T) {
	for name, tc := range refused {
		t.Run(name, func(t *testing.T) {
			if members, err := read([]byte(tc.file), nil); err == nil || !strings.Contains(err.Error(), tc.want) || members != nil {
				t.Errorf("got %d people and %v, want %q", len(members), err, tc.want)
			}
		})
	}
}

func TestProblemsAreReportedTogetherAndOnce(t *testing.T) {
	_, err := read([]byte(edited("level", "Levl", "5550100123", "5.5E+09", "Scribe", "Scibe", "false", "?")), nil)
	if err == nil || strings.Count(err.Error(), "\n- ") != 4 {
		t.Errorf("got %v, want four problems", err)
	}
}

func TestEverydayColumnsAreExtras(t *testing.T) {
	for _, heading := range []string{"Department", "Notes", "Manager email", "Reports to", "Job title", "Start date", "Room", "ID", "#", "Mobile", "Team", "Site", "Phone 2", "Clinic Code", "Provider No"} {
		if _, err := read([]byte(people(heading, "7")), nil); err != nil {
			t.Error(err)
		}
		if _, err := read([]byte(edited("cost_center", heading)), nil); err != nil {
			t.Error(err)
		}
	}
}

func TestNotesOfSeveralLines(t *testing.T) {
	runCases(t, map[string]readCase{
		"address in a sentence": {people("Notes", "\"Mon, Tue, Wed, Thu\nAsk hr@clinic.example, Bo, or Cy\"", ""), "", "AB"},
		"address first":         {people("Notes", "\"Cover:\nbo@clinic.example, Mon, Tue, Wed\nThanks\"", ""), "", "AB"},
		"short row swallowed":   {people("Notes", "\"open\nz@clinic.example,Z,Z,Other\nclosed\""), "", "error: other people's rows"},
	})
}

func TestSizeLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 16 MiB")
	}
	for size, want := range map[int]bool{table.MaxBytes: true, table.MaxBytes + 1: false, table.MaxBytes + 3: false} {
		file := clean + strings.Repeat(" ", size-len(clean))
		if _, err := roster.ReadBase64(base64.StdEncoding.EncodeToString([]byte(file)), nil); (err == nil) != want || err != nil && !strings.Contains(err.Error(), "16 MiB") {
			t.Errorf("%d bytes: %v", size, err)
		}
	}
}

func TestAFilledDownColumnIsCountedAndRefused(t *testing.T) {
	const hold = "{ hold_problems = true }"
	filled := func(headings string, rows int) string {
		return people(headings, "North") + strings.Repeat(",,,,North\n", rows)
	}
	runCases(t, map[string]readCase{
		"narrow":   {filled("Site", 120_000), hold, "error: keep 120001 rows, and the limit for a list this wide is 120000. If a column is filled down"},
		"wide":     {filled("Site"+strings.Repeat(",Other", 175), 15_000), hold, "error: keep 15001 rows, and the limit for a list this wide is 15000"},
		"left out": {filled("Site", 120_000), `{ except = { Email = [""] } }`, "A"},
	})
}
