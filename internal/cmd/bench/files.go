package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
)

const example = "examples/onboarding/"

func address(i int) string {
	return fmt.Sprintf("p%05d@clinic.example", i)
}

// onboardingFiles returns the documented example, with the first person of its
// export repeated under new addresses.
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
	email := slices.IndexFunc(model, func(cell string) bool { return strings.Contains(cell, "@") })
	rows = [][]string{header}
	for i := range people {
		person := slices.Clone(model)
		person[email] = address(i)
		rows = append(rows, person)
	}
	var staff strings.Builder
	err = csv.NewWriter(&staff).WriteAll(rows)
	return map[string]string{
		"main.tf": string(config), "staff.csv": staff.String(),
		"terraform.tfvars": fmt.Sprintf("max_additions = %d\n", people),
	}, err
}

// plainFiles returns a configuration that a provider without roster can run too.
func plainFiles(people int) (map[string]string, error) {
	var staff strings.Builder
	for i := range people {
		fmt.Fprintf(&staff, "    %q = \"Number %d\"\n", address(i), i)
	}
	return map[string]string{"main.tf": harness.RequiredProviders + `
locals {
  staff = {
` + staff.String() + `  }
}

resource "avara_invitation" "staff" {
  for_each    = local.staff
  email       = each.key
  first_name  = "Sam"
  last_name   = each.value
  clinic_role = "Radiologist"
}
`}, nil
}
