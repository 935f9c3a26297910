package roster_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

func BenchmarkRead(b *testing.B) {
	options := &roster.Options{
		Columns: map[string]string{vocab.Role: "Job Title", vocab.EndDate: "Termination Date"},
		Only:    map[string][]string{"Status": {"Active"}},
		Roles:   map[string]string{"Rad Tech": "Imaging Technologist"},
		Today:   "2026-06-30",
	}
	holding := &roster.Options{
		Columns:      map[string]string{roster.EmployeeID: "Employee #", roster.Status: "Status", vocab.Role: "Job Title"},
		Statuses:     map[string]string{"Terminated": roster.Left},
		Today:        "2026-06-30",
		HoldProblems: true,
	}
	for _, rows := range []int{1000, 10_000} {
		text := export(rows, func(int) string { return "Rad Tech" })
		for _, bench := range []struct {
			name    string
			file    []byte
			options *roster.Options
		}{
			{"csv", []byte(text), options},
			{"xlsx", asWorkbook(b, text), options},
			{"held", []byte(export(rows, func(i int) string { return fmt.Sprint("Imaging Specialist ", i) })), holding},
		} {
			b.Run(fmt.Sprintf("%s/%d", bench.name, rows), func(b *testing.B) {
				for b.Loop() {
					if members, err := read(bench.file, bench.options); len(members) != rows {
						b.Fatal(len(members), err)
					}
				}
			})
		}
	}
}

// A list with five periods for each person should take at most 1.5 times as long as one with as many rows of people.
func BenchmarkPeriods(b *testing.B) {
	for _, periods := range []int{1, 5} {
		file := []byte(history(roster.MaxEntries/periods, periods))
		options := staffOptions(vocab.StartDate, "Effective start", vocab.EndDate, "Effective end")
		b.Run(fmt.Sprint(periods), func(b *testing.B) {
			for b.Loop() {
				if entries := must(roster.ReadEntries(file, options)).Entries; len(entries) != roster.MaxEntries/periods {
					b.Fatal(len(entries))
				}
			}
		})
	}
}

// history returns a list in which each person's last period is current.
func history(people, periods int) string {
	var text strings.Builder
	text.WriteString("ID,Email,First name,Last name,Role,Status,Effective start,Effective end\n")
	for i := range people {
		start := time.Date(2010, 1, 1+i%2000, 0, 0, 0, 0, time.UTC)
		for remaining := periods; remaining > 0; remaining-- {
			end := start.AddDate(0, 0, 400)
			if remaining == 1 {
				end = time.Date(4712, 12, 31, 0, 0, 0, 0, time.UTC)
			}
			fmt.Fprintf(&text, "%d,p%[1]d@clinic.example,Zoë,O'Neil,Scribe,Active,%s,%s\n", i, start.Format("01/02/2006"), end.Format("01/02/2006"))
			start = end.AddDate(0, 0, 1)
		}
	}
	return text.String()
}

// Each of a clinic's overrides may include a row that a filter leaves out.
func BenchmarkIncluded(b *testing.B) {
	file := []byte(export(10_000, func(int) string { return "Scribe" }))
	options := roster.Options{
		Columns: map[string]string{roster.EmployeeID: "Employee #", vocab.Role: "Job Title"},
		Except:  map[string][]string{"Department": {"Imaging"}},
	}
	for b.Loop() {
		b.StopTimer()
		entries := must(roster.ReadEntries(file, options)).Entries
		b.StartTimer()
		for _, entry := range entries[:200] {
			if included := entry.Included(); included.Standing != roster.Active {
				b.Fatal(included)
			}
		}
	}
}

func export(rows int, title func(i int) string) string {
	var text strings.Builder
	text.WriteString("Employee #,First Name,Last Name,Work Email,Work Phone,Hire Date,Termination Date,Status,Department,Job Title\n")
	for i := range rows {
		fmt.Fprintf(&text, "%d,Zoë,O'Neil,p%[1]d@clinic.example,(555) 010-0123 x4,01/%d/2020,,Active,Imaging,%s\n", i, i%28+1, title(i))
	}
	return text.String()
}

func BenchmarkFilledDownColumn(b *testing.B) {
	options := &roster.Options{Columns: map[string]string{roster.Status: "Status"}, Statuses: map[string]string{"Active": roster.Active, "Gone": roster.Left}, HoldProblems: true}
	for status, isRefused := range map[string]bool{"Active": true, "Gone": false} {
		file := []byte(people("Status", "Active") + strings.Repeat(",,,,"+status+"\n", 1_000_000))
		b.Run(status, func(b *testing.B) {
			for b.Loop() {
				if _, err := read(file, options); (err != nil) != isRefused {
					b.Fatal(err)
				}
			}
		})
	}
}
