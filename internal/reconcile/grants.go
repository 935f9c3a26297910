package reconcile

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Grants is what the job has given an account, so that each field can end with its reason.
//
// Each run first undoes the last grants, and then gives what holds today. Say that a member has no permission:
//
//	The list and the configuration   FromCells   FromOverride   Before   They are
//	the Level cell says admin        level                      member   an admin
//	an override says member          level       level          member   a member
//	the override is removed          level                      member   an admin
//	the cell is cleared                                                  a member
type Grants struct {
	FromCells    []string // privileges
	FromRules    []string // privileges that admins, study_managers or report_writers give
	FromOverride []string // any field, whether it gives or takes

	List   string          // whose cells they are
	Before profile.Profile // what the fields from cells and the override would be without them

	// HasBaseline is false until the job has first compared the account with a row that it could trust.
	HasBaseline bool
}

func (g Grants) equal(other Grants) bool {
	return slices.Equal(g.FromCells, other.FromCells) &&
		slices.Equal(g.FromRules, other.FromRules) &&
		slices.Equal(g.FromOverride, other.FromOverride) &&
		g.List == other.List &&
		g.Before == other.Before &&
		g.HasBaseline == other.HasBaseline
}

// toUndo returns the fields that end when their cell or override does. A rule that is removed leaves its field to the dashboard.
func (g Grants) toUndo() []string {
	return including(slices.Clone(g.FromCells), g.FromOverride...)
}

// undo returns a profile without what the job gave it, and the fields that this is about.
func (g Grants) undo(have profile.Profile, row *Row) (profile.Profile, []string) {
	if len(g.FromCells)+len(g.FromOverride) == 0 {
		return have, nil
	}
	// The end of a cell gives nothing, even if they once had more.
	fromCells := without(g.FromCells, g.cellsNotReadToday(row)...)
	have = have.With(fromCells, downgradesOnly(have, g.Before))

	fromOverride := without(g.FromOverride, nameAndRole...)
	have = have.With(fromOverride, g.Before)
	return have, including(fromCells, fromOverride...)
}

// cellsNotReadToday returns the privileges whose column is gone, or whose cell is in doubt. They stay as they are.
func (g Grants) cellsNotReadToday(row *Row) []string {
	switch {
	case row.List != g.List && row.isHeld():
		return g.FromCells // Their row on that list may only be unreadable.
	case row.List != g.List:
		return nil // Their row on that list has ended, and its cells with it.
	}
	unseen := without(without(g.FromCells, row.Given...), row.Cleared...)
	levelIsSeen := slices.Contains(g.FromCells, levelField) && !slices.Contains(unseen, levelField)
	if levelIsSeen {
		return without(unseen, dashboardField) // It may have come with the level.
	}
	return unseen
}

// withBaseline completes today's grants from an account's last ones.
// own is the account's profile with those undone, and want is its target.
func (g Grants) withBaseline(account *Account, row *Row, own, want profile.Profile) Grants {
	last := account.Grants
	unseen := last.cellsNotReadToday(row)
	g.FromCells = including(g.FromCells, unseen...)
	g.HasBaseline = true
	if len(g.FromCells) > 0 {
		g.List = row.List
	}
	for _, fields := range [][]string{g.FromCells, g.FromRules, g.FromOverride} {
		slices.Sort(fields)
	}

	fields := g.toUndo()
	if len(fields) > 0 {
		before := account.profileBefore(want).With(last.toUndo(), own).With(unseen, last.Before)
		g.Before = profile.Profile{}.With(fields, before)
	}
	return g
}

// profileBefore returns what an account had before a cell or an override first gave it a field.
func (a *Account) profileBefore(want profile.Profile) profile.Profile {
	before := a.Profile.With(a.Grants.FromRules, plainInvitation)
	// Where they have the value already, it counts as the job's, unless the job has seen them with it before.
	alreadyThere := without(profile.FieldNames, a.Profile.Differences(want)...)
	switch {
	case !a.Grants.HasBaseline:
		return before.With(alreadyThere, plainInvitation)
	case a.BeforeEdit != nil:
		return before.With(without(alreadyThere, a.Grants.FromRules...), *a.BeforeEdit)
	default:
		return before
	}
}

// untilWritten returns what to remember until a write is known to have replaced some grants by the next. It may or may not take effect.
func (g Grants) untilWritten(next Grants) Grants {
	both := next
	both.FromCells = union(g.FromCells, next.FromCells)
	both.FromRules = union(g.FromRules, next.FromRules)
	both.FromOverride = union(g.FromOverride, next.FromOverride)
	both.Before = next.Before.With(without(g.toUndo(), next.toUndo()...), g.Before)
	both.HasBaseline = g.HasBaseline
	if len(g.FromCells) > 0 {
		both.List = g.List
	}
	return both
}
