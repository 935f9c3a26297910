package sandbox

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// rule is what the API documents about a profile field.
type rule struct {
	valid          func(string) bool // nil for a flag
	required       bool
	nullable       bool // a PATCH may send null, although an invite needs the field
	autoScribeOnly bool
}

func (r rule) appliesTo(product string) bool {
	return !r.autoScribeOnly || product == AutoScribe
}

var profileRules = map[string]rule{
	"firstName":          {valid: notBlank, required: true},
	"lastName":           {valid: notBlank, required: true},
	"middleName":         {valid: notBlank},
	"suffix1":            {valid: notBlank},
	"suffix2":            {valid: notBlank},
	"phoneNumber":        {valid: regexp.MustCompile(`^[0-9]{10,15}$`).MatchString},
	"clinicRole":         {valid: func(role string) bool { return slices.Contains(roles, role) }, required: true, nullable: true},
	"level":              {valid: func(level string) bool { return level == "admin" || level == "member" }, required: true},
	"canManageStudies":   {required: true},
	"hasDashboardAccess": {required: true},
	"canCreateReports":   {required: true, autoScribeOnly: true},
	"npiNumber":          {valid: regexp.MustCompile(`^[0-9]{10}$`).MatchString, autoScribeOnly: true},
}

var (
	addressPattern   = regexp.MustCompile(`^[^@\s]+@[^@\s]+\.[^@\s]+$`)
	phonePunctuation = regexp.MustCompile(`[+()\-. ]`)
)

func notBlank(value string) bool {
	return strings.TrimSpace(value) != ""
}

// checkChange applies the rules to a request's fields. A nil profile means an invite.
func (p *product) checkChange(profile, change Fields) error {
	for _, name := range slices.Sorted(maps.Keys(change)) {
		rule, known := profileRules[name]
		value := string(change[name])
		switch {
		case !known || !rule.appliesTo(p.name):
			return fmt.Errorf("%s is not a field of this request", name)
		case value == null && (profile == nil || rule.required && !rule.nullable):
			return fmt.Errorf("%s must not be null", name)
		case value == null:
		case rule.valid == nil && value != "true" && value != "false", rule.valid != nil && !rule.valid(change.Text(name)):
			return fmt.Errorf("%s is not valid", name)
		}
	}
	result := profile.with(change)
	for name, rule := range profileRules {
		if rule.required && rule.appliesTo(p.name) && result[name] == nil {
			return fmt.Errorf("%s is required", name)
		}
	}
	switch {
	case result.Text("level") == "admin" && !result.Flag("hasDashboardAccess"):
		return errors.New("admins must have dashboard access")
	case change.Flag("canCreateReports") && change.Text("npiNumber") == "":
		return errors.New("turning on canCreateReports needs npiNumber")
	case change.isNull("npiNumber") && result.Flag("canCreateReports"):
		return errors.New("npiNumber cannot be cleared while canCreateReports is true")
	case profile.Text("level") == "owner" && change["level"] != nil:
		return errors.New("only the dashboard can change an owner's level")
	default:
		return nil
	}
}

// patched returns the profile after a PATCH. The vendor's SDK can send a null role.
// Only under NullRole can a record have one, so otherwise the role stays.
func (p *product) patched(profile, change Fields) Fields {
	result := profile.with(change)
	if change.isNull("clinicRole") && !p.NullRole {
		result["clinicRole"] = profile["clinicRole"]
	}
	return result
}

// respell applies the Normalise reading to a request's fields.
func (p *product) respell(body Fields) {
	if !p.Normalise {
		return
	}
	for name := range body {
		value := strings.Join(strings.Fields(body.Text(name)), " ")
		switch {
		case value == "":
		case name == "email":
			body[name] = text(strings.ToLower(value))
		case name == "phoneNumber":
			body[name] = encode(phonePunctuation.ReplaceAllString(value, ""))
		default:
			body[name] = text(value)
		}
	}
}

var roles = []string{
	"Doctor", "Physician", "Surgeon", "Radiologist", "Cardiologist", "Neurologist", "Urologist", "Gynecologist",
	"Endocrinologist", "Oncologist", "Radiation Oncologist", "Hematologist", "Gastroenterologist",
	"Pulmonologist", "Nephrologist", "Rheumatologist", "Dermatologist", "Ophthalmologist", "Otolaryngologist",
	"Pediatrician", "Obstetrician", "Psychiatrist", "Anesthesiologist", "Emergency Medicine Physician",
	"Family Medicine Physician", "Internal Medicine Physician", "Pathologist", "Nuclear Medicine Physician",
	"Pain Management Specialist", "Infectious Disease Specialist", "Immunologist", "Physician Assistant",
	"Nurse Practitioner", "Certified Registered Nurse Anesthetist", "Psychologist", "Medical Assistant",
	"Scribe", "Registered Nurse", "Nurse Manager", "Patient Care Coordinator", "Imaging Technologist",
	"Laboratory Technician", "Medical Laboratory Scientist", "Pathologists' Assistant", "Phlebotomist",
	"Pharmacist", "Pharmacy Technician", "Physical Therapist", "Occupational Therapist",
	"Speech-Language Pathologist", "Respiratory Therapist", "Nutritionist", "Front Desk Operator",
	"Revenue Cycle Manager", "Administrative Director", "Administrative Assistant", "Legal Administrator",
	"IT Administrator", "IT Support", "Software Engineer", "Other",
}
