package profile

import "sync"

// Field is what text fields and flags have in common.
type Field struct {
	Name           string // in Terraform
	JSON           string // in the API
	Description    string
	AutoScribeOnly bool
}

// AppliesTo reports whether the product has this field.
func (f Field) AppliesTo(product Product) bool {
	return !f.AutoScribeOnly || product == AutoScribe
}

// FlagField is a permission, off unless set.
type FlagField struct {
	Field
	In func(*Profile) *bool
}

// TextField is a field that holds text.
type TextField struct {
	Field
	In       func(*Profile) *string
	Required bool
	Default  string

	spelling func(string) string // nil for plain text
	key      func(string) string // compares values that have no canonical spelling, such as an unlisted role
	check    func(string) string // says what is wrong with a canonical value
}

// Optional reports whether the field may be unset.
func (f TextField) Optional() bool {
	return !f.Required && f.Default == ""
}

// Canonical returns the spelling of a value that the API is sent.
func (f TextField) Canonical(value string) string {
	if f.spelling == nil {
		return Text(value)
	}
	return f.spelling(value)
}

// Same reports whether two spellings are one value.
func (f TextField) Same(a, b string) bool {
	if f.key != nil {
		return a == b || f.key(a) == f.key(b)
	}
	return a == b || f.Canonical(a) == f.Canonical(b)
}

// TextFields and FlagFields drive the schemas, the request bodies, the
// validation and the roster's columns.
var (
	TextFields = []TextField{
		{
			Field:    Field{Name: "first_name", JSON: "firstName", Description: "First name."},
			In:       func(p *Profile) *string { return &p.FirstName },
			Required: true,
		},
		{
			Field: Field{Name: "middle_name", JSON: "middleName", Description: "Middle name."},
			In:    func(p *Profile) *string { return &p.MiddleName },
		},
		{
			Field:    Field{Name: "last_name", JSON: "lastName", Description: "Last name."},
			In:       func(p *Profile) *string { return &p.LastName },
			Required: true,
		},
		{
			Field: Field{Name: "suffix1", JSON: "suffix1", Description: "First suffix to the name, such as `MD`."},
			In:    func(p *Profile) *string { return &p.Suffix1 },
		},
		{
			Field: Field{Name: "suffix2", JSON: "suffix2", Description: "Second suffix to the name, such as `PhD`."},
			In:    func(p *Profile) *string { return &p.Suffix2 },
		},
		{
			Field:    Field{Name: "phone_number", JSON: "phoneNumber", Description: "Phone number of 10 to 15 digits."},
			In:       func(p *Profile) *string { return &p.PhoneNumber },
			spelling: phone,
			check:    checkPhone,
		},
		{
			Field: Field{Name: "clinic_role", JSON: "clinicRole",
				Description: "Role in the clinic, such as `Radiologist`. The `avara_clinic_roles` data source lists them."},
			In:       func(p *Profile) *string { return &p.ClinicRole },
			Required: true,
			spelling: role,
			key:      roleKey,
		},
		{
			Field: Field{Name: "level", JSON: "level",
				Description: "`member`, `admin` or `owner`. An admin needs dashboard access, and only Avara's dashboard can make someone an owner."},
			In:       func(p *Profile) *string { return &p.Level },
			Default:  Member,
			spelling: Level,
			check:    checkLevel,
		},
		{
			Field: Field{Name: "npi_number", JSON: "npiNumber", AutoScribeOnly: true,
				Description: "National Provider Identifier of 10 digits. AutoScribe only."},
			In:       func(p *Profile) *string { return &p.NPINumber },
			spelling: npi,
			check:    checkNPI,
		},
	}

	FlagFields = []FlagField{
		{
			Field: Field{Name: "can_manage_studies", JSON: "canManageStudies", Description: "Whether the person may manage studies."},
			In:    func(p *Profile) *bool { return &p.CanManageStudies },
		},
		{
			Field: Field{Name: "has_dashboard_access", JSON: "hasDashboardAccess",
				Description: "Whether the person may open Avara's dashboard. In Viewer, Avara says that this is what lets a person sign in."},
			In: func(p *Profile) *bool { return &p.HasDashboardAccess },
		},
		{
			Field: Field{Name: "can_create_reports", JSON: "canCreateReports", AutoScribeOnly: true,
				Description: "Whether the person may create reports, which needs an NPI. AutoScribe only."},
			In: func(p *Profile) *bool { return &p.CanCreateReports },
		},
	}
)

// Fields returns the text fields and the flags.
var Fields = sync.OnceValue(func() (fields []Field) {
	for _, field := range TextFields {
		fields = append(fields, field.Field)
	}
	for _, field := range FlagFields {
		fields = append(fields, field.Field)
	}
	return fields
})

// FieldsWhere returns the Terraform names of the fields that pass a test, in the order of Fields.
func FieldsWhere(test func(Field) bool) (names []string) {
	for _, field := range Fields() {
		if test(field) {
			names = append(names, field.Name)
		}
	}
	return names
}

// FieldNames has the Terraform name of every field, and Privileges those that say what someone may do.
var (
	FieldNames = FieldsWhere(func(Field) bool { return true })
	Privileges = append([]string{"level"}, FieldNames[len(TextFields):]...)
)
