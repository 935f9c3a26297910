package roster_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

var (
	printedBlock = regexp.MustCompile(`(?ms)^  \{$.*?^  \}$`)
	offeredPhone = regexp.MustCompile(`# phone_number = "(.*)"`)
	printedEntry = regexp.MustCompile(`(?m)^  ".* = \[.*\]$`)
)

// evaluate reads options in HCL as Terraform would.
func evaluate(t *testing.T, source string) *roster.Options {
	t.Helper()
	expression, diags := hclsyntax.ParseExpression([]byte(source), "", hcl.InitialPos)
	if diags.HasErrors() {
		t.Fatalf("%v in:\n%s", diags, source)
	}
	value, diags := expression.Value(&hcl.EvalContext{Functions: map[string]function.Function{"plantimestamp": function.New(&function.Spec{
		Type: function.StaticReturnType(cty.String),
		Impl: func([]cty.Value, cty.Type) (cty.Value, error) {
			return cty.StringVal(time.Now().Format(time.RFC3339)), nil
		},
	})}})
	if diags.HasErrors() {
		t.Fatalf("%v in:\n%s", diags, source)
	}
	var decoded struct {
		roster.Options
		Role  string `json:"default_role"`
		Order string `json:"date_order"`
		Hold  bool   `json:"hold_problems"`
	}
	if err := json.Unmarshal(must(ctyjson.SimpleJSONValue{Value: value}.MarshalJSON()), &decoded); err != nil {
		t.Fatal(err)
	}
	decoded.DefaultRole, decoded.DateOrder, decoded.HoldProblems = decoded.Role, decoded.Order, decoded.Hold
	return &decoded.Options
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// paste returns the error of a read, and the options that it prints.
func paste(t *testing.T, file []byte, given *roster.Options) (string, *roster.Options) {
	t.Helper()
	_, err := read(file, given)
	if err == nil || !printedBlock.MatchString(err.Error()) {
		t.Fatalf("got %v, want options to paste", err)
	}
	return err.Error(), evaluate(t, printedBlock.FindString(err.Error()))
}

// In every export, Inés and Kofi are the current staff.
func TestPastedOptionsReadEachExport(t *testing.T) {
	// What only the user can settle.
	withoutAccess := map[string]string{"entra.csv": "fax@clinic.example", "adp.csv": ""}
	unclearTitles := map[string]string{"bamboohr.csv": "Imaging Wizard"}

	files := must(filepath.Glob("testdata/*.csv"))
	if len(files) == 0 {
		t.Fatal("no exports")
	}
	for _, path := range files {
		name, text := filepath.Base(path), must(os.ReadFile(path))
		for format, file := range map[string][]byte{"csv": text, "xlsx": asWorkbook(t, string(text))} {
			t.Run(name+"/"+format, func(t *testing.T) {
				message, options := paste(t, file, nil)
				for _, private := range []string{"000-98", "home.example", "Separated", "Courier"} {
					if strings.Contains(message, private) {
						t.Errorf("the error repeats %q", private)
					}
				}
				if address, ok := withoutAccess[name]; ok {
					for heading, got := range evaluate(t, "{ except = {"+printedEntry.FindString(message)+"} }").Except {
						if options.Except[heading] = got; !slices.Equal(got, []string{address}) {
							t.Errorf("the error offers to leave out %q", got)
						}
					}
				}
				if title, ok := unclearTitles[name]; ok {
					if role, listed := options.Roles[title]; !listed || role != "" {
						t.Errorf("%q has the role %q, want a blank", title, role)
					}
					options.Roles[title] = "Imaging Technologist"
				}

				want := []string{"ines@clinic.example Inés Peña Radiologist member", "kofi@clinic.example Kofi Mensah Imaging Technologist member"}
				if strings.Contains(string(text), "0140") {
					if offer := offeredPhone.FindStringSubmatch(message); offer != nil {
						options.Columns[vocab.Phone] = offer[1]
					}
					want[0], want[1] = want[0]+" 5550100140", want[1]+" 5550100141"
				}
				members, err := read(file, options)
				if diff := cmp.Diff(want, summaries(members)); err != nil || diff != "" {
					t.Errorf("%v\n%s\nafter: %s", err, diff, message)
				}
			})
		}
	}
}

func summaries(members []roster.Member) []string {
	var lines []string
	for _, m := range members {
		p := m.Profile
		line := strings.Join([]string{m.Email, p.FirstName, p.MiddleName, p.LastName, p.Suffix1, p.ClinicRole, p.Level, p.PhoneNumber}, " ")
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

func TestPrintedTextStaysText(t *testing.T) {
	titles := []string{`${upper("a")}`, `%{ if true }`, `$${a} $$${b} %%{c}`, `a\b"c`, "bell\a", "# not a comment", "\U000e0001", strings.Repeat("long ", 40) + "title"}
	file := "Email,First name,Last name,\"Job \"\"${title}\"\"\"\n"
	for i, title := range titles {
		file += string(rune('a'+i)) + `@clinic.example,A,B,"` + strings.ReplaceAll(title, `"`, `""`) + "\"\n"
	}
	_, options := paste(t, []byte(file), nil)
	if got := options.Columns[vocab.Role]; got != `Job "${title}"` {
		t.Errorf("the heading became %q", got)
	}
	if diff := cmp.Diff(slices.Sorted(slices.Values(titles)), slices.Sorted(maps.Keys(options.Roles))); diff != "" {
		t.Error(diff)
	}
}

func TestWhatTheErrorSuggests(t *testing.T) {
	for name, tc := range map[string]struct {
		file  string
		given *roster.Options
		want  []string
	}{
		"keeps the user's options": {
			people("Site", "North", "South") + "z@clinic.example,Z,Z,NP,North\n",
			&roster.Options{Only: map[string][]string{"site": {"North"}}, Today: "2026-01-02T03:04:05Z"},
			[]string{`"site" = ["North"]`, `"NP" = "Nurse Practitioner"`, "today = plantimestamp()"},
		},
		"an unclear status": {people("Status", "Active", "Staged", "Resigned"), &roster.Options{}, []string{`"Active" = "active"`, `"Staged" = ""`, "# Leaves out 1 person.\n      \"Resigned\" = \"left\""}},
		"hours are current": {people("Status", "Full-Time", "Terminated"), &roster.Options{}, []string{`"Full-Time" = "active"`, `"Terminated" = "left"`}},
		"an ambiguous date": {people("End date", "", "01/02/2020"), &roster.Options{}, []string{`end_date = "End date"`, "still has 1 error", "Set date_order"}},
		"a missing today":   {people("Until", "2999-01-01"), &roster.Options{Columns: map[string]string{vocab.EndDate: "Until"}}, []string{"today = plantimestamp()"}},
		"no titles":         {"Email,First name,Last name\na@clinic.example,A,B\n", nil, []string{`default_role = ""`}},
		"another language":  {"Apellido;Nombre;Correo\nPeña;Inés;ines@clinic.example\n", nil, []string{`email = "Correo"`, `first_name = ""`, `"Apellido", "Nombre"`}},
		"only home email":   {"First name,Last name,Role,Home email\nA,B,Scribe,a@home.example\n", nil, []string{`email = ""`}},
		"a changed heading": {
			edited("clinic_role", "Position"), &roster.Options{Columns: map[string]string{vocab.Role: "Job"}}, []string{`clinic_role = "Position"`},
		},
		"a mistyped heading": {edited("phone_number", "Phone numbr"), nil, []string{`phone_number = "Phone numbr"`}},
		"a job level":        {people("Level", "Admin", "Clinical"), nil, []string{"level = null"}},
		"a role of manager":  {strings.ReplaceAll(people("Site", ""), "Scribe", "Manager"), nil, []string{`"Manager" = ""`}},
	} {
		t.Run(name, func(t *testing.T) {
			message, _ := paste(t, []byte(tc.file), tc.given)
			for _, want := range tc.want {
				if !strings.Contains(message, want) {
					t.Errorf("%q is missing from: %s", want, message)
				}
			}
		})
	}
}
