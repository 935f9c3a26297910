package staff

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// EnvApprove is the environment variable that has the codes of approved changes.
const EnvApprove = "AVARA_APPROVE"

// Settings is what the provider block and the environment say, for both products.
type Settings struct {
	Limits    Limits
	Dismissed map[string]string // the reason, by email address
}

// Limits is what the user has set in place of the default limits. Its JSON is part of the state format.
type Limits struct {
	Removals    *int32   `json:"removals,omitempty"`
	Additions   *int32   `json:"additions,omitempty"`
	IsForOneRun bool     `json:"for_one_run,omitempty"` // Additions comes from the environment
	Approved    []string `json:"approved,omitempty"`    // the codes in EnvApprove
}

// Config is the arguments of one avara_staff.
type Config struct {
	Lists  []List         // the main list, and then the others by name
	Zone   *time.Location // nil if none is set
	Policy reconcile.Policy

	PeopleColumns    []string
	InviteDaysBefore int
}

// List is one staff list, and how to read it.
type List struct {
	Path    string
	MaxAge  time.Duration // 0 for no limit
	Options roster.Options
}

func (l List) name() string {
	return l.Options.ExtraList
}

// day returns the date in the clinic's calendar, as 2026-09-30.
func (c Config) day(at time.Time) string {
	return at.In(cmp.Or(c.Zone, roster.DefaultZone)).Format(time.DateOnly)
}

func (c Config) list(name string) (List, bool) {
	i := slices.IndexFunc(c.Lists, func(l List) bool { return l.name() == name })
	if i < 0 {
		return List{}, false
	}
	return c.Lists[i], true
}

// has reports whether the configuration has a list with the same arguments. A path may have each day's date in it, so it does not count.
func (c Config) has(list List) bool {
	own, found := c.list(list.name())
	own.Path = list.Path
	own.Options.TimeZone = list.Options.TimeZone // That is the resource's.
	return found && reflect.DeepEqual(own, list)
}

// withPathsOf returns the configuration with the files that another has for the same lists.
func (c Config) withPathsOf(other Config) Config {
	c.Lists = slices.Clone(c.Lists)
	for i, list := range c.Lists {
		same, found := other.list(list.name())
		if found {
			c.Lists[i].Path = same.Path
		}
	}
	return c
}
