package roster_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

var unshifted = []string{
	"ID,First name,Last name,Email,Manager email,Role,Status,Site,Hire date,Phone,Termination date",
	"101,Inés,Peña,ines@clinic.example,,Radiologist,Active,North,2020-01-06,5550100140,",
	"102,Kofi,Mensah,kofi@clinic.example,ines@clinic.example,Scribe,Active,North,2021-02-15,5550100141,",
	"103,Lee,Kofi,lee@clinic.example,ines@clinic.example,Scribe,Leave,North,2022-03-14,,",
	"104,Tom,Gone,,ines@clinic.example,Courier,Terminated,South,,,2024-05-31",
	"105,Uma,Rao,uma@clinic.example,ines@clinic.example,Scribe,Active,West,2023-04-17,,",
}

func northOnly() roster.Options {
	options := staffOptions()
	options.Only = map[string][]string{"Site": {"North"}}
	options.Statuses[""] = roster.Left
	return options
}

func TestAShiftedRowIsHeld(t *testing.T) {
	const kofi, hireDate = 2, 8
	cells := strings.Split(unshifted[kofi], ",")
	for column := range hireDate {
		for edit, shifted := range map[string][]string{
			"deleted":    slices.Delete(slices.Clone(cells), column, column+1),
			"empty cell": slices.Insert(slices.Clone(cells), column, ""),
			"comma":      slices.Insert(slices.Clone(cells), column+1, " Jr"),
		} {
			rows := slices.Clone(unshifted)
			rows[kofi] = strings.Join(shifted, ",")
			text := strings.Join(rows, "\n") + "\n"
			for format, file := range map[string][]byte{"csv": []byte(text), "xlsx": asWorkbook(t, text)} {
				t.Run(fmt.Sprint(format, " ", edit, " ", column), func(t *testing.T) {
					export := must(roster.ReadEntries(file, northOnly()))
					e := entryInRow(t, export, kofi+1)
					if e.Standing != roster.Active || !strings.Contains(e.Problem, "shifted") || e.EmployeeID+e.Email != "" || len(e.Given) > 0 {
						t.Errorf("%+v", e)
					}
					for _, key := range []string{"102", "kofi@clinic.example"} {
						if slices.Contains(shifted, key) && !slices.Contains(e.Shifted, key) {
							t.Errorf("%q is not in %q", key, e.Shifted)
						}
					}
					checkOtherRows(t, export)
				})
			}
		}
	}
}

func checkOtherRows(t *testing.T, export roster.Export) {
	t.Helper()
	for row, want := range map[int]string{2: roster.Active, 4: roster.Suspended, 5: roster.Left, 6: roster.Excluded} {
		if got := outcome(entryInRow(t, export, row)); got != want {
			t.Errorf("row %d is %q, want %q", row, got, want)
		}
	}
}

func TestSoundRowsAreNotShifted(t *testing.T) {
	var trimmed []string
	for _, row := range unshifted {
		trimmed = append(trimmed, strings.TrimRight(row, ","))
	}
	for _, rows := range [][]string{unshifted, trimmed} {
		checkOtherRows(t, must(roster.ReadEntries([]byte(strings.Join(rows, "\n")+"\n"), northOnly())))
	}
	for name, tc := range map[string]struct {
		file string
		only map[string][]string
	}{
		"opposite flags":     {people("Active,Terminated", "Y,N", "N,Y"), map[string][]string{"Active": {"Y"}}},
		"a value of both":    {people("Unit,Division", "CT,CT", "IT,CT"), map[string][]string{"Unit": {"CT"}}},
		"a personal address": {"Email,Home email,First name,Last name,Role\na@clinic.example,,A,B,Scribe\n,c@home.example,C,D,Scribe\n", nil},
	} {
		for _, e := range must(roster.ReadEntries([]byte(tc.file), roster.Options{Only: tc.only, HoldProblems: true})).Entries {
			if e.Shifted != nil {
				t.Errorf("%s: %+v", name, e)
			}
		}
	}
}

