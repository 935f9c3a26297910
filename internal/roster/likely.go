package roster

import (
	"regexp"
	"slices"
	"strings"
)

const (
	owner  = `(user|profile|employee|worker|staff|person|legal|legalname|name)*`
	work   = `(work|business|company|office|corporate|primarywork)`
	number = `(number|no)?`
)

// likelyHeadings match the headingKey of a column that exports use for a field,
// best first. They find the header and feed suggestions; the reader itself uses
// only the known headings. No permission is here, so none is ever guessed.
var likelyHeadings = map[string][]*regexp.Regexp{
	emailField: whole(
		`.*`+work+`e?mail(address)?|e?mail(address)?`+work,
		owner+`(primary)?(e?mail|smtp)(address|id|primary)?`,
		`userprincipalname|upn`,
		owner+`(login|username|signinname)`,
		`.*e?mail.*`,
	),
	firstNameField:  whole(owner+`(first|given|fore|f)(name)?(legal)?`, `preferred(name)?firstname`),
	middleNameField: whole(owner + `(middle(name|initial)?(legal)?|mi)`),
	lastNameField:   whole(owner+`((last|family|sur|l)(name)?|sn)(legal)?`, `preferred(name)?lastname`),
	fullNameField: whole(
		`(employee|worker|staff)?(full|legal|fulllegal|payroll)name.*|(employee|worker|staff|provider)?name(last.*first.*)?`,
		`worker|employee|staffmember|person|provider|lastnamefirstname|lastfirst|displayname|preferredname|user`,
	),
	"suffix1": whole(owner + `(generation)?suffix`),
	phoneField: whole(
		`.*`+work+`(tele)?phone`+number+`(ext)?|phone(number)?`+work,
		owner+`(primary)?(tele)?phones?`+number+`|businessphones`,
	),
	roleField: whole(
		owner+`(primary|current)?(job|position)(title|profile)(description|name)?`,
		owner+`(business|work)?title`,
		owner+`(primary)?(job|position|role|jobrole|designation|occupation|profession|jobcode)(description|name)?`,
	),
	"npi_number": whole(`(individual|provider)?npi` + number + `|nationalprovider(id|identifier)`),
}

// someoneElse matches a heading about another person, or a spare address.
var someoneElse = regexp.MustCompile(`manager|supervisor|reportsto|emergency|spouse|recovery|alternate|second|proxy|^new|usage|approver`)

func whole(patterns ...string) []*regexp.Regexp {
	compiled := make([]*regexp.Regexp, len(patterns))
	for i, pattern := range patterns {
		compiled[i] = regexp.MustCompile(`^(` + pattern + `)$`)
	}
	return compiled
}

// likelihood ranks a heading as a field's column. It is 0 for an unrelated one.
func likelihood(field, heading string) int {
	const longestHeading = 100
	if len(heading) > longestHeading {
		return 0
	}
	key := headingKey(heading)
	patterns := likelyHeadings[field]
	i := slices.IndexFunc(patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(key) })
	switch {
	case i >= 0 && !someoneElse.MatchString(key):
		return len(patterns) - i + 1
	case fieldsByKey[key] == field:
		return 1
	default:
		return 0
	}
}

func isPersonal(heading string) bool {
	return strings.Contains(fold(heading), "personal") || strings.Contains(fold(heading), "home")
}

func (t *table) hasNames() bool {
	return slices.ContainsFunc(t.header.cells, func(heading string) bool {
		return likelihood(lastNameField, heading) > 0 || likelihood(fullNameField, heading) > 0
	})
}
