package reconcile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const mostRemedies = 200

// remedy is the configuration that would settle some of the attention.
type remedy struct {
	toAdopt    map[string]string // the comment, by email address
	toOverride map[string]suggestedOverride
}

type suggestedOverride struct {
	settings []string
	comment  string
}

func newRemedy() remedy {
	return remedy{toAdopt: map[string]string{}, toOverride: map[string]suggestedOverride{}}
}

// suggestSamePerson adds what makes one person of a row and an account.
func (r remedy) suggestSamePerson(p *person, c *candidate) {
	comment := fmt.Sprintf("if %s is Avara's %s", p.label(), cmp.Or(c.Profile.Name(), "former user"))
	switch {
	case p.Email != "" && p.Email != c.address():
		r.suggestAccount(p, c, comment)
	case !c.Listed.Adopted:
		r.toAdopt[c.address()] = comment
	}
}

func (r remedy) suggestAccount(p *person, c *candidate, comment string) {
	r.suggest(p, "account = "+roster.Quote(c.address()), comment)
}

func (r remedy) suggest(p *person, setting, comment string) {
	key := cmp.Or(p.Override.Key, p.Email)
	entry := r.toOverride[key]
	field, _, _ := strings.Cut(setting, " ")
	hasField := slices.ContainsFunc(entry.settings, func(other string) bool { return strings.HasPrefix(other, field) })
	if key != "" && !hasField {
		r.toOverride[key] = suggestedOverride{append(entry.settings, setting), cmp.Or(entry.comment, comment)}
	}
}

func (r remedy) hcl(existing []Override) string {
	var adopt, overrides []string
	for _, address := range slices.Sorted(maps.Keys(r.toAdopt)) {
		adopt = append(adopt, roster.Quote(address)+", # "+r.toAdopt[address])
	}
	for _, key := range slices.Sorted(maps.Keys(r.toOverride)) {
		format := "%s = { %s } # %s"
		// Terraform lets a repeated key replace the first without a word, which could lift a block.
		if slices.ContainsFunc(existing, func(o Override) bool { return o.Key == key }) {
			format = "# Add to the entry %s: %s # %s"
		}
		entry := r.toOverride[key]
		overrides = append(overrides, fmt.Sprintf(format, roster.Quote(key), strings.Join(entry.settings, ", "), entry.comment))
	}
	return hclArgument("adopt = [", adopt, "]") + hclArgument("overrides = {", overrides, "}")
}

func hclArgument(start string, lines []string, end string) string {
	if len(lines) == 0 {
		return ""
	}
	var hcl strings.Builder
	hcl.WriteString("  " + start + "\n")
	for _, line := range lines[:min(len(lines), mostRemedies)] {
		hcl.WriteString("    " + words.Printable(line) + "\n")
	}
	hcl.WriteString("  " + end + "\n")
	return hcl.String()
}
