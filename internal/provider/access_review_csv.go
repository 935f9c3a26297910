package provider

import (
	"strconv"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/safecsv"
)

func reviewCSV(people []directory.Reviewed) string {
	header := []string{"email", "findings", "status"}
	for _, field := range profile.Fields() {
		header = append(header, field.Name)
	}
	rows := [][]string{append(header, "invited_source", "created_at", "last_login_at", "user_id")}

	for _, p := range people {
		row := []string{profile.Email(p.Email), strings.Join(names(p.Findings), " "), string(p.Status)}
		for _, field := range profile.TextFields {
			row = append(row, *field.In(&p.Profile))
		}
		for _, field := range profile.FlagFields {
			row = append(row, strconv.FormatBool(*field.In(&p.Profile)))
		}
		row = append(row, p.InvitedSource, timeOrNull(p.CreatedAt).ValueString(), timeOrNull(p.LastLoginAt).ValueString(), p.UserID)
		rows = append(rows, row)
	}
	return safecsv.Format(rows)
}