// No value is out of place in these rows, so only their length shows the shift.
func TestAShortRowIsShifted(t *testing.T) {
	for name, tc := range map[string]struct {
		file string
		only map[string][]string
	}{
		"other rows keep empty cells": {people("Phone,Dashboard", "5550100140,", "yes"), nil},
		"the filter's cell is gone":   {people("Site,Desk", "North,4", "5"), map[string][]string{"Site": {"North"}}},
	} {
		if e := entryInRow(t, must(roster.ReadEntries([]byte(tc.file), roster.Options{Only: tc.only, HoldProblems: true})), 3); e.Shifted == nil {
			t.Errorf("%s: %+v", name, e)
		}
	}
}

// People who type a row leave out its last commas.
func TestATypedRowNeedsASecondSign(t *testing.T) {
	north := roster.Options{Only: map[string][]string{"Site": {"North"}}}
	notSouth := roster.Options{Except: map[string][]string{"Site": {"South"}}}
	dated := roster.Options{Today: "2026-10-31"}
	leavers := staffOptions(roster.EmployeeID, "")
	leavers.Except = notSouth.Except
	const shifted = "shifted"
	for name, tc := range map[string]struct {
		file    string // row 3 is short
		options roster.Options
		want    string
	}{
		"no note":                  {people("Status,Notes", "Active,", "Active", "Active,x"), roster.Options{}, roster.Active},
		"a leaver without a note":  {people("Status,Notes", "Active,", "Terminated"), roster.Options{}, roster.Left},
		"no end date":              {people("Hire date,End date", "2020-01-06,", "2021-02-15"), dated, roster.Active},
		"no permission":            {people("Manage studies,Dashboard", "no,", "no", "yes,yes"), roster.Options{}, roster.Active},
		"the only one without it":  {people("Desk,Dashboard", "4,no", "5", "6,yes"), roster.Options{}, roster.Active},
		"a leaver without a site":  {people("Status,Site", "Active,North", "Terminated"), leavers, roster.Left},
		"a leave without a site":   {people("Status,Site", "Active,North", "Leave"), leavers, roster.Suspended},
		"a bad phone number":       {people("Phone,Dashboard", "5550100140,", "4417"), roster.Options{}, roster.Active},
		"no desk, unlike the rest": {people("Site,Desk", "North,4", "North"), north, roster.Active},
		"a colleague's site":       {people("Site,Notes", "North,", "West", "West,"), north, roster.Excluded},
		"no site, like another":    {people("Desk,Site", "4,", "5", "6,South"), notSouth, roster.Active},

		"no site, unlike the rest": {people("Desk,Site", "4,North", "5", "6,South"), notSouth, shifted},
		"no end, unlike the rest":  {people("Desk,End date", "4,2027-01-31", "5"), dated, shifted},
		"a note for a site":        {people("Site,Notes", "North,", "Mondays", "North"), north, shifted},
		"an end date for a desk":   {people("Desk,End date", "4,", "2021-06-30"), dated, shifted},
	} {
		tc.options.HoldProblems = true
		e := entryInRow(t, must(roster.ReadEntries([]byte(tc.file), tc.options)), 3)
		if got := outcome(e); (e.Shifted != nil) != (tc.want == shifted) || e.Shifted == nil && got != tc.want {
			t.Errorf("%s: want %s, got %+v", name, tc.want, e)
		}
	}
}

func TestOtherLongRowsStayAnError(t *testing.T) {
	for name, file := range map[string]string{
		"two rows on one line": unshifted[0] + "\n" + unshifted[1] + "\n" + unshifted[2] + unshifted[3] + "\n",
		"a missing heading":    strings.Replace(strings.Join(unshifted, "\n"), "Manager email,", "", 1) + "\n",
	} {
		if _, err := roster.ReadEntries([]byte(file), northOnly()); !strings.Contains(fmt.Sprint(err), "more cells than the header") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
