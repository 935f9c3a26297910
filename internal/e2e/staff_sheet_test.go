package e2e

import (
	"encoding/csv"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The people of a sheet. Each goes by the first part of their email address, and their IDs count up from 101.
var (
	firstNames = strings.Fields("Ana Bo Cy Di Eve Flo Gus Hal Ida Jo Kim Lee Maria Ned Oli Pam Quinn Raj Sue Tim Uma Val Wes Xia Yan Zoe")
	lastNames  = strings.Fields("Reyes Lind Moss Novak Stone Berg Hahn Silva Quist Adler Cho Park Garcia Frost Tran Weiss Ito Nair Dunn Egan " +
		"Rao Vidal Oakes Zhang Yoon Kerr")
)

const sheetArguments = `
  file     = "staff.csv"
  columns  = { employee_id = "ID", status = "Status" }
  statuses = { Active = "active", Leave = "suspended", Terminated = "left" }`

// sheet is an export, with its headings first. Its methods return copies, so that a test can send an old one again.
// They take people as in "ana bo", and "" for everyone.
type sheet []sheetRow

type sheetRow struct {
	who   string
	cells []string
}

// everyone returns the first people of the alphabet.
func everyone(count int) string {
	return strings.ToLower(strings.Join(firstNames[:count], " "))
}

func sheetOf(people string) sheet {
	return sheet{{"", []string{"ID", "Email", "First name", "Last name", "Role", "Status"}}}.plus(people)
}

func (s sheet) plus(people string) sheet {
	s = slices.Clone(s)
	for who := range strings.FieldsSeq(people) {
		i := slices.IndexFunc(firstNames, func(name string) bool { return strings.EqualFold(name, who) })
		cells := make([]string, len(s[0].cells))
		copy(cells, []string{strconv.Itoa(101 + i), at(who), firstNames[i], lastNames[i], "Scribe", "Active"})
		s = append(s, sheetRow{who, cells})
	}
	return s
}

func (s sheet) without(people string) sheet {
	return slices.DeleteFunc(slices.Clone(s), func(row sheetRow) bool { return slices.Contains(strings.Fields(people), row.who) })
}

// with sets a cell of each of the people, in a new column if need be.
func (s sheet) with(people, heading, value string) sheet {
	s = slices.Clone(s)
	column := slices.Index(s[0].cells, heading)
	for i := range s {
		if s[i].cells = slices.Clone(s[i].cells); column < 0 {
			s[i].cells = append(s[i].cells, "")
		}
	}
	if column < 0 {
		column = len(s[0].cells) - 1
		s[0].cells[column] = heading
	}
	for _, row := range s[1:] {
		if people == "" || slices.Contains(strings.Fields(people), row.who) {
			row.cells[column] = value
		}
	}
	return s
}

// slipped gives each row the cells of the next one in some columns, and the last row those of the first.
func (s sheet) slipped(headings ...string) sheet {
	wrong, rows := s, s[1:]
	for _, heading := range headings {
		for i, row := range rows {
			wrong = wrong.with(row.who, heading, rows[(i+1)%len(rows)].cells[slices.Index(s[0].cells, heading)])
		}
	}
	return wrong
}

func (s sheet) String() string {
	var text strings.Builder
	writer := csv.NewWriter(&text)
	for _, row := range s {
		_ = writer.Write(row.cells) // A Builder cannot fail.
	}
	writer.Flush()
	return text.String()
}

func at(who string) string {
	return who + "@clinic.example"
}

// newSheetWorkspace has a clinic in which the people are users already, and a list of them that the job has yet to read.
func newSheetWorkspace(t *testing.T, readings sandbox.Readings, people string, arguments ...string) (workspace, sheet) {
	t.Helper()
	w, list := newConfigured(t, readings), sheetOf(people)
	w.addUsers(sandbox.Viewer, list)
	w.send(list)
	w.arguments(arguments...)
	return w, list
}

func (w workspace) addUsers(product string, list sheet) {
	w.t.Helper()
	for _, row := range list[1:] {
		profile, _ := json.Marshal(map[string]any{"firstName": row.cells[2], "lastName": row.cells[3], "clinicRole": row.cells[4], "hasDashboardAccess": true})
		w.check(w.Sandbox.Add(product, row.cells[1], string(profile), accepted...))
	}
}

func (w workspace) arguments(arguments ...string) {
	w.t.Helper()
	w.configure(staffResource(sandbox.Viewer, append(arguments, sheetArguments)...))
}

func (w workspace) send(list sheet) {
	w.t.Helper()
	w.check(w.Write("staff.csv", list.String()))
}

// does expects an apply to have exactly these effects, and the next plan to be empty. It returns the apply's output.
func (w workspace) does(effects ...string) string {
	w.t.Helper()
	output := w.causes("apply -auto-approve", effects...)
	w.run("plan -detailed-exitcode")
	return output
}

// causes expects a command to have exactly these effects on the sandbox, each for one person or more:
//
//	"invited ana bo"    they got an email, and access
//	"opened ana"        they got access, and no email
//	"closed ana"        they lost access
//	"level=admin ana"   a field of theirs changed
//
// Someone in AutoScribe is "autoscribe/ana".
func (w workspace) causes(command string, effects ...string) string {
	w.t.Helper()
	return w.expectEffects(func() string { return w.run(command) }, effects)
}

// stops expects a plan that is stopped, and an apply that has exactly these effects and then fails.
// Both, and the report, must have each of the phrases.
func (w workspace) stops(phrases []string, effects ...string) {
	w.t.Helper()
	w.expect(w.run("plan -out=saved"), append([]string{"Warning", "this run is stopped"}, phrases...)...)
	output := w.expectEffects(func() string { return w.fails("apply saved") }, effects)
	w.expect(output, phrases...)
	state := w.staffState()
	w.expect(strings.Join(strings.Fields(state.Report), " "), phrases...)
	if !state.Stopped || !strings.HasPrefix(state.Report, "Failed") {
		w.t.Fatalf("stopped is %t, and the report:\n%s", state.Stopped, state.Report)
	}
}

func (w workspace) fails(command string) string {
	w.t.Helper()
	output, err := w.Run(w.t.Context(), strings.Fields(command)...)
	if err == nil {
		w.t.Fatalf("terraform %s has succeeded:\n%s", command, output)
	}
	return strings.Join(strings.Fields(output), " ")
}

func (w workspace) expectEffects(run func() string, effects []string) string {
	w.t.Helper()
	before, sent := w.accounts(), len(w.Sandbox.Emails())
	output := run()
	var got, want []string
	for _, email := range w.Sandbox.Emails()[sent:] {
		got = append(got, "invited "+shortName(email.Product, email.To))
	}
	after := w.accounts()
	for who, now := range after {
		was, existed := before[who]
		if now.HasAccess && !was.HasAccess && !slices.Contains(got, "invited "+who) {
			got = append(got, "opened "+who)
		}
		for field := range maps.Keys(now.Profile) {
			if value := string(now.Profile[field]); existed && value != string(was.Profile[field]) {
				got = append(got, field+"="+strings.NewReplacer(`"`, "", " ", "_").Replace(value)+" "+who)
			}
		}
	}
	for who, was := range before {
		if was.HasAccess && !after[who].HasAccess {
			got = append(got, "closed "+who)
		}
	}
	for _, effect := range effects {
		what, people, _ := strings.Cut(effect, " ")
		for who := range strings.FieldsSeq(people) {
			want = append(want, what+" "+who)
		}
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		w.t.Fatalf("the effects are %q, want %q\n%s", got, want, output)
	}
	return output
}

func (w workspace) accounts() map[string]sandbox.Record {
	accounts := map[string]sandbox.Record{}
	for _, product := range []string{sandbox.Viewer, sandbox.AutoScribe} {
		for _, record := range w.Sandbox.Records(product) {
			if who := shortName(product, record.Email); !accounts[who].HasAccess {
				record.Profile = maps.Clone(record.Profile)
				accounts[who] = record
			}
		}
	}
	return accounts
}

func shortName(product, email string) string {
	return strings.TrimPrefix(product+"/"+strings.TrimSuffix(email, "@clinic.example"), sandbox.Viewer+"/")
}

// expectGreen checks the first words of the report, and that it has exactly these exceptions.
func (w workspace) expectGreen(exceptions ...string) {
	w.t.Helper()
	report := w.staffState().Report
	_, section, _ := strings.Cut(report, "\nExceptions")
	section, _, _ = strings.Cut(section, "\n\n")
	if !strings.HasPrefix(report, "Nothing needs attention") || !slices.EqualFunc(strings.Split(section, "\n- ")[1:], exceptions, strings.Contains) {
		w.t.Fatalf("want a green report with the exceptions %q:\n%s", exceptions, report)
	}
}

// expectRed checks that the report begins with the attention, and that this is exactly these sentences.
func (w workspace) expectRed(attention ...string) {
	w.t.Helper()
	w.expectAttention(attention...)
	if state := w.staffState(); !strings.HasPrefix(state.Report, "Needs attention in Viewer:\n- "+strings.Join(state.Attention, "\n- ")+"\n\n") {
		w.t.Fatalf("want a red report:\n%s", state.Report)
	}
}
