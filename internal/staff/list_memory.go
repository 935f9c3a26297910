package staff

import (
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// ListMemory is how a list was last read. Its JSON is part of the state format.
type ListMemory struct {
	// PermissionColumns has the headings that may give levels and permissions without being named in the configuration.
	PermissionColumns []string `json:"permission_columns,omitempty"`

	// These are empty in the memory of version 2.
	Path      string `json:"path,omitempty"`
	Sheet     string `json:"sheet,omitempty"`
	DateOrder string `json:"date_order,omitempty"`
}

// layout returns how the list was read, or nil if that is not known.
func (m ListMemory) layout() *roster.Layout {
	if m.Path == "" {
		return nil
	}
	return &roster.Layout{Sheet: m.Sheet, DateOrder: m.DateOrder}
}

// recall returns what the job remembers of a list, under its name or an earlier one.
//
// A list with a new name is the one that has left the configuration and had its path. If the path is new too,
// it may still be any of those, so it gets only the permission columns that all of them had.
func (c Config) recall(list List, remembered map[string]ListMemory) (memory ListMemory, found bool) {
	if own, isKnown := remembered[list.name()]; isKnown {
		return own, true
	}
	for _, name := range slices.Sorted(maps.Keys(remembered)) {
		old := remembered[name]
		_, isStillThere := c.list(name)
		switch {
		case isStillThere:
		case old.Path == list.Path:
			return old, true
		case found:
			memory.PermissionColumns = slices.DeleteFunc(memory.PermissionColumns, func(heading string) bool {
				return !slices.Contains(old.PermissionColumns, heading)
			})
		default:
			memory.PermissionColumns = slices.Clone(old.PermissionColumns)
			found = true
		}
	}
	return memory, found
}
