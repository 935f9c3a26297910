package profile

import (
	"cmp"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// listedRoles has the clinic roles that Avara documents, in its order, each with a pattern for the job titles
// that usually mean it. A title that could be two roles (RT, Nurse, Manager) or none (LPN, Physicist) is left out on purpose.
var listedRoles = []listedRole{
	newRole("Doctor", `dr`),
	newRole("Physician", `md|do|medical doctor|referring physician`),
	newRole("Surgeon", `(general|orthopedic|orthopaedic|vascular|breast|trauma|plastic) surgeon|neurosurgeon`),
	inAnyDepartment("Radiologist", `(`+physician+` )?(neuro|tele)?radiologist( `+physician+`| do)?|radiology `+physician+`|physician (diagnostic |interventional )?radiology`),
	inAnyDepartment("Cardiologist"),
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
	inAnyDepartment("Physician Assistant", `pa( c)?|physicians? (assistant|associate)( pa)?( c)?`),
	inAnyDepartment("Nurse Practitioner", `(np|fnp|crnp|arnp|agnp)( c| bc)?|(family |certified )?nurse practitioner( np)?`),
	newRole("Certified Registered Nurse Anesthetist", `crna|nurse anesthetist`),
	newRole("Psychologist"),
	inAnyDepartment("Medical Assistant", `ma|med assistant|cma|rma|ccma|(certified|registered|clinical) medical assistant`),
	inAnyDepartment("Scribe", `(medical|clinical) scribe`),
	inAnyDepartment("Registered Nurse", `(charge )?(rn|registered nurse)( rn| bsn)?`),
	inAnyDepartment("Nurse Manager", `(rn|nursing|clinical nurse) manager`),
	inAnyDepartment("Patient Care Coordinator", `pcc|(patient|care) coordinator`),
	inAnyDepartment("Imaging Technologist", `(registered )?`+modality+` `+technologist+`|`+technologist+` `+modality+`|`+
		`(radio|sono|ultrasono|mammo|echocardio)grapher|registered diagnostic medical sonographer|rt( (r|mr|ct|m|n))+|rdms|cnmt`),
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
	inAnyDepartment("Front Desk Operator", `(medical |front desk |front office )?reception(ist)?|`+
		`front (desk|office)( associate| clerk| coordinator| representative| rep| specialist)?|`+
		`patient (access|services?|registration) (representative|rep|specialist)`),
	newRole("Revenue Cycle Manager", `(billing|rcm) manager`),
	newRole("Administrative Director", `admin director`),
	inAnyDepartment("Administrative Assistant", `(admin|administrative|executive|office) assistant|(medical )?secretary`),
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
	physician    = `(physician|doctor|md)`

	// department matches the words for where someone works. Any other word may name another job, so it prevents a guess.
	department = `(` + modality + `|diagnostic|pediatric|pediatrics|peds|breast|body|msk|musculoskeletal|neuro|neuroradiology|` +
		`cardiac|cardiology|chest|thoracic|cardiothoracic|abdominal|womens|general|emergency|er|ed|medical|oncology|` +
		`teleradiology|nighthawk|outpatient|inpatient|clinic|hospital|center|mobile|department|and)`
)

type listedRole struct {
	name, key string
	titles    func() *regexp.Regexp // matches the key or a usual title, whole and as titleWords spells it
}

func newRole(name string, titles ...string) listedRole {
	return listedRole{name, roleKey(name), compileOnUse(`^` + anyTitle(name, titles) + `$`)}
}

// inAnyDepartment is newRole for a role that stays the same with a department before or after it.
// Not every role does: a Physician in Neuro may be a Neurologist, and a Vascular Lab Tech scans patients.
func inAnyDepartment(name string, titles ...string) listedRole {
	pattern := `^(` + department + ` )*` + anyTitle(name, titles) + `( ` + department + `)*$`
	return listedRole{name, roleKey(name), compileOnUse(pattern)}
}

// compileOnUse keeps the patterns out of the provider's start, as most runs guess no role.
func compileOnUse(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func anyTitle(name string, titles []string) string {
	return `(` + strings.Join(append(titles, roleKey(name)), "|") + `)`
}

var rolePunctuation = strings.NewReplacer("_", " ", "-", " ", "'", "", "’", "", "‘", "", "ʼ", "")

// Roles has the name of each listed role, in Avara's order, and rolesByKey has the name for each key.
var Roles, rolesByKey = func() (names []string, byKey map[string]string) {
	byKey = map[string]string{}
	for _, listed := range listedRoles {
		names = append(names, listed.name)
		byKey[listed.key] = listed.name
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

// grade matches the words for seniority, contract and hours, which do not change a role.
var grade = regexp.MustCompile(`\b(senior|sr|junior|jr|lead|chief|staff|attending|locum( tenens)?|travel|prn|per diem|` +
	`partner|shareholder|contractor|1099|temp|temporary|float( pool)?|remote|on call|(day|evening|night|overnight|weekend)s?( shift)?|` +
	`(full|part) time|ft|(level )?(i{1,3}|iv|[1-4]))\b`)

// abbreviations has the short forms that mean one thing in a job title.
var abbreviations = map[string]string{
	"asst":   "assistant",
	"coord":  "coordinator",
	"dir":    "director",
	"exec":   "executive",
	"mgr":    "manager",
	"pract":  "practitioner",
	"recept": "receptionist",
	"svcs":   "services",
}

// LikelyRole returns the role that a job title or a typo clearly means, or "".
func LikelyRole(title string) string {
	const longestTitle = 100
	if len(title) > longestTitle {
		return ""
	}
	key := titleWords(title)
	for _, listed := range listedRoles {
		if listed.titles().MatchString(key) {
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
	for i, word := range words {
		words[i] = cmp.Or(abbreviations[word], word)
	}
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
	a := typed[same:]
	b := word[same:]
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
