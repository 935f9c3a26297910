package provider

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no time zones of their own.

	"github.com/hashicorp/terraform-plugin-framework-validators/int32validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

const mostDaysBefore = 365

func (*staffResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	attributes := staffArguments()
	maps.Copy(attributes, mainListArguments())
	maps.Copy(attributes, staffResults())
	resp.Schema = schema.Schema{
		MarkdownDescription: "Keeps one product in step with HR's export: it invites, edits, deactivates and reactivates people, " +
			"and says what only a person can settle.",
		Attributes: attributes,
	}
}

func staffArguments() map[string]schema.Attribute {
	set := func(description string, check stringCheck) schema.Attribute {
		return schema.SetAttribute{
			MarkdownDescription: description, Optional: true, ElementType: types.StringType,
			Validators: []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(elementCheck{check})},
		}
	}
	// Terraform would drop a misspelled field of a nested attribute without a word. So staff_entries.go reads these.
	entries := func(description string) schema.Attribute {
		return schema.DynamicAttribute{MarkdownDescription: description, Optional: true}
	}
	return map[string]schema.Attribute{
		"product": schema.StringAttribute{
			MarkdownDescription: productDescription + " Use one resource for each product. A change replaces the resource.",
			Optional:            true,
			Computed:            true,
			Default:             stringdefault.StaticString(string(profile.Viewer)),
			Validators:          productValidators,
			PlanModifiers:       []planmodifier.String{stringplanmodifier.RequiresReplace()},
		},
		"time_zone": optionalText("Whose calendar start and end dates follow, such as `America/Los_Angeles`. "+
			"Without it they follow UTC-12, so that nothing ends early.", stringCheck(checkTimeZone)),
		"invite_days_before": schema.Int32Attribute{
			MarkdownDescription: "How many days before their start date a hire is invited, and can sign in. Defaults to `0`.",
			Optional:            true,
			Validators:          []validator.Int32{int32validator.Between(0, mostDaysBefore)},
		},
		"people_columns": schema.ListAttribute{
			MarkdownDescription: "Headings in the lists, such as `Manager`, whose columns to add to `people_csv` for those who have access.",
			Optional:            true,
			ElementType:         types.StringType,
			Validators: []validator.List{
				listvalidator.NoNullValues(), listvalidator.UniqueValues(), listvalidator.ValueStringsAre(stringCheck(checkPeopleColumn)),
			},
		},
		"extra_lists": entries("More files, by name, such as one of locums. See [Several lists](#several-lists)."),
		"overrides":   entries("What the clinic knows and no export says, by email address. See [Overrides](#overrides)."),

		"admins":         set("The email addresses of the admins. Everyone else on a list is a member.", profile.CheckEmail),
		"study_managers": set("The clinic roles that may manage studies. No other role may.", checkRole),
		"report_writers": set("The clinic roles that may create reports, given an NPI in their row or in Avara. No other role may. AutoScribe only.", checkRole),
		"exempt":         set("Email addresses whose account the job never touches, such as a vendor's. It is for accounts that have no row.", profile.CheckEmail),
		"adopt": set("Email addresses whose account is the listed person's, although Avara has another name. "+
			"An entry is needed for one apply, and works once.", profile.CheckEmail),
	}
}

