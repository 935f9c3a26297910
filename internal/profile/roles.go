package profile

import "strings"

// Roles lists the clinic roles that Avara documents, in its order.
var Roles = []string{
	"Doctor",
	"Physician",
	"Surgeon",
	"Radiologist",
	"Cardiologist",
	"Neurologist",
	"Urologist",
	"Gynecologist",
	"Endocrinologist",
	"Oncologist",
	"Radiation Oncologist",
	"Hematologist",
	"Gastroenterologist",
	"Pulmonologist",
	"Nephrologist",
	"Rheumatologist",
	"Dermatologist",
	"Ophthalmologist",
	"Otolaryngologist",
	"Pediatrician",
	"Obstetrician",
	"Psychiatrist",
	"Anesthesiologist",
	"Emergency Medicine Physician",
	"Family Medicine Physician",
	"Internal Medicine Physician",
	"Pathologist",
	"Nuclear Medicine Physician",
	"Pain Management Specialist",
	"Infectious Disease Specialist",
	"Immunologist",
	"Physician Assistant",
	"Nurse Practitioner",
	"Certified Registered Nurse Anesthetist",
	"Psychologist",
	"Medical Assistant",
	"Scribe",
	"Registered Nurse",
	"Nurse Manager",
	"Patient Care Coordinator",
	"Imaging Technologist",
	"Laboratory Technician",
	"Medical Laboratory Scientist",
	"Pathologists' Assistant",
	"Phlebotomist",
	"Pharmacist",
	"Pharmacy Technician",
	"Physical Therapist",
	"Occupational Therapist",
	"Speech-Language Pathologist",
	"Respiratory Therapist",
	"Nutritionist",
	"Front Desk Operator",
	"Revenue Cycle Manager",
	"Administrative Director",
	"Administrative Assistant",
	"Legal Administrator",
	"IT Administrator",
	"IT Support",
	"Software Engineer",
	"Other",
}

var rolePunctuation = strings.NewReplacer("_", " ", "-", " ", "'", "", "’", "", "‘", "", "ʼ", "")

var rolesByKey = func() map[string]string {
	roles := make(map[string]string, len(Roles))
	for _, name := range Roles {
		roles[roleKey(name)] = name
	}
	return roles
}()

// IsListedRole reports whether name is a spelling of one of Roles.
func IsListedRole(name string) bool {
	_, listed := rolesByKey[roleKey(name)]
	return listed
}

// roleKey is the same for a role's name and its constant in Avara's SDKs.
func roleKey(name string) string {
	return lowerText(rolePunctuation.Replace(name))
}

func role(name string) string {
	if listed, ok := rolesByKey[roleKey(name)]; ok {
		return listed
	}
	return Text(name)
}
