package profile

import (
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	viewer, autoScribe := Rules{Product: Viewer}, Rules{Product: AutoScribe}
	for name, tc := range map[string]struct {
		rules       Rules
		edit        func(*Profile)
		field, want string
		warning     bool
	}{
		"valid":              {rules: viewer, edit: func(p *Profile) { p.MiddleName, p.Level = " ", "Owner" }},
		"valid NPI":          {rules: autoScribe, edit: func(p *Profile) { p.NPINumber, p.CanCreateReports = "1234567893", true }},
		"allowed role":       {rules: Rules{Viewer, true}, edit: func(p *Profile) { p.ClinicRole = "PACS Administrator" }},
		"mistyped role":      {viewer, func(p *Profile) { p.ClinicRole = "Radiolgist" }, "clinic_role", `mean "Radiologist"`, false},
		"shortened role":     {viewer, func(p *Profile) { p.ClinicRole = "front desk" }, "clinic_role", `mean "Front Desk Operator"`, false},
		"blank name":         {viewer, func(p *Profile) { p.LastName = "\u00a0" }, "last_name", "blank", false},
		"control character":  {viewer, func(p *Profile) { p.FirstName = "A\x1bda" }, "first_name", "control", false},
		"unknown level":      {viewer, func(p *Profile) { p.Level = "root" }, "level", "not a level", false},
		"bare admin":         {viewer, func(p *Profile) { p.Level = "ADMIN" }, "has_dashboard_access", "needs dashboard", false},
		"short phone":        {viewer, func(p *Profile) { p.PhoneNumber = "555-0100" }, "phone_number", "has 7", false},
		"long phone":         {viewer, func(p *Profile) { p.PhoneNumber = "1234567890123456" }, "phone_number", "has 16", false},
		"phone of dashes":    {viewer, func(p *Profile) { p.PhoneNumber = "--" }, "phone_number", "has 0", false},
		"phone extension":    {viewer, func(p *Profile) { p.PhoneNumber = "5550100123 x4" }, "phone_number", "extensions", false},
		"NPI on Viewer":      {viewer, func(p *Profile) { p.NPINumber = "1234567893" }, "npi_number", "Only AutoScribe", false},
		"reports on Viewer":  {viewer, func(p *Profile) { p.CanCreateReports = true }, "can_create_reports", "Only AutoScribe", false},
		"reports but no NPI": {autoScribe, func(p *Profile) { p.CanCreateReports = true }, "npi_number", "needs an NPI", false},
		"short NPI":          {autoScribe, func(p *Profile) { p.NPINumber = "123" }, "npi_number", "10 digits", false},
		"NPI check digit":    {autoScribe, func(p *Profile) { p.NPINumber = "1234567890" }, "npi_number", "typo", true},
	} {
		t.Run(name, func(t *testing.T) {
			p := Profile{FirstName: "Ada", LastName: "Obi", ClinicRole: "Surgeon", Level: Member}
			tc.edit(&p)
			got := tc.rules.Check(p)
			if tc.field == "" {
				if len(got) != 0 {
					t.Errorf("got %+v, want no problem", got)
				}
				return
			}
			if len(got) != 1 || got[0].Field != tc.field || got[0].Warning != tc.warning || !strings.Contains(got[0].Message, tc.want) {
				t.Errorf("got %+v, want %q at %s", got, tc.want, tc.field)
			}
		})
	}
}

func TestCheckEmail(t *testing.T) {
	for _, address := range []string{"zoe+pacs@clinic.example", " O'Neil@Clinic.Example ", "zoë@klinik.example"} {
		if err := CheckEmail(address); err != nil {
			t.Errorf("%q: %v", address, err)
		}
	}
	for address, want := range map[string]string{
		" ":                                     "blank",
		"a@clinic.example, b@clinic.example":    "more than one",
		"Ada <ada@clinic.example>":              "address alone",
		"'ada@clinic.example":                   "not an email",
		"ada@clinic.example*":                   "not an email",
		"“ada@clinic.example”":                  "not an email",
		"o’neil@clinic.example":                 "not an email",
		"ada@clinic":                            "not an email",
		"ada@clinic.example.":                   "not an email",
		"ada obi@clinic.example":                "not an email",
		"ada\u200e@clinic.example":              "not an email",
		strings.Repeat("a", 250) + "@c.example": "longer",
	} {
		if err := CheckEmail(address); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", address, err, want)
		}
	}
}
