package roster_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

// checkCells reads each value under the heading. It expects the end of the
// person's summary, or "error: " and a part of the message.
func checkCells(t *testing.T, headings string, cases map[string]string) {
	t.Helper()
	for value, want := range cases {
		members, err := read([]byte(headings+"\n"+"a@clinic.example;Other;"+value+"\n"), nil)
		got := strings.Join(summaries(members), "")
		if part, wantError := strings.CutPrefix(want, "error: "); wantError && (err == nil || !strings.Contains(err.Error(), part)) || !wantError && !strings.Contains(got+" ", " "+want+" ") {
			t.Errorf("%q gives %q and %v, want %s", value, got, err, want)
		}
	}
}

func TestWholeNames(t *testing.T) {
	const refused = "error: is neither"
	checkCells(t, "Email;Role;Full name", map[string]string{
		"Peña, Inés M": "Inés M Peña Other", "de la Cruz,Ana": "Ana de la Cruz Other", "Anh Do": "Anh Do Other",
		"Kofi Smith-Jones [C] (On Leave)": "Kofi Smith-Jones Other", "Mia O’Neil (10042)": "Mia O’Neil Other",
		"Mary Ann Lee": refused, "Cher": refused, "Dr. Lee": refused, "Robert Lee (Bob)": refused, "Room 4": refused,
	})
}

func TestPartsOfWholeNames(t *testing.T) {
	const refused = ""
	for full, want := range map[string]string{
		"Ono, Mia Rose": "Mia Rose||Ono||", "Ono, Mia Rose K.": "Mia Rose|K.|Ono||", "Berg Jr., Lars": "Lars||Berg|Jr.|", "Berg, Lars III": "Lars||Berg|III|",
		"Berg, Jr., Lars": "Lars||Berg|Jr.|", "Lars T. Berg": "Lars|T.|Berg||", "Ana de la Cruz": "Ana||de la Cruz||", "Dr. Ann Lee": "Ann||Lee||",
		"Ann Lee, MD": "Ann||Lee|MD|", "Ann Lee M.D.": "Ann||Lee|M.D.|", "Lee, Ann, RN": "Ann||Lee|RN|", "Ann Lee, BSN, RN, CCRN": "Ann||Lee|BSN|RN",
		"Ann Lee, NP-C": "Ann||Lee|NP-C|", "ANN LEE, DNP": "ANN||LEE|DNP|", "Ann Lee, ARRT": "Ann||Lee|ARRT|", "Ann Lee, CNMT": "Ann||Lee|CNMT|",
		"Ann Lee, RT(R)(CT)": "Ann||Lee|RT(R)(CT)|", "Ann Lee, WHNP-BC": "Ann||Lee|WHNP-BC|", "Ann Lee, DO": "Ann||Lee|DO|", "ANN LEE, DO": "ANN||LEE|DO|",
		"DO, ANH": "ANH||DO||", "ANH DO": "ANH||DO||", "Tran, Do": "Do||Tran||", "Anh Do, DO": "Anh||Do|DO|", "None, Ann": "Ann||None||", "Lee, TJ": "TJ||Lee||",
		"LEE, MARY-JO": "MARY-JO||LEE||", "Van Dyke, Ann": "Ann||Van Dyke||", "Ng, Bo": "Bo||Ng||",
		"Ann Lee, CCC-SLP": "Ann||Lee|CCC-SLP|", "Ann Lee, AuD": "Ann||Lee|AuD|", "Ann Lee, Ed.D.": "Ann||Lee|Ed.D.|", "Ann Lee, DrPH": "Ann||Lee|DrPH|",
		"Ann Lee, MEd": "Ann||Lee|MEd|", "Ann Lee, MSEd": "Ann||Lee|MSEd|", "ANN LEE, CNOR": "ANN||LEE|CNOR|", "ANN LEE, FAAN": "ANN||LEE|FAAN|", "ANN LEE, CPA": "ANN||LEE|CPA|",
		"Lee, Edd": "Edd||Lee||", "Lee, JoAnn": "JoAnn||Lee||", "RUIZ SOTO, EVA": "EVA||RUIZ SOTO||", "LEE, CRAIG": "CRAIG||LEE||", "LEE, CJ": "CJ||LEE||",
		"Lee, CNOR": refused, "Lee, CHPE": refused, "Ann Lee, ScD": refused, "Ann Lee, MSHSc": refused, "ANN LEE, CPAN": refused, "ANN LEE, FAANP": refused, "Ann Lee, RNC-OB": refused,
		"Ann Lee, Radiologist": refused, "Lee, DNP": refused, "Lee, DO": refused, "Lee MD": refused, "Al Lee, CHPE": refused, "Lee, Ann CHPE": refused, "RN Lee": refused, "Lee, Ann, Bo": refused, ",": refused,
	} {
		members, err := read([]byte("Email;Role;Full name\na@clinic.example;Other;"+full), nil)
		got := refused
		if err == nil {
			p := members[0].Profile
			got = strings.Join([]string{p.FirstName, p.MiddleName, p.LastName, p.Suffix1, p.Suffix2}, "|")
		}
		if got != want {
			t.Errorf("%q gives %q and %v, want %q", full, got, err, want)
		}
	}
}

