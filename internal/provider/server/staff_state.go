package server

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
)

// jsonObject is a value in state, or a type, whose parts stay as they are.
type jsonObject = map[string]json.RawMessage

// oldFieldTypes has the types of the fields of overrides and extra_lists up to 0.2.0. The others were strings.
var oldFieldTypes = map[string]string{
	"blocked":              `"bool"`,
	"include":              `"bool"`,
	"can_manage_studies":   `"bool"`,
	"can_create_reports":   `"bool"`,
	"has_dashboard_access": `"bool"`,
	"columns":              `["map", "string"]`,
	"statuses":             `["map", "string"]`,
	"roles":                `["map", "string"]`,
	"only":                 `["map", ["list", "string"]]`,
	"except":               `["map", ["list", "string"]]`,
}

// upgradeStaff returns the JSON of an avara_staff in today's format. State without stopped is from before 0.3.0.
func upgradeStaff(state []byte) []byte {
	var attributes jsonObject
	err := json.Unmarshal(state, &attributes)
	if err != nil || attributes == nil || attributes["stopped"] != nil {
		return state // If it is not valid, the framework says so.
	}
	attributes["stopped"] = json.RawMessage("false")
	for _, name := range []string{"overrides", "extra_lists"} {
		var entries map[string]jsonObject
		err := json.Unmarshal(attributes[name], &entries)
		if err == nil && entries != nil {
			attributes[name] = asDynamic(entries)
		}
	}
	return marshal(attributes)
}

// asDynamic returns entries with their type, as state stores a dynamic value.
// It leaves out the fields that were not set, or the first plan would list each as removed.
func asDynamic(entries map[string]jsonObject) json.RawMessage {
	values := jsonObject{}
	entryTypes := jsonObject{}
	for key, fields := range entries {
		maps.DeleteFunc(fields, func(_ string, value json.RawMessage) bool { return string(value) == "null" })
		fieldTypes := jsonObject{}
		for name := range fields {
			fieldTypes[name] = json.RawMessage(cmp.Or(oldFieldTypes[name], `"string"`))
		}
		values[key] = marshal(fields)
		entryTypes[key] = objectType(fieldTypes)
	}
	return marshal(jsonObject{"type": objectType(entryTypes), "value": marshal(values)})
}

func objectType(attributes jsonObject) json.RawMessage {
	return fmt.Appendf(nil, `["object", %s]`, marshal(attributes))
}

func marshal(object jsonObject) json.RawMessage {
	text, _ := json.Marshal(object) // Each part is valid JSON.
	return text
}
