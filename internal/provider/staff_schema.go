package provider

import (
	"context"
	"errors"
	"fmt"
	"time"
	_ "time/tzdata" // Windows and small containers have no time zones of their own.

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

func (*staffResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	text := func(description string, validators ...validator.String) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
	}
	mapping := func(description string) schema.Attribute {
		return schema.MapAttribute{MarkdownDescription: description, Optional: true, ElementType: types.StringType}
	}
	filter := func(description string) schema.Attribute {
		return schema.MapAttribute{
			MarkdownDescription: description, Optional: true, ElementType: types.ListType{ElemType: types.StringType},
			Validators: []validator.Map{mapvalidator.NoNullValues(), mapvalidator.ValueListsAre(listvalidator.NoNullValues())},
		}
	}
	set := func(description string, check stringCheck) schema.Attribute {
		return schema.SetAttribute{
			MarkdownDescription: description, Optional: true, ElementType: types.StringType,
			Validators: []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(elementCheck{check})},
		}
	}
	sentences := func(description string) schema.Attribute {
		return schema.ListAttribute{MarkdownDescription: description, Computed: true, ElementType: types.StringType}
	}
	// Terraform would otherwise print the old text whole in each plan.
	sensitive := func(description string) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Computed: true, Sensitive: true}
	}

	resp.Schema = schema.Schema{
		MarkdownDescription: "Keeps one product in step with HR's export: it invites, edits, deactivates and reactivates people, and says what only a person can settle.",
		Attributes: map[string]schema.Attribute{
			"file": schema.StringAttribute{
				MarkdownDescription: fmt.Sprintf("The path of the export: CSV or .xlsx, of at most %d rows. Columns that the job does not use reach neither plan nor state.", roster.MaxEntries),
				Required:            true,
				Validators:          []validator.String{stringvalidator.LengthAtLeast(1)},
			},
			"product": schema.StringAttribute{
				MarkdownDescription: productDescription + " Use one resource for each product. A change replaces the resource.",
				Optional:            true,
				Computed:            true,
				Default:             stringdefault.StaticString(string(profile.Viewer)),
				Validators:          productValidators,
				PlanModifiers:       []planmodifier.String{stringplanmodifier.RequiresReplace()},
			},

			"columns":      mapping("The heading of each field, such as `{ employee_id = \"File Number\" }`. Usual headings need no entry, except for `employee_id` and `status`. `null` ignores a field's column."),
			"statuses":     mapping("What each value of the status column means: `active`, `suspended` or `left`."),
			"only":         filter("Headings and their values. A row is left out unless it matches every heading."),
			"except":       filter("Headings and their values. A row that matches any of them is left out."),
			"roles":        mapping("The clinic role for each job title that is not one of Avara's roles."),
			"default_role": text("The clinic role for any other job title."),
			"date_order":   text("`mdy` or `dmy`, if the file's dates can be read either way."),
			"sheet":        text("The sheet to read, if a workbook has several lists."),
			"time_zone":    text("Whose calendar start and end dates follow, such as `America/Los_Angeles`. A date column needs it.", stringCheck(checkTimeZone)),
			"max_age":      text("The plan fails if the file was last modified longer ago than this, such as `72h`.", stringCheck(checkTimeout)),

			"admins":         set("The email addresses of the admins. Everyone else on the list is a member.", profile.CheckEmail),
			"study_managers": set("The clinic roles that may manage studies. No other role may.", checkRole),
			"report_writers": set("The clinic roles that may create reports. No other role may. AutoScribe only. A row with such a role and no NPI is held.", checkRole),
			"exempt":         set("Email addresses that the job never touches or reports, such as a vendor's, or that of a locum with an `avara_invitation`.", profile.CheckEmail),
			"adopt":          set("Email addresses whose account is the listed person's, although Avara has another name. An entry is needed for one apply, and works once.", profile.CheckEmail),

			"changes":   sentences("All that this apply will do, one sentence each. The next refresh empties it, so output `report` instead."),
			"attention": sentences("What only a person can settle: who, what is wrong, and what to do. It fails neither plan nor apply, and each plan warns with it."),
			"report":    sensitive("Plain text for an email or a job summary: what failed, `attention`, and when the job last changed something, and what. After a failed apply, an output of it is out of date."),
			"log_csv": sensitive(fmt.Sprintf("The newest %d changes that the job made in Avara, oldest first, with the columns `time`, `employee_id`, `name`, `email`, `action` and `detail`. "+
				"No cell runs as a formula.", staff.MaxLogLines)),
		},
	}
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

