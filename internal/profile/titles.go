package profile

import (
	"regexp"
	"strings"
	"unicode"
)

const (
	modality = `(rad|radiology|radiologic|radiological|radiography|imaging|mri?|ct|cat scan|pet|x ?ray|xr|us|ultrasound|mammo|mammography|` +
		`nuc med|nuclear med|nuclear medicine|nm|ir|interventional|dexa|dxa|bone density|echo|fluoro|fluoroscopy|vascular|` +
		`computed tomography|magnetic resonance|multi ?modality|special procedures)`
	technologist = `(tech|technologist|technician)`
	specialty    = `(diagnostic|interventional|pediatric|breast|body|msk|musculoskeletal|neuro|cardiac|vascular|general|emergency|imaging|medical|registered)`
	physician    = `(physician|doctor|md)`
)

// usualTitles match a whole job title, after titleWords. A title that could be
// two roles (RT, Nurse, Manager) or none (LPN, Physicist) is left out on purpose.
var usualTitles = compileTitles([][2]string{
	{"Radiologist", `(` + specialty + ` )*(neuro|tele)?radiologist( md| do)?|radiology ` + physician},
	{"Imaging Technologist", `(` + specialty + ` )*((` + modality + ` )+` + technologist + `|(` + modality + ` )*(radio|sono|ultrasono|mammo|echocardio)grapher)|` +
		technologist + `( ` + modality + `)+|rt( (r|mr|ct|m|n))+|rdms|cnmt`},
	{"Registered Nurse", `(` + modality + ` |charge )?(rn|registered nurse)( rn| bsn| ` + modality + `)?`},
	{"Nurse Practitioner", `(np|fnp|crnp|arnp|agnp)( c| bc)?|(family |certified )?nurse practitioner( np)?`},
	{"Physician Assistant", `pa( c)?|physicians? (assistant|associate)( pa)?( c)?`},
	{"Certified Registered Nurse Anesthetist", `crna|nurse anesthetist`},
	{"Nurse Manager", `(rn|nursing|clinical nurse) manager`},
	{"Medical Assistant", `ma|cma|rma|ccma|(certified|registered|clinical) medical assistant`},
	{"Physician", `md|do|medical doctor|referring physician`},
	{"Doctor", `dr`},
	{"Surgeon", `(general|orthopedic|orthopaedic|vascular|breast|trauma|plastic) surgeon|neurosurgeon`},
	{"Cardiologist", `(interventional|pediatric) cardiologist`},
	{"Oncologist", `medical oncologist`},
	{"Radiation Oncologist", `rad ?onc`},
	{"Otolaryngologist", `ent`},
	{"Emergency Medicine Physician", `(er|ed|emergency|emergency room) ` + physician},
	{"Family Medicine Physician", `family (practice )?` + physician},
	{"Internal Medicine Physician", `internist`},
	{"Nuclear Medicine Physician", `(nuc med|nuclear) ` + physician},
	{"Scribe", `(medical|clinical) scribe`},
	{"Patient Care Coordinator", `pcc|(patient|care) coordinator`},
	{"Laboratory Technician", `mlt|(medical )?(lab|laboratory) (tech|technician)`},
	{"Medical Laboratory Scientist", `mls|(medical|clinical) (lab|laboratory) scientist`},
	{"Phlebotomist", `phlebotomy (tech|technician)`},
	{"Pharmacist", `pharmd|rph|clinical pharmacist`},
	{"Pharmacy Technician", `cpht|(pharm|pharmacy) tech`},
	{"Physical Therapist", `pt|dpt|physiotherapist`},
	{"Occupational Therapist", `ot`},
	{"Speech-Language Pathologist", `slp|speech (therapist|pathologist)`},
	{"Respiratory Therapist", `rrt`},
	{"Nutritionist", `rd|rdn|(registered )?dieti[tc]ian`},
	{"Front Desk Operator", `(medical |front desk |front office )?reception(ist)?|` +
		`front (desk|office)( associate| clerk| coordinator| representative| rep| specialist)?|` +
		`patient (access|services?|registration) (representative|rep|specialist)`},
	{"Revenue Cycle Manager", `(billing|rcm) manager`},
	{"Administrative Assistant", `(admin|administrative|executive|office) (assistant|asst)|(medical )?secretary`},
	{"IT Administrator", `(it|systems?|network|pacs|ris pacs|pacs ris) admin(istrator)?|sysadmin`},
	{"IT Support", `(it )?(help ?desk|service desk|desktop support)( ` + technologist + `| analyst| specialist)?|it (support )?(` + technologist + `|analyst|specialist)`},
	{"Software Engineer", `software developer|programmer`},
})

// grade matches the words for seniority and hours, which do not change a role.
var grade = regexp.MustCompile(`\b(senior|sr|junior|jr|lead|chief|staff|attending|locum( tenens)?|travel|prn|per diem|(full|part) time|(level )?(i{1,3}|iv|[1-4]))\b`)

type usualTitle struct {
	role    string
	pattern *regexp.Regexp
}

func compileTitles(patterns [][2]string) []usualTitle {
	titles := make([]usualTitle, len(patterns))
	for i, pair := range patterns {
		titles[i] = usualTitle{pair[0], regexp.MustCompile(`^(` + pair[1] + `)$`)}
	}
	return titles
}

// roleKeys is in the order of Roles.
var roleKeys = func() []string {
	keys := make([]string, len(Roles))
	for i, role := range Roles {
		keys[i] = roleKey(role)
	}
	return keys
}()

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