// mainListArguments are also the fields of each entry in extra_lists.
func mainListArguments() map[string]schema.Attribute {
	mapping := func(description string) schema.Attribute {
		return schema.MapAttribute{MarkdownDescription: description, Optional: true, ElementType: types.StringType}
	}
	filter := func(description string) schema.Attribute {
		return schema.MapAttribute{MarkdownDescription: description, Optional: true, ElementType: types.ListType{ElemType: types.StringType}}
	}
	return map[string]schema.Attribute{
		"file": schema.StringAttribute{
			MarkdownDescription: fmt.Sprintf("The path of the export: CSV or .xlsx. All lists together may have %d rows. "+
				"Columns that the job does not use reach neither plan nor state.", roster.MaxEntries),
			Required: true,
		},
		"max_age": optionalText("The run is stopped if the file was last modified longer ago than this, such as `72h`."),
		"columns": mapping("The heading of each field, such as `{ employee_id = \"File Number\" }`. Usual headings need no entry, " +
			"except for `employee_id`, `status` and `preferred_name`. `null` ignores a field's column."),
		"statuses":     mapping("What each value of the status column means: `active`, `suspended` or `left`."),
		"only":         filter("Headings and their values. A row is left out unless it matches every heading."),
		"except":       filter("Headings and their values. A row that matches any of them is left out."),
		"roles":        mapping("The clinic role for each job title that is not one of Avara's roles."),
		"default_role": optionalText("The clinic role for any other job title."),
		"date_order":   optionalText("`mdy` or `dmy`, if the file's dates can be read either way."),
		"sheet":        optionalText("The sheet to read, if a workbook has several lists."),
	}
}

func staffResults() map[string]schema.Attribute {
	sentences := func(description string) schema.Attribute {
		return schema.ListAttribute{MarkdownDescription: description, Computed: true, ElementType: types.StringType}
	}
	// Terraform would otherwise print the old text whole in each plan.
	sensitive := func(description string) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Computed: true, Sensitive: true}
	}
	return map[string]schema.Attribute{
		"changes": sentences("All that this apply will do, one sentence each. The next refresh empties it, so output `report` instead."),
		"counts": schema.ObjectAttribute{
			MarkdownDescription: "How many people `changes` is for, for policy checks on a plan. " +
				"`edits` leaves out those of phone numbers, middle names, suffixes and a first NPI.",
			Computed:       true,
			AttributeTypes: countTypes,
		},
		"stopped": schema.BoolAttribute{
			MarkdownDescription: "Whether the run is [stopped](#a-stopped-run). Its apply then only ends access, and fails.",
			Computed:            true,
		},
		"attention": sentences("What only a person can settle: who, what is wrong, and what to do. It fails neither plan nor apply, and each plan warns with it."),
		"report": sensitive("Plain text for an email or a job summary: what failed, `attention`, the job's last changes, and the exceptions. " +
			"After a failed apply, an output of it is out of date."),
		"people_csv": sensitive("Why each person has access, or none. See [Records](#records)."),
		"log_csv": sensitive(fmt.Sprintf("The newest %d changes that the job made in Avara, oldest first, "+
			"with the columns `time`, `employee_id`, `name`, `email`, `action` and `detail`.", staff.MaxRecords)),
		"access_csv": sensitive(fmt.Sprintf("Who had access, and when: every open period and the newest %d others, "+
			"with the columns `employee_id`, `name`, `email`, `level`, `from`, `to`, `reason` and `end_date`.", staff.MaxRecords)),
	}
}

func optionalText(description string, validators ...validator.String) schema.Attribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
}

// elementCheck names the argument and not the element, as a summary must hold no personal data.
type elementCheck struct{ stringCheck }

func (c elementCheck) ValidateString(ctx context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	req.Path = req.Path.ParentPath()
	c.stringCheck.ValidateString(ctx, req, resp)
}

func checkTimeZone(name string) error {
	_, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return fmt.Errorf(`%q is not a time zone; use a name such as "America/Los_Angeles" or "UTC"`, name)
	}
	return nil
}

func checkRole(role string) error {
	if !profile.IsListedRole(role) {
		return errors.New(profile.UnlistedRoleMessage(role))
	}
	return nil
}

func checkPeopleColumn(heading string) error {
	switch {
	case strings.TrimSpace(heading) == "":
		return errors.New("a heading is blank")
	case slices.Contains(staff.PeopleHeadings, heading):
		return fmt.Errorf("people_csv has its own column %q; to add the list's, write its heading with a capital", heading)
	default:
		return nil
	}
}
