package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Policy is what the configuration adds to the lists. If Admins or a set of roles
// is nil, it leaves that field to the list's cells, or else to the dashboard.
type Policy struct {
	Product profile.Product

	Admins, Exempt, Adopt        Set // email addresses
	StudyManagers, ReportWriters Set // clinic roles
	Overrides                    []Override
}

// Set holds values in their canonical spelling.
type Set map[string]bool

// fit returns a row without what the product does not have, and held if it asks for the impossible.
func (p Policy) fit(row Row) Row {
	row.Given = p.fieldsOf(row.Given...)
	if row.isCurrent() && !row.isHeld() && row.Profile.IsOwner() {
		row.Problem = fmt.Sprintf("row %d: Only Avara's dashboard can make an owner. Change the level to admin or member.", row.Row)
		row.Given = slices.DeleteFunc(row.Given, func(field string) bool { return field == "level" })
	}
	return row
}

// fieldsOf returns those of the named fields that the product has.
func (p Policy) fieldsOf(names ...string) []string {
	return profile.FieldsWhere(func(field profile.Field) bool {
		return field.AppliesTo(p.Product) && slices.Contains(names, field.Name)
	})
}

// plainInvitation is what someone gets where neither the list nor an argument says more.
var plainInvitation = profile.Profile{Level: profile.Member, HasDashboardAccess: true}

// grant is what an account should be like.
type grant struct {
	profile.Profile
	fields   []string // those that the job manages
	lacksNPI bool     // so they do without the permission to create reports
}

// grantFor returns what someone should have, given the email address and the profile of their account.
func (p Policy) grantFor(row *Row, address string, have profile.Profile) grant {
	// An override's role counts for the rules, and its permissions replace what they give.
	overridden, override := p.fieldsOf(row.Override.Fields...), row.Override.Profile
	if !row.hasAddress(address) && row.Override.Key != address {
		override = grant{Profile: override}.withoutLost(have) // The key may have slipped to this row, so it gives nothing.
	}
	g := grant{Profile: have.With(row.Given, row.Profile).With(overridden, override), fields: slices.Concat(row.Given, overridden)}
	if p.Admins != nil {
		g.fields, g.Level = append(g.fields, "level"), profile.Member
		if p.Admins[row.Email] || p.Admins[row.Override.Account] {
			g.Level = profile.Admin
		}
	}
	if p.StudyManagers != nil {
		g.fields, g.CanManageStudies = append(g.fields, "can_manage_studies"), p.StudyManagers[g.ClinicRole]
	}
	if p.ReportWriters != nil {
		g.fields, g.CanCreateReports = append(g.fields, "can_create_reports"), p.ReportWriters[g.ClinicRole]
	}
	g.Profile = g.With(overridden, override)

	// The email column may have slipped, so a level that goes by the row's email address is not to be trusted.
	if !row.hasAddress(address) && !isAdmin(have) {
		g.Level = cmp.Or(have.Level, profile.Member)
	} else if !row.hasAddress(address) && p.Admins[address] {
		g.Level = profile.Admin
	}
	// Avara refuses an admin without the dashboard, and reports without an NPI.
	if isAdmin(g.Profile) && (have.HasDashboardAccess || slices.Contains(g.fields, "level")) {
		g.fields, g.HasDashboardAccess = append(g.fields, "has_dashboard_access"), true
	}
	if g.CanCreateReports && g.NPINumber == "" && !have.CanCreateReports {
		g.CanCreateReports, g.lacksNPI = false, true
	}
	return g
}

// invitationFor returns what to invite someone with. One that is moved or sent again keeps what the dashboard set.
func (p Policy) invitationFor(who *person) grant {
	base := plainInvitation
	if len(who.accounts) > 0 {
		last := who.accounts[0]
		if base.NPINumber = last.Profile.NPINumber; !who.memory().State.isAway() && len(last.Unreadable) == 0 && !last.Profile.IsOwner() {
			base = last.Profile
			base.HasDashboardAccess = true
		}
	}
	return p.grantFor(&who.Row, who.Email, base)
}

// updateFor returns what to edit or reactivate an account to. A leaver's old privileges do not come back with their user.
func (p Policy) updateFor(who *person, user *candidate) grant {
	if !who.memory().State.isLeaver() || !user.Status.Joined() {
		return p.grantFor(&who.Row, user.address(), user.Profile)
	}
	g := p.grantFor(&who.Row, user.address(), user.Profile.With(profile.Privileges, plainInvitation))
	g.fields = append(g.fields, p.fieldsOf(profile.Privileges...)...)
	return g
}

// withoutLost returns a profile without the privileges that a grant no longer gives, and with nothing else of the grant.
func (g grant) withoutLost(have profile.Profile) profile.Profile {
	if isAdmin(have) {
		have.Level = g.Level
	}
	for _, field := range profile.FlagFields {
		*field.In(&have) = *field.In(&have) && *field.In(&g.Profile)
	}
	return have
}

func isAdmin(p profile.Profile) bool {
	return profile.Level(p.Level) == profile.Admin
}
