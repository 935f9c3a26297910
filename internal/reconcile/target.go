package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	levelField     = "level"
	studiesField   = "can_manage_studies"
	reportsField   = "can_create_reports"
	dashboardField = "has_dashboard_access"
	npiField       = "npi_number"
)

// nameAndRole are the fields that every row gives.
var nameAndRole = []string{"first_name", "last_name", "clinic_role"}

// plainInvitation is what someone gets where neither the list nor an argument says more.
var plainInvitation = profile.Profile{Level: profile.Member, HasDashboardAccess: true}

// target is what an account should be like.
type target struct {
	profile.Profile
	fields   []string // those that the job manages
	grants   Grants   // what gives them
	lacksNPI bool     // so they do without the permission to create reports
}

// targetFor returns what someone should have. It takes back all that the job has given
// their account, and then gives what the cells, the rules and their override give today.
func (p Policy) targetFor(row *Row, account *Account) target {
	var t target
	t.Profile, t.fields = account.Grants.undo(account.Profile, row)
	own := t.Profile

	t.set(row.Given, row.Profile)
	t.grants.FromCells = privilegesAmong(row.Given, row.Profile)

	// An override's role counts for the rules, and its permissions replace what they give.
	override := trustedOverride(row, account)
	t.grants.FromOverride = p.fieldsOf(row.Override.Fields...)
	t.set(t.grants.FromOverride, override)
	p.applyRules(&t, row)
	p.distrustLevel(&t, row, account)
	t.set(t.grants.FromOverride, override)

	t.addDashboardForAdmin(account.Profile)
	t.dropReportsWithoutNPI(account.Profile)
	t.grants = t.grants.withBaseline(account, row, own, t.Profile)
	return t
}

func (t *target) set(fields []string, from profile.Profile) {
	if len(fields) > 0 {
		t.Profile = t.With(fields, from)
		t.fields = including(t.fields, fields...)
	}
}

// trustedOverride gives nothing if its key may have slipped to the row of someone whose account is elsewhere.
func trustedOverride(row *Row, account *Account) profile.Profile {
	if row.hasAddress(account.address()) || row.Override.Key == account.address() {
		return row.Override.Profile
	}
	return downgradesOnly(account.Profile, row.Override.Profile)
}

func (p Policy) applyRules(t *target, row *Row) {
	var fields []string
	ruled := profile.Profile{
		Level:            profile.Member,
		CanManageStudies: p.StudyManagers[t.ClinicRole],
		CanCreateReports: p.ReportWriters[t.ClinicRole],
	}
	if p.Admins[row.Email] || p.Admins[row.Override.Account] {
		ruled.Level = profile.Admin
	}
	if p.Admins != nil {
		fields = append(fields, levelField)
	}
	if p.StudyManagers != nil {
		fields = append(fields, studiesField)
	}
	if p.ReportWriters != nil {
		fields = append(fields, reportsField)
	}
	t.set(fields, ruled)
	t.grants.FromRules = privilegesAmong(fields, ruled)
}

// distrustLevel is for a row whose email address is not the account's. The column may have slipped, so that address changes no level.
func (p Policy) distrustLevel(t *target, row *Row, account *Account) {
	switch {
	case row.hasAddress(account.address()):
	case !isAdmin(account.Profile):
		t.Level = cmp.Or(account.Profile.Level, profile.Member)
		t.grants.FromRules = without(t.grants.FromRules, levelField)
	case p.Admins[account.address()]:
		t.Level = profile.Admin
		t.grants.FromRules = including(t.grants.FromRules, levelField)
	}
}

// addDashboardForAdmin is there because Avara refuses an admin without the dashboard.
func (t *target) addDashboardForAdmin(have profile.Profile) {
	isLeftToTheDashboard := !have.HasDashboardAccess && !slices.Contains(t.fields, levelField)
	if !isAdmin(t.Profile) || isLeftToTheDashboard {
		return
	}
	t.set([]string{dashboardField}, plainInvitation)
	// It ends with the level that needs it.
	switch {
	case slices.Contains(t.grants.FromOverride, levelField):
		t.grants.FromOverride = including(t.grants.FromOverride, dashboardField)
	case slices.Contains(t.grants.FromCells, levelField):
		t.grants.FromCells = including(t.grants.FromCells, dashboardField)
	}
}

// dropReportsWithoutNPI is there because Avara refuses to turn reports on without an NPI.
func (t *target) dropReportsWithoutNPI(have profile.Profile) {
	isAllowedByAvara := have.CanCreateReports && have.NPINumber == ""
	if t.CanCreateReports && t.NPINumber == "" && !isAllowedByAvara {
		t.set([]string{reportsField}, plainInvitation)
		t.lacksNPI = true
	}
}

// invitationFor returns what to invite someone with. One that is moved or sent again keeps what the dashboard set.
func (p Policy) invitationFor(who *person) target {
	var start Account
	if len(who.accounts) > 0 {
		start = who.accounts[0].Account
	}
	if who.keepsDashboardSettings() {
		start.Profile.HasDashboardAccess = true
	} else {
		start = start.withoutPrivileges()
		start.Profile = plainInvitation.With([]string{npiField}, start.Profile)
	}
	start.Email = who.Email
	return p.targetFor(&who.Row, &start)
}

func (p *person) keepsDashboardSettings() bool {
	if len(p.accounts) == 0 || p.lastListed().State.IsAway() {
		return false
	}
	last := p.accounts[0]
	return len(last.Unreadable) == 0 && !last.Profile.IsOwner()
}

// updateFor returns what to edit or reactivate an account to. A leaver's old privileges do not come back with their user.
func (p Policy) updateFor(who *person, user *candidate) target {
	if who.lastListed().State != Left || !user.Status.Joined() {
		return p.targetFor(&who.Row, &user.Account)
	}
	t := p.targetFor(&who.Row, new(user.withoutPrivileges()))
	t.fields = including(t.fields, p.fieldsOf(profile.Privileges...)...)
	return t
}

// withoutPrivileges returns the account as if it had never had more than a plain invitation.
func (a Account) withoutPrivileges() Account {
	a.Profile = a.Profile.With(profile.Privileges, plainInvitation)
	a.Grants.Before = a.Grants.Before.With(profile.Privileges, plainInvitation)
	a.BeforeEdit = nil
	return a
}

// downgradesOnly returns a profile without the privileges that another lacks, and with nothing else of that one.
func downgradesOnly(have, want profile.Profile) profile.Profile {
	if isAdmin(have) {
		have.Level = want.Level
	}
	for _, field := range profile.FlagFields {
		*field.In(&have) = *field.In(&have) && *field.In(&want)
	}
	return have
}

// privilegesAmong returns those of some fields that are a privilege which a profile has.
func privilegesAmong(fields []string, p profile.Profile) (privileges []string) {
	for _, field := range fields {
		if hasPrivilege(p, field) {
			privileges = append(privileges, field)
		}
	}
	return privileges
}

func hasPrivilege(p profile.Profile, field string) bool {
	switch field {
	case levelField:
		return isAdmin(p)
	case studiesField:
		return p.CanManageStudies
	case reportsField:
		return p.CanCreateReports
	case dashboardField:
		return p.HasDashboardAccess
	default:
		return false
	}
}

func isAdmin(p profile.Profile) bool {
	return profile.Level(p.Level) == profile.Admin
}
