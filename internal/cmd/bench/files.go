package main

import (
	"context"
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const example = "examples/onboarding/"

func address(i int) string {
	return fmt.Sprintf("p%05d@clinic.example", i)
}

// onboardingFiles returns the documented example, with the first person of its
// export repeated under new IDs and addresses.
func onboardingFiles(people int) (map[string]string, error) {
	config, err := os.ReadFile(example + "main.tf")
	if err != nil {
		return nil, err
	}
	export, err := os.Open(example + "staff.csv")
	if err != nil {
		return nil, err
	}
	defer export.Close()
	rows, err := csv.NewReader(export).ReadAll()
	if err != nil {
		return nil, err
	}

	header, model := rows[0], rows[1]
	id, email := slices.Index(header, "File Number"), slices.Index(header, "Work Contact: Work Email")
	rows = [][]string{header}
	for i := range people {
		person := slices.Clone(model)
		person[id], person[email] = strconv.Itoa(i), address(i)
		rows = append(rows, person)
	}
	var staff strings.Builder
	err = csv.NewWriter(&staff).WriteAll(rows)
	return map[string]string{
		"main.tf": string(config), "staff.csv": staff.String(),
		"terraform.tfvars": fmt.Sprintf("max_additions = %d\n", people),
	}, err
}

var (
	rosterCall     = regexp.MustCompile(`(?s)provider::avara::roster\(.*?\n  \}\)`)
	newerArguments = regexp.MustCompile(`(?m)^  (max_\w+|employee_id|active|hold) += .*$`)
)

// withoutRoster turns the example into one that any provider with an avara_invitation
// can run. The result of roster comes from a file, and the newer arguments are left out.
func withoutRoster(ctx context.Context, c *clinic, files map[string]string) (map[string]string, error) {
	console := c.Command(ctx, "console")
	console.Stdin = strings.NewReader("base64encode(jsonencode(local.staff))")
	output, err := console.Output()
	if err != nil {
		return nil, fmt.Errorf("reading the staff list: %w", err)
	}
	staff, err := base64.StdEncoding.DecodeString(strings.Trim(string(output), "\"\r\n"))
	config := rosterCall.ReplaceAllLiteralString(files["main.tf"], `jsondecode(file("staff.json"))`)
	return map[string]string{"main.tf": newerArguments.ReplaceAllString(config, ""), "staff.json": string(staff)}, err
}