type staffModel struct {
	File    types.String `tfsdk:"file"`
	Product types.String `tfsdk:"product"`

	Columns     types.Map    `tfsdk:"columns"`
	Statuses    types.Map    `tfsdk:"statuses"`
	Only        types.Map    `tfsdk:"only"`
	Except      types.Map    `tfsdk:"except"`
	Roles       types.Map    `tfsdk:"roles"`
	DefaultRole types.String `tfsdk:"default_role"`
	DateOrder   types.String `tfsdk:"date_order"`
	Sheet       types.String `tfsdk:"sheet"`
	TimeZone    types.String `tfsdk:"time_zone"`
	MaxAge      types.String `tfsdk:"max_age"`

	Admins        types.Set `tfsdk:"admins"`
	StudyManagers types.Set `tfsdk:"study_managers"`
	ReportWriters types.Set `tfsdk:"report_writers"`
	Exempt        types.Set `tfsdk:"exempt"`
	Adopt         types.Set `tfsdk:"adopt"`

	Changes   types.List   `tfsdk:"changes"`
	Attention types.List   `tfsdk:"attention"`
	Report    types.String `tfsdk:"report"`
	LogCSV    types.String `tfsdk:"log_csv"`
}

func (m staffModel) zone() *time.Location {
	zone, err := time.LoadLocation(m.TimeZone.ValueString())
	if err != nil {
		return time.UTC // The validator reports it.
	}
	return zone
}

func (m staffModel) maxAge() time.Duration {
	age, _ := time.ParseDuration(m.MaxAge.ValueString()) // validated, or unset
	return age
}

func (m staffModel) rosterOptions(now time.Time) roster.Options {
	options := roster.Options{
		Columns: mapOf(m.Columns, optionText), Statuses: mapOf(m.Statuses, optionText), Roles: mapOf(m.Roles, optionText),
		Only: mapOf(m.Only, optionList), Except: mapOf(m.Except, optionList),
		DefaultRole: m.DefaultRole.ValueString(), DateOrder: m.DateOrder.ValueString(), Sheet: m.Sheet.ValueString(), TimeZone: m.TimeZone.ValueString(),
	}
	if options.TimeZone != "" {
		options.Today = now.In(m.zone()).Format(time.DateOnly)
	}
	return options
}

func mapOf[V any](value types.Map, convert func(attr.Value) (V, error)) map[string]V {
	if len(value.Elements()) == 0 {
		return nil
	}
	entries, _ := optionEntries(value, convert) // The schema has checked the types.
	return entries
}

func (m staffModel) policy() reconcile.Policy {
	role := func(name string) string { return profile.Profile{ClinicRole: name}.Canonical().ClinicRole }
	return reconcile.Policy{
		Product: productOf(m.Product),
		Admins:  setOf(m.Admins, profile.Email), Exempt: setOf(m.Exempt, profile.Email), Adopt: setOf(m.Adopt, profile.Email),
		StudyManagers: setOf(m.StudyManagers, role), ReportWriters: setOf(m.ReportWriters, role),
	}
}

// setOf keeps null apart from empty: no admins is not the same as not managing them.
func setOf(value types.Set, canonical func(string) string) reconcile.Set {
	if value.IsNull() {
		return nil
	}
	set := reconcile.Set{}
	for _, text := range textsOf[string](value.Elements()) {
		set[canonical(text)] = true
	}
	return set
}

// staffMemoryKey is the key of the job's memory in private state.
const staffMemoryKey = "memory"

func loadMemory(ctx context.Context, private privateState, diags *diag.Diagnostics) staff.Memory {
	data, getDiags := private.GetKey(ctx, staffMemoryKey)
	diags.Append(getDiags...)
	memory, err := staff.DecodeMemory(data)
	if err != nil {
		diags.Append(memoryError(err))
	}
	return memory
}

func saveMemory(ctx context.Context, private privateState, memory staff.Memory, diags *diag.Diagnostics) {
	data, err := memory.Encode()
	if err != nil {
		diags.AddError("Cannot save the job's memory", sentence(err))
		return
	}
	diags.Append(private.SetKey(ctx, staffMemoryKey, data)...)
}
