package sandbox

import (
	"encoding/json"
	"maps"
	"time"
)

// Fields is a JSON object under the API's names.
type Fields map[string]json.RawMessage

const null = "null"

// Text returns a field's text, or "" if it holds none.
func (f Fields) Text(name string) string {
	var value string
	_ = json.Unmarshal(f[name], &value)
	return value
}

func (f Fields) String() string {
	return string(encode(f))
}

// Flag reports whether a field is true.
func (f Fields) Flag(name string) bool {
	return string(f[name]) == "true"
}

func (f Fields) with(changes Fields) Fields {
	merged := make(Fields, len(f)+len(changes))
	maps.Copy(merged, f)
	maps.Copy(merged, changes)
	return merged
}

func (f Fields) isNull(name string) bool {
	return string(f[name]) == null
}

// withoutUnset drops the optional profile fields that are null.
func (f Fields) withoutUnset() Fields {
	maps.DeleteFunc(f, func(name string, _ json.RawMessage) bool { return f.isNull(name) && !profileRules[name].required })
	return f
}

// filled returns exactly the product's profile fields, the unset ones as null.
func (f Fields) filled(product string) Fields {
	profile := Fields{}
	for name, rule := range profileRules {
		if !rule.appliesTo(product) {
			continue
		}
		if profile[name] = f[name]; f[name] == nil {
			profile[name] = json.RawMessage(null)
		}
	}
	return profile
}

// text encodes "" as null.
func text(value string) json.RawMessage {
	if value == "" {
		return json.RawMessage(null)
	}
	return encode(value)
}

func stamp(t time.Time) json.RawMessage {
	if t.IsZero() {
		return text("")
	}
	return text(t.UTC().Format("2006-01-02T15:04:05.000Z"))
}

func encode[T string | bool | []string | []Fields | Fields | []Request | []Email](value T) json.RawMessage {
	encoded, _ := json.Marshal(value) // cannot fail for these types
	return encoded
}
