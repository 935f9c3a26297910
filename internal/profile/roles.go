package profile

import (
	"regexp"
	"strings"
	"unicode"
)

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

// roleKeys has the key of each role, in the order of Roles, and rolesByKey has the role of each key.
var roleKeys, rolesByKey = func() (keys []string, byKey map[string]string) {
	byKey = map[string]string{}
	for _, name := range Roles {
		keys, byKey[roleKey(name)] = append(keys, roleKey(name)), name
	}
	return keys, byKey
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

const (
	modality = `(rad|radiology|radiologic|radiological|radiography|imaging|mri?|ct|cat scan|pet|x ?ray|xr|us|ultrasound|mammo|mammography|` +
		`nuc med|nuclear med|nuclear medicine|nm|ir|interventional|dexa|dxa|bone density|echo|fluoro|fluoroscopy|vascular|` +
		`computed tomography|magnetic resonance|multi ?modality|special procedures)`
	technologist = `(tech|technologist|technician)`
	specialty    = `(diagnostic|interventional|pediatric|breast|body|msk|musculoskeletal|neuro|cardiac|vascular|general|emergency|imaging|medical|registered)`
	physician    = `(physician|doctor|md)`
)

// usualTitles match a whole job title, as titleWords spells it. A title that could be
// two roles (RT, Nurse, Manager) or none (LPN, Physicist) is left out on purpose.
var usualTitles = []usualTitle{
	titlesOf("Radiologist", `(`+specialty+` )*(neuro|tele)?radiologist( md| do)?|radiology `+physician),
	titlesOf("Imaging Technologist", `(`+specialty+` )*((`+modality+` )+`+technologist+`|`+
		`(`+modality+` )*(radio|sono|ultrasono|mammo|echocardio)grapher)|`+
		technologist+`( `+modality+`)+|rt( (r|mr|ct|m|n))+|rdms|cnmt`),
	titlesOf("Registered Nurse", `(`+modality+` |charge )?(rn|registered nurse)( rn| bsn| `+modality+`)?`),
	titlesOf("Nurse Practitioner", `(np|fnp|crnp|arnp|agnp)( c| bc)?|(family |certified )?nurse practitioner( np)?`),
	titlesOf("Physician Assistant", `pa( c)?|physicians? (assistant|associate)( pa)?( c)?`),
	titlesOf("Certified Registered Nurse Anesthetist", `crna|nurse anesthetist`),
	titlesOf("Nurse Manager", `(rn|nursing|clinical nurse) manager`),
	titlesOf("Medical Assistant", `ma|cma|rma|ccma|(certified|registered|clinical) medical assistant`),
	titlesOf("Physician", `md|do|medical doctor|referring physician`),
	titlesOf("Doctor", `dr`),
	titlesOf("Surgeon", `(general|orthopedic|orthopaedic|vascular|breast|trauma|plastic) surgeon|neurosurgeon`),
	titlesOf("Cardiologist", `(interventional|pediatric) cardiologist`),
	titlesOf("Oncologist", `medical oncologist`),
	titlesOf("Radiation Oncologist", `rad ?onc`),
	titlesOf("Otolaryngologist", `ent`),
	titlesOf("Emergency Medicine Physician", `(er|ed|emergency|emergency room) `+physician),
	titlesOf("Family Medicine Physician", `family (practice )?`+physician),
	titlesOf("Internal Medicine Physician", `internist`),
	titlesOf("Nuclear Medicine Physician", `(nuc med|nuclear) `+physician),
	titlesOf("Scribe", `(medical|clinical) scribe`),
	titlesOf("Patient Care Coordinator", `pcc|(patient|care) coordinator`),
	titlesOf("Laboratory Technician", `mlt|(medical )?(lab|laboratory) (tech|technician)`),
	titlesOf("Medical Laboratory Scientist", `mls|(medical|clinical) (lab|laboratory) scientist`),
	titlesOf("Phlebotomist", `phlebotomy (tech|technician)`),
	titlesOf("Pharmacist", `pharmd|rph|clinical pharmacist`),
	titlesOf("Pharmacy Technician", `cpht|(pharm|pharmacy) tech`),
	titlesOf("Physical Therapist", `pt|dpt|physiotherapist`),
	titlesOf("Occupational Therapist", `ot`),
	titlesOf("Speech-Language Pathologist", `slp|speech (therapist|pathologist)`),
	titlesOf("Respiratory Therapist", `rrt`),
	titlesOf("Nutritionist", `rd|rdn|(registered )?dieti[tc]ian`),
	titlesOf("Front Desk Operator", `(medical |front desk |front office )?reception(ist)?|`+
		`front (desk|office)( associate| clerk| coordinator| representative| rep| specialist)?|`+
		`patient (access|services?|registration) (representative|rep|specialist)`),
	titlesOf("Revenue Cycle Manager", `(billing|rcm) manager`),
	titlesOf("Administrative Assistant", `(admin|administrative|executive|office) (assistant|asst)|(medical )?secretary`),
	titlesOf("IT Administrator", `(it|systems?|network|pacs|ris pacs|pacs ris) admin(istrator)?|sysadmin`),
	titlesOf("IT Support", `(it )?(help ?desk|service desk|desktop support)( `+technologist+`| analyst| specialist)?|`+
		`it (support )?(`+technologist+`|analyst|specialist)`),
	titlesOf("Software Engineer", `software developer|programmer`),
}

// grade matches the words for seniority and hours, which do not change a role.
var grade = regexp.MustCompile(`\b(senior|sr|junior|jr|lead|chief|staff|attending|locum( tenens)?|travel|prn|per diem|` +
	`(full|part) time|(level )?(i{1,3}|iv|[1-4]))\b`)

type usualTitle struct {
	role    string
	pattern *regexp.Regexp
}

func titlesOf(role, pattern string) usualTitle {
	return usualTitle{role, regexp.MustCompile(`^(` + pattern + `)$`)}
}

// LikelyRole returns the role that a job title or a typo clearly means, or "".
func LikelyRole(title string) string {
	const longestTitle = 100
	if len(title) > longestTitle {
		return ""
	}
	key := titleWords(title)
	if listed, ok := rolesByKey[key]; ok {
		return listed
	}
	for _, usual := range usualTitles {
		if usual.pattern.MatchString(key) {
			return usual.role
		}
	}
	for i, listedKey := range roleKeys {
		if IsTypo(key, listedKey) {
			return Roles[i]
		}
	}
	return ""
}

func titleWords(title string) string {
	words := strings.FieldsFunc(strings.ReplaceAll(roleKey(title), ".", ""), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	return Text(grade.ReplaceAllString(strings.Join(words, " "), ""))
}

// IsTypo reports whether typed is word with one slip after its first letter: a
// letter added or dropped, two swapped, or a wrong vowel. A wrong consonant too
// often makes another word, as with hepatologist and hematologist.
func IsTypo(typed, word string) bool {
	same := 0
	for same < min(len(typed), len(word)) && typed[same] == word[same] {
		same++
	}
	a, b := typed[same:], word[same:]
	switch {
	case same == 0 || a == b:
		return false
	case len(a) > len(b):
		return a[1:] == b
	case len(a) < len(b):
		return a == b[1:]
	case a[1:] == b[1:]:
		return strings.Contains("aeiouy", a[:1]) && strings.Contains("aeiouy", b[:1])
	default:
		return a[0] == b[1] && a[1] == b[0] && a[2:] == b[2:]
	}
}
