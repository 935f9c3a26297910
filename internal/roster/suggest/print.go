package suggest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// printer writes options as HCL. Every line is indented, because Terraform wraps only the lines of an error that are not.
type printer struct {
	comments map[place][]string
	lines    []string
}

func (p *printer) comment(indent string, at place) {
	for _, text := range p.comments[at] {
		p.lines = append(p.lines, indent+"# "+text)
	}
}

// value prints a blank only below a comment that says how to fill it in.
func (p *printer) value(option, value string) {
	at := place{option, ""}
	if value != `""` || p.comments[at] != nil {
		p.comment("  ", at)
		p.lines = append(p.lines, "  "+option+" = "+value)
	}
}

func (p *printer) object(option string, keys []string, entry func(key string) string) {
	if len(keys) == 0 {
		return
	}
	p.lines = append(p.lines, "  "+option+" = {")
	for _, key := range keys {
		p.comment("    ", place{option, key})
		p.lines = append(p.lines, "    "+entry(key))
	}
	p.lines = append(p.lines, "  }")
}

func (p *printer) texts(option string, entries map[string]string) {
	p.object(option, sortedKeys(entries), func(key string) string { return roster.Quote(key) + " = " + roster.Quote(entries[key]) })
}

func (p *printer) lists(option string, entries map[string][]string) {
	p.object(option, sortedKeys(entries), func(key string) string { return roster.Quote(key) + " = " + roster.QuoteList(entries[key]) })
}

// instructions prints the options, and says where they go.
func (d *draft) instructions() string {
	o := d.Options
	p := &printer{comments: d.comments}
	p.comment("  ", place{})
	p.value("sheet", roster.Quote(o.Sheet))
	fields := copied(o.Columns)
	for field, heading := range d.offers {
		fields[field] = heading
		d.note("columns", field, cautions[field])
	}
	p.object("columns", sortedKeys(fields), d.columnEntry)
	p.texts("statuses", o.Statuses)
	p.lists("only", o.Only)
	p.lists("except", o.Except)
	p.texts("roles", o.Roles)
	p.value("default_role", roster.Quote(o.DefaultRole))
	p.value("date_order", roster.Quote(o.DateOrder))

	text := d.caller.finish(d, p)
	if d.lacksRoles() {
		text += "\n\n" + roster.ListOfRoles()
	}
	return text
}

func (d *draft) columnEntry(field string) string {
	heading, isNamed := d.Options.Columns[field]
	switch {
	case !isNamed:
		return "# " + field + " = " + roster.Quote(d.offers[field])
	case heading == "" && !d.lacks(field):
		return field + " = null"
	default:
		return field + " = " + roster.Quote(heading)
	}
}

// lacksRoles reports whether the user has a role to fill in.
func (d *draft) lacksRoles() bool {
	lacksDefault := d.comments[place{"default_role", ""}] != nil
	return lacksDefault || slices.Contains(slices.Collect(maps.Values(d.Options.Roles)), "")
}

// caller is what differs between the advice for avara_staff and for the roster function.
type caller struct {
	finish      func(*draft, *printer) string // adds the caller's own options, and says where to paste
	offer       func(d *draft, given roster.Options)
	duringLeave string
	canSuspend  bool // whether "suspended" ends access with nothing more to set
	alwaysHolds bool // whether a row's problem holds that row without any option
}

var (
	resourceCaller = caller{
		finish: finishForResource, offer: offerToResource, canSuspend: true, alwaysHolds: true,
		duringLeave: `To end access during a leave, use "suspended".`,
	}
	functionCaller = caller{
		finish: finishForFunction, offer: offerToFunction,
		duringLeave: `To end access during a leave, use "suspended", and set active on the resource.`,
	}
)

func finishForResource(d *draft, p *printer) string {
	const (
		paste   = " needs these options. Check them, fill in any blanks, and paste them into %s, in place of any of the same name:\n\n%s"
		addZone = "\n\nSo that each day ends on time, give the avara_staff resource itself the clinic's time zone, " +
			`such as time_zone = "America/Los_Angeles". Without it, dates follow UTC-12.`
	)
	where := "the avara_staff resource"
	if list := d.Options.ExtraList; list != "" {
		where = "the entry " + roster.Quote(list) + " of extra_lists"
	}
	text := fmt.Sprintf(paste, where, strings.Join(p.lines, "\n"))
	if d.usesDates() && d.Options.TimeZone == "" {
		text += addZone
	}
	return text
}

func finishForFunction(d *draft, p *printer) string {
	// Printing a timestamp's value would freeze the date, and keep future leavers in.
	if strings.Contains(d.Options.Today, "T") {
		p.value("today", "plantimestamp()")
	} else {
		p.value("today", roster.Quote(d.Options.Today))
	}
	if d.Options.HoldProblems {
		p.value("hold_problems", "true")
	}
	return " needs options. Check these, fill in any blanks, and pass them as the second argument of roster:\n\n" +
		"  {\n  " + strings.Join(append(p.lines, "}"), "\n  ")
}
