package reconcile

import (
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// Policy is what the configuration adds to the list. If Admins or a set of roles
// is nil, it leaves that field to the list's cells, or else to the dashboard.
type Policy struct {
	Product profile.Product

	Admins, Exempt, Adopt        Set // email addresses
	StudyManagers, ReportWriters Set // clinic roles
}

// plainInvitation is what someone gets where neither the list nor an argument says more.
var plainInvitation = profile.Profile{Level: profile.Member, HasDashboardAccess: true}

// Set holds values in their canonical spelling.
type Set map[string]bool

// apply returns a row as the policy completes it. Given is then all that the job manages.
func (p Policy) apply(row roster.Entry) roster.Entry {
	want := &row.Profile
	given := slices.Clone(row.Given)
	if p.Admins != nil {
		given, want.Level = append(given, "level"), profile.Member
		if p.Admins[row.Email] {
			want.Level = profile.Admin
		}
	}
	if p.StudyManagers != nil {
		given, want.CanManageStudies = append(given, "can_manage_studies"), p.StudyManagers[want.ClinicRole]
	}
	if p.ReportWriters != nil {
		given, want.CanCreateReports = append(given, "can_create_reports"), p.ReportWriters[want.ClinicRole]
	}
	if want.Level == profile.Admin {
		given, want.HasDashboardAccess = append(given, "has_dashboard_access"), true
	}

	row.Given = profile.FieldsWhere(func(field profile.Field) bool {
		return field.AppliesTo(p.Product) && slices.Contains(given, field.Name)
	})
	row.Profile = plainInvitation.With(row.Given, *want)

	switch {
	case row.Problem != "" || row.Standing != roster.Active:
	case row.Profile.CanCreateReports && row.Profile.NPINumber == "":
		row.Problem = fmt.Sprintf("row %d: Writing reports needs an NPI. Add one, or take %s out of report_writers.", row.Row, want.ClinicRole)
	case row.Profile.IsOwner():
		row.Problem = fmt.Sprintf("row %d: Only Avara's dashboard can make an owner. Change the level to admin or member.", row.Row)
	}
	return row
}

// invitation returns the profile to invite someone with. One that is moved or sent again keeps what the dashboard set.
func (p *person) invitation() profile.Profile {
	if len(p.accounts) == 0 || p.memory().State == EndedByList {
		return p.Profile
	}
	last := p.accounts[0]
	if len(last.Unreadable) > 0 || last.Profile.IsOwner() {
		return p.Profile
	}
	want := wanted(&p.Entry, last.Profile)
	want.HasDashboardAccess = p.Profile.HasDashboardAccess || profile.Level(want.Level) == profile.Admin
	return want
}

// wanted returns the profile that an account should have.
func wanted(row *roster.Entry, have profile.Profile) profile.Profile {
	want := have.With(row.Given, row.Profile)
	// Avara refuses to take the dashboard from an admin.
	want.HasDashboardAccess = want.HasDashboardAccess || profile.Level(want.Level) == profile.Admin && have.HasDashboardAccess
	return want
}
