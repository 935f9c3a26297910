package roster_test

import (
	"fmt"
	"strings"
	"testing"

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
	for _, rows := range []int{1000, 10_000} {
		var text strings.Builder
		text.WriteString("Employee #,First Name,Last Name,Work Email,Work Phone,Hire Date,Termination Date,Status,Department,Job Title\n")
		for i := range rows {
			fmt.Fprintf(&text, "%d,Zoë,O'Neil,p%[1]d@clinic.example,(555) 010-0123 x4,01/%d/2020,,Active,Imaging,Rad Tech\n", i, i%28+1)
		}
		for _, file := range []struct {
			format  string
			content []byte
		}{{"csv", []byte(text.String())}, {"xlsx", asWorkbook(b, text.String())}} {
			b.Run(fmt.Sprintf("%s/%d", file.format, rows), func(b *testing.B) {
				for b.Loop() {
					if members, err := read(file.content, options); len(members) != rows {
						b.Fatal(len(members), err)
					}
				}
			})
		}
	}
}
