package main

import (
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
)

// The configurations, which read the same export.
const (
	staffJob   = "examples/onboarding/main.tf"
	forEachJob = "internal/e2e/testdata/onboarding-by-id/main.tf"
	export     = "examples/onboarding/staff.csv"
)

func address(i int) string {
	if i == 0 {
		return "amara.diallo@clinic.example" // the example's admin
	}
	return fmt.Sprintf("p%05d@clinic.example", i)
}

// jobFiles returns a configuration, and an export with the example's headings.
func jobFiles(job string, people int) (map[string]string, error) {
	config, err := os.ReadFile(job)
	if err != nil {
		return nil, err
	}
	example, err := os.ReadFile(export)
	if err != nil {
		return nil, err
	}
	var staff strings.Builder
	staff.WriteString(strings.SplitAfter(string(example), "\n")[0])
	for i := range people {
		fmt.Fprintf(&staff, "%d,Last%[1]d,First%[1]d,%s,Active,Radiologist,Imaging\n", i, address(i))
	}
	return map[string]string{"main.tf": string(config), "staff.csv": staff.String()}, nil
}

// overridesFiles returns the job of avara_staff with 200 overrides, spread over the list.
func overridesFiles(people int) (map[string]string, error) {
	const overrides = 200
	files, err := jobFiles(staffJob, people)
	if err != nil {
		return nil, err
	}
	var entries strings.Builder
	for i := range overrides {
		fmt.Fprintf(&entries, "%q = { include = true, can_manage_studies = false, reason = \"Exception %d\" }\n", address(i*people/overrides), i)
	}
	files["main_override.tf"] = fmt.Sprintf("resource \"avara_staff\" \"viewer\" {\noverrides = {\n%s}\n}\n", entries.String())
	return files, nil
}

var (
	rosterCall     = regexp.MustCompile(`(?s)provider::avara::roster\(.*?\n  \}\)`)
	newerArguments = regexp.MustCompile(`(?m)^  (max_\w+|employee_id|active|hold) += .*$`)
)

// baselineFiles returns the for_each job as any provider with an avara_invitation
// can run it. The result of roster comes from a file, and the newer arguments are left out.
func baselineFiles(ctx context.Context, ours *harness.Harness, people int) (map[string]string, error) {
	files, err := jobFiles(forEachJob, people)
	if err != nil {
		return nil, err
	}
	c, err := newClinic(ctx, ours, files, 0)
	if err != nil {
		return nil, err
	}
	defer c.Close()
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
