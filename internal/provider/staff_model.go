package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

type staffModel struct {
	File        types.String `tfsdk:"file"`
	MaxAge      types.String `tfsdk:"max_age"`
	Columns     types.Map    `tfsdk:"columns"`
	Statuses    types.Map    `tfsdk:"statuses"`
	Only        types.Map    `tfsdk:"only"`
	Except      types.Map    `tfsdk:"except"`
	Roles       types.Map    `tfsdk:"roles"`
	DefaultRole types.String `tfsdk:"default_role"`
	DateOrder   types.String `tfsdk:"date_order"`
	Sheet       types.String `tfsdk:"sheet"`

	Product          types.String  `tfsdk:"product"`
	TimeZone         types.String  `tfsdk:"time_zone"`
	InviteDaysBefore types.Int32   `tfsdk:"invite_days_before"`
	PeopleColumns    types.List    `tfsdk:"people_columns"`
	ExtraLists       types.Dynamic `tfsdk:"extra_lists"`
	Overrides        types.Dynamic `tfsdk:"overrides"`

	Admins        types.Set `tfsdk:"admins"`
	StudyManagers types.Set `tfsdk:"study_managers"`
	ReportWriters types.Set `tfsdk:"report_writers"`
	Exempt        types.Set `tfsdk:"exempt"`
	Adopt         types.Set `tfsdk:"adopt"`

	Changes   types.List   `tfsdk:"changes"`
	Counts    types.Object `tfsdk:"counts"`
	Stopped   types.Bool   `tfsdk:"stopped"`
	Attention types.List   `tfsdk:"attention"`
	Report    types.String `tfsdk:"report"`
	PeopleCSV types.String `tfsdk:"people_csv"`
	LogCSV    types.String `tfsdk:"log_csv"`
	AccessCSV types.String `tfsdk:"access_csv"`
}

// config returns the arguments, and what is wrong with them. Only ValidateConfig needs that.
func (m staffModel) config() (staff.Config, diag.Diagnostics) {
	var diags diag.Diagnostics
	role := func(name string) string { return profile.Profile{ClinicRole: name}.Canonical().ClinicRole }
	config := staff.Config{
		Lists:            append([]staff.List{m.mainList(&diags)}, m.extraLists(&diags)...),
		PeopleColumns:    textsOf[string](m.PeopleColumns.Elements()),
		InviteDaysBefore: int(m.InviteDaysBefore.ValueInt32()),
		Policy: reconcile.Policy{
			Product:       productOf(m.Product),
			Admins:        setOf(m.Admins, profile.Email),
			Exempt:        setOf(m.Exempt, profile.Email),
			Adopt:         setOf(m.Adopt, profile.Email),
			StudyManagers: setOf(m.StudyManagers, role),
			ReportWriters: setOf(m.ReportWriters, role),
		},
	}
	if isSet(m.TimeZone) {
		config.Zone, _ = time.LoadLocation(m.TimeZone.ValueString()) // The schema has checked it.
	}
	m.addOverrides(&config.Policy, &diags)
	return config, diags
}

func (m staffModel) mainList(diags *diag.Diagnostics) staff.List {
	arguments := entry{fields: map[string]attr.Value{
		"file": m.File, "max_age": m.MaxAge, "columns": m.Columns, "statuses": m.Statuses, "only": m.Only, "except": m.Except,
		"roles": m.Roles, "default_role": m.DefaultRole, "date_order": m.DateOrder, "sheet": m.Sheet,
	}}
	list := arguments.list(m.TimeZone.ValueString())
	arguments.check(list.Options.Check(roster.Mode{ForStaff: true}))
	for _, problem := range arguments.problems {
		diags.AddError("Invalid argument", problem)
	}
	return list
}

func (m staffModel) extraLists(diags *diag.Diagnostics) (lists []staff.List) {
	at := path.Root("extra_lists")
	entries, err := entriesOf(m.ExtraLists)
	if err != nil {
		diags.AddAttributeError(at, "Invalid extra_lists", words.Punctuate("extra_lists "+err.Error()))
	}
	for _, e := range entries {
		list := e.list(m.TimeZone.ValueString())
		e.check(list.Options.Check(roster.Mode{ForStaff: true}))
		if e.key == "" {
			e.problems = append(e.problems, "The list needs a name.")
		}
		if len(e.problems) > 0 {
			diags.AddAttributeError(at, "Invalid extra_lists", e.describeProblems())
		}
		lists = append(lists, list)
	}
	return lists
}

func (m staffModel) addOverrides(policy *reconcile.Policy, diags *diag.Diagnostics) {
	var problems []string
	entries, err := entriesOf(m.Overrides)
	if err != nil {
		problems = append(problems, words.Punctuate(fmt.Sprint("overrides ", err)))
	}
	for _, e := range entries {
		policy.Overrides = append(policy.Overrides, e.override())
		if len(e.problems) > 0 {
			problems = append(problems, e.describeProblems())
		}
	}
	for _, conflict := range policy.Conflicts() {
		problems = append(problems, words.Punctuate(conflict.Error()))
	}
	// Terraform logs the path, so it has no key. It then prints the whole argument with each error, so there is only one.
	if len(problems) > 0 {
		diags.AddAttributeError(path.Root("overrides"), "Invalid overrides", staff.Bullets(problems))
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

var countTypes = map[string]attr.Type{
	"removals": types.Int64Type, "additions": types.Int64Type, "returns": types.Int64Type, "edits": types.Int64Type, "new_admins": types.Int64Type,
}

func countsValue(c reconcile.Counts) types.Object {
	number := func(n int) attr.Value { return types.Int64Value(int64(n)) }
	return types.ObjectValueMust(countTypes, map[string]attr.Value{
		"removals": number(c.Removals), "additions": number(c.Additions), "returns": number(c.Returns),
		"edits": number(c.Edits), "new_admins": number(c.NewAdmins),
	})
}

// staffMemoryKey is the key of the job's memory in private state.
const staffMemoryKey = "memory"

// state returns what the last run has left in the attributes and in private state.
func (m staffModel) state(ctx context.Context, private privateState, diags *diag.Diagnostics) staff.State {
	data, getDiags := private.GetKey(ctx, staffMemoryKey)
	diags.Append(getDiags...)
	memory, err := staff.DecodeMemory(data)
	if err != nil {
		diags.Append(memoryError(err))
	}
	config, _ := m.config()
	return staff.State{
		Config:    config,
		Memory:    memory,
		Report:    m.Report.ValueString(),
		LogCSV:    m.LogCSV.ValueString(),
		PeopleCSV: m.PeopleCSV.ValueString(),
	}
}

// setState is the reverse of state.
func (m *staffModel) setState(ctx context.Context, state staff.State, private privateState, diags *diag.Diagnostics) {
	m.Report = types.StringValue(state.Report)
	m.LogCSV = types.StringValue(state.LogCSV)
	m.PeopleCSV = types.StringValue(state.PeopleCSV)
	m.AccessCSV = types.StringValue(state.Memory.AccessCSV())

	data, err := state.Memory.Encode()
	if err != nil {
		diags.AddError("Cannot save the job's memory", sentence(err))
		return
	}
	diags.Append(private.SetKey(ctx, staffMemoryKey, data)...)
}
