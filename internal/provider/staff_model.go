package provider

import (
	"context"
	"iter"
	"maps"
	"slices"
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
	listModel
	Product    types.String              `tfsdk:"product"`
	TimeZone   types.String              `tfsdk:"time_zone"`
	ExtraLists map[string]*listModel     `tfsdk:"extra_lists"`
	Overrides  map[string]*overrideModel `tfsdk:"overrides"`

	Admins        types.Set `tfsdk:"admins"`
	StudyManagers types.Set `tfsdk:"study_managers"`
	ReportWriters types.Set `tfsdk:"report_writers"`
	Exempt        types.Set `tfsdk:"exempt"`
	Adopt         types.Set `tfsdk:"adopt"`

	Changes   types.List   `tfsdk:"changes"`
	Counts    types.Object `tfsdk:"counts"`
	Attention types.List   `tfsdk:"attention"`
	Report    types.String `tfsdk:"report"`
	LogCSV    types.String `tfsdk:"log_csv"`
	AccessCSV types.String `tfsdk:"access_csv"`
}

type listModel struct {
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
}

type overrideModel struct {
	Blocked types.Bool   `tfsdk:"blocked"`
	Include types.Bool   `tfsdk:"include"`
	Account types.String `tfsdk:"account"`
	Reason  types.String `tfsdk:"reason"`

	FirstName          types.String `tfsdk:"first_name"`
	LastName           types.String `tfsdk:"last_name"`
	ClinicRole         types.String `tfsdk:"clinic_role"`
	NPINumber          types.String `tfsdk:"npi_number"`
	CanManageStudies   types.Bool   `tfsdk:"can_manage_studies"`
	CanCreateReports   types.Bool   `tfsdk:"can_create_reports"`
	HasDashboardAccess types.Bool   `tfsdk:"has_dashboard_access"`
}

// config takes the arguments as valid, which ValidateConfig has checked.
func (m staffModel) config() staff.Config {
	role := func(name string) string { return profile.Profile{ClinicRole: name}.Canonical().ClinicRole }
	config := staff.Config{
		Lists: []staff.List{m.list("", m.TimeZone)},
		Zone:  time.UTC,
		Policy: reconcile.Policy{
			Product: productOf(m.Product),
			Admins:  setOf(m.Admins, profile.Email), Exempt: setOf(m.Exempt, profile.Email), Adopt: setOf(m.Adopt, profile.Email),
			StudyManagers: setOf(m.StudyManagers, role), ReportWriters: setOf(m.ReportWriters, role),
		},
	}
	if zone, err := time.LoadLocation(m.TimeZone.ValueString()); err == nil {
		config.Zone = zone
	}
	for name, list := range sortedEntries(m.ExtraLists) {
		config.Lists = append(config.Lists, list.list(name, m.TimeZone))
	}
	for key, override := range sortedEntries(m.Overrides) {
		config.Policy.Overrides = append(config.Policy.Overrides, override.override(key))
	}
	return config
}

// sortedEntries passes over a null entry, which the schema reports.
func sortedEntries[Model listModel | overrideModel](entries map[string]*Model) iter.Seq2[string, Model] {
	return func(yield func(string, Model) bool) {
		for _, key := range slices.Sorted(maps.Keys(entries)) {
			if entries[key] != nil && !yield(key, *entries[key]) {
				return
			}
		}
	}
}

func (m listModel) list(name string, timeZone types.String) staff.List {
	maxAge, _ := time.ParseDuration(m.MaxAge.ValueString()) // validated, or unset
	return staff.List{Path: m.File.ValueString(), MaxAge: maxAge, Options: roster.Options{
		ExtraList: name, TimeZone: timeZone.ValueString(),
		Columns: mapOf(m.Columns, optionText), Statuses: mapOf(m.Statuses, optionText), Roles: mapOf(m.Roles, optionText),
		Only: mapOf(m.Only, optionList), Except: mapOf(m.Except, optionList),
		DefaultRole: m.DefaultRole.ValueString(), DateOrder: m.DateOrder.ValueString(), Sheet: m.Sheet.ValueString(),
	}}
}

func mapOf[V any](value types.Map, convert func(attr.Value) (V, error)) map[string]V {
	if len(value.Elements()) == 0 {
		return nil
	}
	entries, _ := optionEntries(value, convert) // The schema has checked the types.
	return entries
}

func (m overrideModel) override(key string) reconcile.Override {
	o := reconcile.Override{
		Key: profile.Email(key), Account: profile.Email(m.Account.ValueString()), Reason: profile.Text(m.Reason.ValueString()),
		Blocked: m.Blocked.ValueBool(), Include: m.Include.ValueBool(),
		Profile: profile.Profile{
			FirstName: m.FirstName.ValueString(), LastName: m.LastName.ValueString(),
			ClinicRole: m.ClinicRole.ValueString(), NPINumber: m.NPINumber.ValueString(),
			CanManageStudies: m.CanManageStudies.ValueBool(), CanCreateReports: m.CanCreateReports.ValueBool(),
			HasDashboardAccess: m.HasDashboardAccess.ValueBool(),
		}.Canonical(),
	}
	for field, value := range map[string]attr.Value{
		"first_name": m.FirstName, "last_name": m.LastName, "clinic_role": m.ClinicRole, "npi_number": m.NPINumber,
		"can_manage_studies": m.CanManageStudies, "can_create_reports": m.CanCreateReports, "has_dashboard_access": m.HasDashboardAccess,
	} {
		if !value.IsNull() {
			o.Fields = append(o.Fields, field)
		}
	}
	slices.Sort(o.Fields)
	return o
}

// problems says what is wrong with one override by itself.
func (m overrideModel) problems(key string) (problems []string) {
	// Terraform drops an attribute that the schema lacks, so a misspelled one is seen only by what is left.
	if m == (overrideModel{Reason: m.Reason}) {
		problems = append(problems, "It has no field that an override can have, such as blocked, include or account. Check their spelling.")
	}
	addresses := []string{key}
	if isSet(m.Account) {
		addresses = append(addresses, m.Account.ValueString())
	}
	for _, address := range addresses {
		if err := profile.CheckEmail(address); err != nil {
			problems = append(problems, sentence(err))
		}
	}
	o := m.override(key)
	if isSet(m.NPINumber) && o.Profile.NPINumber == "" {
		problems = append(problems, "npi_number is blank. Fill it in, or remove it.")
	}
	for _, problem := range (profile.Rules{Product: profile.AutoScribe}).Check(o.Profile) {
		if slices.Contains(o.Fields, problem.Field) {
			problems = append(problems, problem.Message)
		}
	}
	return problems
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

func (m staffModel) loadMemory(ctx context.Context, private privateState, diags *diag.Diagnostics) staff.Memory {
	data, getDiags := private.GetKey(ctx, staffMemoryKey)
	diags.Append(getDiags...)
	memory, err := staff.DecodeMemory(data)
	if err != nil {
		diags.Append(memoryError(err))
	}
	memory.RecallFromLog(m.LogCSV.ValueString(), mapOf(m.Statuses, optionText))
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
