package server

import (
	"encoding/json"
	"fmt"
)

// The types that overrides and extra_lists had up to 0.2.0. State stores a dynamic value with its type.
const (
	overridesType = `["map", ["object", {
		"blocked": "bool", "include": "bool", "account": "string", "reason": "string",
		"first_name": "string", "last_name": "string", "clinic_role": "string", "npi_number": "string",
		"can_manage_studies": "bool", "can_create_reports": "bool", "has_dashboard_access": "bool"
	}]]`
	extraListsType = `["map", ["object", {
		"file": "string", "max_age": "string", "default_role": "string", "date_order": "string", "sheet": "string",
		"columns": ["map", "string"], "statuses": ["map", "string"], "roles": ["map", "string"],
		"only": ["map", ["list", "string"]], "except": ["map", ["list", "string"]]
	}]]`
)

// upgradeStaff returns the JSON of an avara_staff in today's format. State without stopped is from before 0.3.0.
func upgradeStaff(state []byte) []byte {
	var attributes map[string]json.RawMessage
	err := json.Unmarshal(state, &attributes)
	if err != nil || attributes == nil || attributes["stopped"] != nil {
		return state // If it is not valid, the framework says so.
	}
	attributes["stopped"] = json.RawMessage("false")
	for name, oldType := range map[string]string{"overrides": overridesType, "extra_lists": extraListsType} {
		value := attributes[name]
		if value != nil && string(value) != "null" {
			attributes[name] = fmt.Appendf(nil, `{"type": %s, "value": %s}`, oldType, value)
		}
	}
	upgraded, _ := json.Marshal(attributes) // Each part is valid JSON.
	return upgraded
}
