// Package limit has what the limits of avara_staff and avara_invitation share:
// the default, and how to say that a run exceeds one.
package limit

import (
	"fmt"

	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// The limits that the provider block can set.
const (
	MaxRemovals  = "max_removals"
	MaxAdditions = "max_additions"
)

// DefaultRemovals is how many people may lose access in a small clinic, unless max_removals is set.
const DefaultRemovals = 5

// OrATenth scales a default limit: it returns a tenth of the people, if that is more than the least.
func OrATenth(least, people int) int {
	return max(least, people/10)
}

// Excess is a limit that a run exceeds.
type Excess struct {
	Limit  string
	Most   int
	People []string // those who count against the limit
	Would  string   // what would happen to them, such as "lose access"
	Cause  string   // what is likely to be wrong, if that can be said
}

// Summary says by how much, as in "12 people would lose access, and the limit is 5".
func (e Excess) Summary() string {
	return fmt.Sprintf("%s would %s, and the limit is %d", words.People(len(e.People)), e.Would, e.Most)
}
