package profile

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"
)

// listedRoles has the clinic roles that Avara documents, in its order, each with a pattern for the job titles
// that usually mean it. A title that could be two roles (RT, Nurse, Manager) or none (LPN, Physicist) is left out on purpose.
var listedRoles = []listedRole{
	newRole("Doctor", `dr`),
	newRole("Physician", `md|do|medical doctor|referring physician`),
	newRole("Surgeon", `(general|orthopedic|orthopaedic|vascular|breast|trauma|plastic) surgeon|neurosurgeon`),
	newRole("Radiologist", `(`+specialty+` )*(neuro|tele)?radiologist( md| do)?|radiology `+physician),
	newRole("Cardiologist", `(interventional|pediatric) cardiologist`),
	newRole("Neurologist"),
	newRole("Urologist"),
	newRole("Gynecologist"),
	newRole("Endocrinologist"),
	newRole("Oncologist", `medical oncologist`),
	newRole("Radiation Oncologist", `rad ?onc`),
	newRole("Hematologist"),
	newRole("Gastroenterologist"),
	newRole("Pulmonologist"),
	newRole("Nephrologist"),
	newRole("Rheumatologist"),
	newRole("Dermatologist"),
	newRole("Ophthalmologist"),
	newRole("Otolaryngologist", `ent`),
	newRole("Pediatrician"),
	newRole("Obstetrician"),
	newRole("Psychiatrist"),
	newRole("Anesthesiologist"),
	newRole("Emergency Medicine Physician", `(er|ed|emergency|emergency room) `+physician),
	newRole("Family Medicine Physician", `family (practice )?`+physician),
	newRole("Internal Medicine Physician", `internist`),
	newRole("Pathologist"),
	newRole("Nuclear Medicine Physician", `(nuc med|nuclear) `+physician),
	newRole("Pain Management Specialist"),
	newRole("Infectious Disease Specialist"),
	newRole("Immunologist"),
	newRole("Physician Assistant", `pa( c)?|physicians? (assistant|associate)( pa)?( c)?`),
	newRole("Nurse Practitioner", `(np|fnp|crnp|arnp|agnp)( c| bc)?|(family |certified )?nurse practitioner( np)?`),
	newRole("Certified Registered Nurse Anesthetist", `crna|nurse anesthetist`),
	newRole("Psychologist"),
	newRole("Medical Assistant", `ma|cma|rma|ccma|(certified|registered|clinical) medical assistant`),
	newRole("Scribe", `(medical|clinical) scribe`),
	newRole("Registered Nurse", `(`+modality+` |charge )?(rn|registered nurse)( rn| bsn| `+modality+`)?`),
	newRole("Nurse Manager", `(rn|nursing|clinical nurse) manager`),
	newRole("Patient Care Coordinator", `pcc|(patient|care) coordinator`),
	newRole("Imaging Technologist", `(`+specialty+` )*((`+modality+` )+`+technologist+`|`+
		`(`+modality+` )*(radio|sono|ultrasono|mammo|echocardio)grapher)|`+
		technologist+`( `+modality+`)+|rt( (r|mr|ct|m|n))+|rdms|cnmt`),
	newRole("Laboratory Technician", `mlt|(medical )?(lab|laboratory) (tech|technician)`),
	newRole("Medical Laboratory Scientist", `mls|(medical|clinical) (lab|laboratory) scientist`),
	newRole("Pathologists' Assistant"),
	newRole("Phlebotomist", `phlebotomy (tech|technician)`),
	newRole("Pharmacist", `pharmd|rph|clinical pharmacist`),
	newRole("Pharmacy Technician", `cpht|(pharm|pharmacy) tech`),
	newRole("Physical Therapist", `pt|dpt|physiotherapist`),
	newRole("Occupational Therapist", `ot`),
	newRole("Speech-Language Pathologist", `slp|speech (therapist|pathologist)`),
	newRole("Respiratory Therapist", `rrt`),
	newRole("Nutritionist", `rd|rdn|(registered )?dieti[tc]ian`),
	newRole("Front Desk Operator", `(medical |front desk |front office )?reception(ist)?|`+
		`front (desk|office)( associate| clerk| coordinator| representative| rep| specialist)?|`+
		`patient (access|services?|registration) (representative|rep|specialist)`),
	newRole("Revenue Cycle Manager", `(billing|rcm) manager`),
	newRole("Administrative Director"),
	newRole("Administrative Assistant", `(admin|administrative|executive|office) (assistant|asst)|(medical )?secretary`),
	newRole("Legal Administrator"),
	newRole("IT Administrator", `(it|systems?|network|pacs|ris pacs|pacs ris) admin(istrator)?|sysadmin`),
	newRole("IT Support", `(it )?(help ?desk|service desk|desktop support)( `+technologist+`| analyst| specialist)?|`+
		`it (support )?(`+technologist+`|analyst|specialist)`),
	newRole("Software Engineer", `software developer|programmer`),
	newRole("Other"),
}

const (
	modality = `(rad|radiology|radiologic|radiological|radiography|imaging|mri?|ct|cat scan|pet|x ?ray|xr|us|ultrasound|mammo|mammography|` +
		`nuc med|nuclear med|nuclear medicine|nm|ir|interventional|dexa|dxa|bone density|echo|fluoro|fluoroscopy|vascular|` +
		`computed tomography|magnetic resonance|multi ?modality|special procedures)`
	technologist = `(tech|technologist|technician)`
	specialty    = `(diagnostic|interventional|pediatric|breast|body|msk|musculoskeletal|neuro|cardiac|vascular|general|emergency|imaging|medical|registered)`
	physician    = `(physician|doctor|md)`
)

type listedRole struct {
	name, key string
	titles    *regexp.Regexp // matches the key or a usual title, whole and as titleWords spells it
}

func newRole(name string, titles ...string) listedRole {
	key := roleKey(name)
	return listedRole{name, key, regexp.MustCompile(`^(` + strings.Join(append(titles, key), "|") + `)$`)}
}

var rolePunctuation = strings.NewReplacer("_", " ", "-", " ", "'", "", "’", "", "‘", "", "ʼ", "")

// Roles has the name of each listed role, in Avara's order, and rolesByKey has the name for each key.
var Roles, rolesByKey = func() (names []string, byKey map[string]string) {
	byKey = map[string]string{}
	for _, listed := range listedRoles {
		names, byKey[listed.key] = append(names, listed.name), listed.name
	}
	return names, byKey
}()

// IsListedRole reports whether name is a spelling of one of Roles.
func IsListedRole(name string) bool {
	return rolesByKey[roleKey(name)] != ""
}

// roleKey is the same for a role's name and its constant in Avara's SDKs.
func roleKey(name string) string {
	return lowerText(rolePunctuation.Replace(name))
}

func role(name string) string {
	return cmp.Or(rolesByKey[roleKey(name)], Text(name))
}

// grade matches the words for seniority and hours, which do not change a role.
var grade = regexp.MustCompile(`\b(senior|sr|junior|jr|lead|chief|staff|attending|locum( tenens)?|travel|prn|per diem|` +
	`(full|part) time|(level )?(i{1,3}|iv|[1-4]))\b`)

// LikelyRole returns the role that a job title or a typo clearly means, or "".
func LikelyRole(title string) string {
	const longestTitle = 100
	if len(title) > longestTitle {
		return ""
	}
	key := titleWords(title)
	for _, listed := range listedRoles {
		if listed.titles.MatchString(key) {
			return listed.name
		}
	}
	for _, listed := range listedRoles {
		if IsTypo(key, listed.key) {
			return listed.name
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
