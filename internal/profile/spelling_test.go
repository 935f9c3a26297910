package profile

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func textField(t *testing.T, name string) TextField {
	t.Helper()
	i := slices.IndexFunc(TextFields, func(f TextField) bool { return f.Name == name })
	if i < 0 {
		t.Fatalf("no field %s", name)
	}
	return TextFields[i]
}

var spellings = []struct{ field, written, canonical string }{
	{"first_name", "  Mary\u00a0\tAnn\n", "Mary Ann"},
	{"first_name", "Zoe\u0308", "Zoë"},
	{"first_name", "\ufeffAda\u200b", "Ada"},
	{"last_name", "O’Neil", "O’Neil"},
	{"middle_name", " ", ""},
	{"clinic_role", "radiologist", "Radiologist"},
	{"clinic_role", "RADIATION_ONCOLOGIST", "Radiation Oncologist"},
	{"clinic_role", "Pathologists’ Assistant", "Pathologists' Assistant"},
	{"clinic_role", "PATHOLOGISTS_ASSISTANT", "Pathologists' Assistant"},
	{"clinic_role", "SPEECH_LANGUAGE_PATHOLOGIST", "Speech-Language Pathologist"},
	{"clinic_role", " PACS  Administrator", "PACS Administrator"},
	{"level", " ADMIN ", "admin"},
	{"phone_number", "+1 (555) 010-01.23", "15550100123"},
	{"phone_number", "555\u2011010\u20130123", "5550100123"},
	{"npi_number", " 12345 67893", "1234567893"},
}

func TestSpellings(t *testing.T) {
	for _, tc := range spellings {
		field := textField(t, tc.field)
		if got := field.Canonical(tc.written); got != tc.canonical {
			t.Errorf("%s %q is sent as %q, want %q", tc.field, tc.written, got, tc.canonical)
		}
		if !field.Same(tc.written, tc.canonical) {
			t.Errorf("%s %q and %q count as two values", tc.field, tc.written, tc.canonical)
		}
	}
	if got := Email(" Amara.Diallo@Clinic.EXAMPLE\n"); got != "amara.diallo@clinic.example" {
		t.Errorf("Email = %q", got)
	}
}

func TestDifferences(t *testing.T) {
	before := Profile{FirstName: "ada", ClinicRole: "PACS Administrator", PhoneNumber: "5550100123"}
	after := Profile{FirstName: "Ada", ClinicRole: "pacs_administrator", PhoneNumber: "1 555 010 0123", CanManageStudies: true}
	want := []string{"first_name", "phone_number", "can_manage_studies"}
	if got := before.Differences(after); !slices.Equal(got, want) {
		t.Errorf("Differences = %v, want %v", got, want)
	}
}

func TestEveryRoleIsItsOwnSpelling(t *testing.T) {
	for _, name := range Roles {
		if got := role(strings.ToUpper(name)); got != name {
			t.Errorf("role %q is sent as %q", name, got)
		}
	}
}

// A canonical form that changed when sent back would never settle.
func FuzzSpelling(f *testing.F) {
	for _, tc := range spellings {
		f.Add(tc.written)
	}
	f.Add("İ\u0301@J\u030c.example")
	f.Fuzz(func(t *testing.T, written string) {
		if !utf8.ValidString(written) {
			t.Skip("Terraform strings are UTF-8")
		}
		if once := Email(written); Email(once) != once {
			t.Errorf("email %q becomes %q, then %q", written, once, Email(once))
		}
		for _, field := range TextFields {
			once := field.Canonical(written)
			if field.Canonical(once) != once || !field.Same(written, once) {
				t.Errorf("%s %q becomes %q, then %q", field.Name, written, once, field.Canonical(once))
			}
		}
	})
}

func TestSameName(t *testing.T) {
	for _, tc := range []struct {
		a, b string
		want bool
	}{
		{"José", "JOSE", true}, {"Jose\u0301 ", "José", true}, {"Nguyễn", "Nguyen", true}, {"Łukasz", "lukasz", true},
		{"Søren", "Soren", true}, {"Strauß", "STRAUSS", true}, {"O’Neil", "O'Neil", true}, {"İpek", "Ipek", true},
		{"Julia", "Jorge", false}, {"Ana", "Anna", false}, {"Ana", "", false}, {"कुमार", "कमार", false},
	} {
		if got := SameName(tc.a, tc.b); got != tc.want {
			t.Errorf("%q and %q: got %t", tc.a, tc.b, got)
		}
	}
}

func TestEdits(t *testing.T) {
	have := Profile{FirstName: "Ada", LastName: "Okafor", PhoneNumber: "5551234567"}
	want := Profile{FirstName: "Ada", MiddleName: "N", LastName: "Okafor", PhoneNumber: "(555) 123-4567", CanManageStudies: true}
	edits := []Edit{{"middle_name", "", "N"}, {"last_name", "Okafor", "Okafor"}, {"can_manage_studies", "false", "true"}}
	if got := have.Edits(want, "last_name"); !slices.Equal(got, edits) {
		t.Errorf("got %v, want %v", got, edits)
	}
}
