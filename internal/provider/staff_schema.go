package provider

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"
	_ "time/tzdata" // Windows and small containers have no time zones of their own.

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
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

func (*staffResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	set := func(description string, check stringCheck) schema.Attribute {
		return schema.SetAttribute{
			MarkdownDescription: description, Optional: true, ElementType: types.StringType,
			Validators: []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(elementCheck{check})},
		}
	}
	entries := func(description string, attributes map[string]schema.Attribute) schema.Attribute {
		entry := schema.NestedAttributeObject{Attributes: attributes}
		entry.CustomType = entry.Type() // Otherwise the framework builds the type again for every field of every entry.
		return schema.MapNestedAttribute{
			MarkdownDescription: description, Optional: true, NestedObject: entry,
			Validators: []validator.Map{mapvalidator.NoNullValues(), mapvalidator.KeysAre(stringvalidator.LengthAtLeast(1))},
		}
	}
	sentences := func(description string) schema.Attribute {
		return schema.ListAttribute{MarkdownDescription: description, Computed: true, ElementType: types.StringType}
	}
	// Terraform would otherwise print the old text whole in each plan.
	sensitive := func(description string) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Computed: true, Sensitive: true}
	}

	attributes := map[string]schema.Attribute{
		"product": schema.StringAttribute{
			MarkdownDescription: productDescription + " Use one resource for each product. A change replaces the resource.",
			Optional:            true,
			Computed:            true,
			Default:             stringdefault.StaticString(string(profile.Viewer)),
			Validators:          productValidators,
			PlanModifiers:       []planmodifier.String{stringplanmodifier.RequiresReplace()},
		},
		"time_zone": optionalText("Whose calendar start and end dates follow, such as `America/Los_Angeles`. Without it they follow UTC-12, so that nothing ends early.",
			stringCheck(checkTimeZone)),
		"extra_lists": entries("More files, by name, such as one of locums. Each inherits none of the arguments that it can take, and the others cover every list.",
			listAttributes(func(string) string { return "" })),
		"overrides": entries("What the clinic knows and no export says, by the email address of the person's row or account.", overrideAttributes()),

		"admins":         set("The email addresses of the admins. Everyone else on a list is a member.", profile.CheckEmail),
		"study_managers": set("The clinic roles that may manage studies. No other role may.", checkRole),
		"report_writers": set("The clinic roles that may create reports, given an NPI in their row or in Avara. No other role may. AutoScribe only.", checkRole),
		"exempt":         set("Email addresses whose account the job never touches, such as a vendor's.", profile.CheckEmail),
		"adopt": set("Email addresses whose account is the listed person's, although Avara has another name. "+
			"An entry is needed for one apply, and works once.", profile.CheckEmail),

		"changes": sentences("All that this apply will do, one sentence each. The next refresh empties it, so output `report` instead."),
		"counts": schema.ObjectAttribute{
			MarkdownDescription: "How many people `changes` is for, for policy checks on a plan.", Computed: true, AttributeTypes: countTypes,
		},
		"attention": sentences("What only a person can settle: who, what is wrong, and what to do. It fails neither plan nor apply, and each plan warns with it."),
		"report": sensitive("Plain text for an email or a job summary: what failed, `attention`, the job's last changes, and the exceptions. " +
			"After a failed apply, an output of it is out of date."),
		"log_csv": sensitive(fmt.Sprintf("The newest %d changes that the job made in Avara, oldest first, "+
			"with the columns `time`, `employee_id`, `name`, `email`, `action` and `detail`.", staff.MaxRecords)),
		"access_csv": sensitive(fmt.Sprintf("Who had access, and when: every open period and the newest %d others, "+
			"with the columns `employee_id`, `name`, `email`, `level`, `from`, `to`, `reason` and `end_date`.", staff.MaxRecords)),
	}
	maps.Copy(attributes, listAttributes(func(description string) string { return description }))
	resp.Schema = schema.Schema{
		MarkdownDescription: "Keeps one product in step with HR's export: it invites, edits, deactivates and reactivates people, " +
			"and says what only a person can settle.",
		Attributes: attributes,
	}
}

// listAttributes are those that the resource has for its main list, and each extra list for itself. The docs describe them once.
func listAttributes(describe func(string) string) map[string]schema.Attribute {
	mapping := func(description string) schema.Attribute {
		return schema.MapAttribute{MarkdownDescription: describe(description), Optional: true, ElementType: types.StringType}
	}
	filter := func(description string) schema.Attribute {
		return schema.MapAttribute{
			MarkdownDescription: describe(description), Optional: true, ElementType: types.ListType{ElemType: types.StringType},
			Validators: []validator.Map{mapvalidator.NoNullValues(), mapvalidator.ValueListsAre(listvalidator.NoNullValues())},
		}
	}
	return map[string]schema.Attribute{
		"file": schema.StringAttribute{
			MarkdownDescription: describe(fmt.Sprintf("The path of the export: CSV or .xlsx. All lists together may have %d rows. "+
				"Columns that the job does not use reach neither plan nor state.", roster.MaxEntries)),
			Required:   true,
			Validators: []validator.String{stringvalidator.LengthAtLeast(1)},
		},
		"max_age": optionalText(describe("The plan fails if the file was last modified longer ago than this, such as `72h`."), stringCheck(checkTimeout)),
		"columns": mapping("The heading of each field, such as `{ employee_id = \"File Number\" }`. Usual headings need no entry, " +
			"except for `employee_id`, `status` and `preferred_name`. `null` ignores a field's column."),
		"statuses":     mapping("What each value of the status column means: `active`, `suspended` or `left`."),
		"only":         filter("Headings and their values. A row is left out unless it matches every heading."),
		"except":       filter("Headings and their values. A row that matches any of them is left out."),
		"roles":        mapping("The clinic role for each job title that is not one of Avara's roles."),
		"default_role": optionalText(describe("The clinic role for any other job title.")),
		"date_order":   optionalText(describe("`mdy` or `dmy`, if the file's dates can be read either way.")),
		"sheet":        optionalText(describe("The sheet to read, if a workbook has several lists.")),
	}
}

func overrideAttributes() map[string]schema.Attribute {
	flag := func(description string) schema.Attribute {
		return schema.BoolAttribute{MarkdownDescription: description, Optional: true}
	}
	const replaces = "Replaces the cell, and the rule for their role."
	return map[string]schema.Attribute{
		"blocked": flag("They have no access, whatever any list says."),
		"include": flag("`only` and `except` do not leave them out. Their status and dates still count."),
		"account": optionalText("The email address of their account in Avara, whatever name it has. It counts as the row's."),
		"reason":  optionalText("Goes into the change's sentence and the records."),

		"first_name":           optionalText("Replaces the cell."),
		"last_name":            optionalText("Replaces the cell."),
		"clinic_role":          optionalText("Replaces the cell."),
		"npi_number":           optionalText("Replaces the cell. Viewer ignores it."),
		"can_manage_studies":   flag(replaces),
		"can_create_reports":   flag(replaces + " Viewer ignores it."),
		"has_dashboard_access": flag("Replaces the cell. An admin always has it."),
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
	if _, err := time.LoadLocation(name); err != nil || name == "" || name == "Local" {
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