func TestPlaceholders(t *testing.T) {
	checkCells(t, "Email;Role;First name;Middle name;Last name;Suffix;Phone", map[string]string{
		"Al;NULL;Lee;N/A;n/a": "Al Lee Other member", "Al;-;Lee;—;--": "Al Lee Other member", "Al;(none);Lee;NA;None": "Al Lee Other member",
		"Li;Na;Null": "Li Na Null", "Al;;None": "Al None", "AL;;NULL": "AL NULL", "Al;;NULL": "error: placeholder", "N/A;;Lee": "error: placeholder",
	})
}

func TestPhones(t *testing.T) {
	const number, unmarked = "member 5550100100", "error: digits after a complete number"
	checkCells(t, "Email;Role;Full name;Phone", map[string]string{
		"A B;555-010-0100x204": number, "A B;(555) 010-0100, Ext. 204": number, "A B;555.010.0100 (extension 2)": number, "A B;5550100100 #204": number,
		"A B;+44 20 7946 0958": "442079460958", "A B;+353 861 2345 67": "353861234567", "A B;1-555-010-0100": "15550100100",
		"A B;555-010-0100-204": unmarked, "A B;(555) 010-0100 2": unmarked, "A B;+1 555 010 0100 204": unmarked, "A B;+15550100100204": unmarked,
		"A B;x204": "error: set columns.phone_number to null",
	})
}

func TestDamagedNames(t *testing.T) {
	readName := func(file string) error {
		_, err := read([]byte("Email,Role,First name,Last name\na@clinic.example,Other,Al,"+file), nil)
		return err
	}
	asWindows1252 := func(saved string) string { return must(charmap.Windows1252.NewDecoder().String(saved)) }
	for _, name := range []string{"María", "Peña", "José", "Díaz", "López", "Raúl", "Zoë", "Álvarez", "Hernández", "Müller", "Rodríguez", "Benoît"} {
		macRoman := encoded(charmap.Macintosh, name)
		for _, damaged := range []string{macRoman, asWindows1252(macRoman), asWindows1252(name)} {
			if err := readName(damaged); err == nil || !strings.Contains(err.Error(), "encoding") {
				t.Errorf("%s saved as %q: %v", name, damaged, err)
			}
		}
	}
	if err := readName("Mu?oz"); err == nil || !strings.Contains(err.Error(), "-Encoding UTF8") {
		t.Errorf("a lost letter: %v", err)
	}
	for _, name := range []string{"O’Neil", "O’neil", "D’souza", "d’Arc", "Smith-Jones", "Smith–Jones", "Ja’nae", "Ka‘iulani", "JOÃO", "Miloš", "Žižek", "Lecœur", "MUÑOZ", "GONÇALVES"} {
		for _, saved := range []string{name, encoded(charmap.Windows1252, name)} {
			if err := readName(saved); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}
