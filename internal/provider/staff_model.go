package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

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

func textList(texts []string) types.List {
	elements := make([]attr.Value, len(texts))
	for i, text := range texts {
		elements[i] = types.StringValue(text)
	}
	return types.ListValueMust(types.StringType, elements)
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
