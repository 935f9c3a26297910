package vocab

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/agext/levenshtein"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The fields that the reader treats specially.
const (
	Email      = "email"
	FirstName  = "first_name"
	MiddleName = "middle_name"
	LastName   = "last_name"
	FullName   = "full_name"
	Suffix1    = "suffix1"
	Suffix2    = "suffix2"
	Phone      = "phone_number"
	Role       = "clinic_role"
	Level      = "level"
	StartDate  = "start_date"
	EndDate    = "end_date"
)

// Fields lists the fields that a heading can mean by itself.
var Fields = func() []string {
	fields := []string{Email, FullName}
	for _, field := range profile.Fields() {
		fields = append(fields, field.Name)
	}
	return append(fields, StartDate, EndDate)
}()

var fieldsByKey = func() map[string]string {
	byKey := map[string]string{}
	for _, field := range Fields {
		for _, wording := range wordings(field) {
			byKey[HeadingKey(wording)] = field
		}
	}
	return byKey
}()

var fillingHint = regexp.MustCompile(`(?i)[(\[](y/n|yes/no|optional|required|read only)[)\]]`)

func wordings(field string) []string {
	return append([]string{field}, knownHeadings[field]...)
}

// HeadingKey is the same for a heading in any case and with any punctuation.
func HeadingKey(heading string) string {
	return strings.Join(Words(fillingHint.ReplaceAllString(heading, "")), "")
}

// KnownField returns the field that a heading means without any option, or "".
func KnownField(heading string) string {
	return fieldsByKey[HeadingKey(heading)]
}

// Likelihood ranks a heading as a field's column. It is 0 for an unrelated one.
func Likelihood(field, heading string) int {
	const longestHeading = 100
	if len(heading) > longestHeading {
		return 0
	}
	key := HeadingKey(heading)
	patterns := likelyHeadings[field]
	i := slices.IndexFunc(patterns, func(p pattern) bool { return p.MatchString(key) })
	switch {
	case i >= 0 && !someoneElse.MatchString(key):
		return len(patterns) - i + 1
	case fieldsByKey[key] == field:
		return 1
	default:
		return 0
	}
}

// IDLikelihood ranks a heading as that of employee IDs. It is 0 for an unrelated one.
func IDLikelihood(heading string) int {
	key := HeadingKey(strings.ReplaceAll(heading, "#", "no"))
	if i := slices.IndexFunc(idHeadings, func(p pattern) bool { return p.MatchString(key) }); i >= 0 {
		return len(idHeadings) - i
	}
	return 0
}

// IsMisspelled reports whether a heading is a typo for one of the field's.
func IsMisspelled(field, heading string) bool {
	key := HeadingKey(heading)
	// A number makes another column, as in "Phone 2".
	if fieldsByKey[key] != "" || strings.ContainsFunc(key, unicode.IsDigit) {
		return false
	}
	return slices.ContainsFunc(wordings(field), func(wording string) bool {
		known := HeadingKey(wording)
		// Too many real headings are one letter from "Tel", "NPI" or "Last".
		return (len(known) > 4 || sameLetters(key, known)) && profile.IsTypo(key, known) ||
			len(known) > 8 && isCloseTo(key, known)
	})
}

func sameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}

// isCloseTo allows a long heading two slips.
func isCloseTo(key, known string) bool {
	return len(key) <= len(known)+2 && !notATypo.MatchString(key) && levenshtein.Distance(key, known, nil) <= 2
}

// SuggestsPermission reports whether a heading may mean the permission in other words.
func SuggestsPermission(field, heading string) bool {
	permission, isPermission := permissionHeadings[field]
	return isPermission && permission.MatchString(HeadingKey(heading))
}

// IsPersonal matches a heading such as "Home email".
func IsPersonal(heading string) bool {
	return personal.MatchString(Fold(heading))
}

// IsAboutSomeoneElse matches a heading such as "Manager email".
func IsAboutSomeoneElse(heading string) bool {
	return someoneElse.MatchString(HeadingKey(heading))
}

// IsLastWorked matches a heading such as "Last Day Worked".
func IsLastWorked(heading string) bool {
	return lastWorked.MatchString(HeadingKey(heading))
}

// SaysWorked is true for "Last Day Worked", and false for "Last day", which is more often an end date.
func SaysWorked(heading string) bool {
	return strings.Contains(HeadingKey(heading), "worked")
}

// IsAccountExpiry matches a heading such as AccountExpirationDate.
func IsAccountExpiry(heading string) bool {
	return accountExpiry.MatchString(HeadingKey(heading))
}

// IsAboutEmployment matches a heading such as "Payroll status", and not "Pager status".
func IsAboutEmployment(heading string) bool {
	return aboutEmployment.MatchString(HeadingKey(heading))
}

// IsAboutAContract matches a heading such as "Contract status".
func IsAboutAContract(heading string) bool {
	return aboutAContract.MatchString(HeadingKey(heading))
}

// IsAboutAnAccount matches a heading such as accountEnabled.
func IsAboutAnAccount(heading string) bool {
	return aboutAnAccount.MatchString(HeadingKey(heading))
}

// IsBlankForLeavers matches the heading of a status that is known to be empty for someone who has left.
func IsBlankForLeavers(heading string) bool {
	return blankForLeavers.MatchString(HeadingKey(heading))
}

// IsLeaversSheet matches the name of a sheet such as "Former staff".
func IsLeaversSheet(name string) bool {
	return leaversSheet.MatchString(PlainWords(name))
}

// Topic is what a column says about employment.
type Topic int

// The topics, each with a heading and a cell as an example.
const (
	Unrelated      Topic = iota // Marital status: Separated
	StatusText                  // Status: Terminated
	ActiveFlag                  // Enabled: False
	LeaverFlag                  // Block credential: True
	AccountControl              // userAccountControl: 514
	OtherStatus                 // Locum status: Inactive
	Started                     // Hire date: 2020-01-06
	Rehired                     // Rehire date: 2024-01-08
	Ended                       // Termination date: 2026-09-30
	Effective                   // Effective date: 2026-03-01
	Note                        // Notes: Left in March
	TaggedName                  // Name: Tom Gone (Terminated)
	OtherText                   // any other heading: Terminated
)

// IsStatus reports whether the heading plainly names the person's or the account's status.
func (t Topic) IsStatus() bool {
	return t == StatusText || t == ActiveFlag || t == LeaverFlag || t == AccountControl
}

// topicRule matches a heading by its subject or as a whole.
type topicRule struct {
	topic            Topic
	subject, heading pattern
	needsDates       bool // in the cells, whatever the heading says
}

func (r topicRule) matches(subject, key string) bool {
	return r.subject != nil && r.subject.MatchString(subject) || r.heading != nil && r.heading.MatchString(key)
}

// TopicOf returns a column's topic. It calls hasDates only if the heading leaves that open.
func TopicOf(heading string, hasDates func() bool) Topic {
	key := HeadingKey(heading)
	subject, saysDate := Subject(heading)
	// "End time" may be about a shift, so its cells decide.
	isDate := saysDate && !strings.HasSuffix(key, subject+"time")
	for _, rule := range dateTopics {
		if rule.matches(subject, key) && (isDate && !rule.needsDates || hasDates()) {
			return rule.topic
		}
	}
	if saysDate {
		return Unrelated
	}
	for _, rule := range textTopics {
		if rule.matches(subject, key) {
			return rule.topic
		}
	}
	return OtherText
}

var camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// Subject returns what a heading is about, and whether it has a word for a date.
func Subject(heading string) (subject string, saysDate bool) {
	// ADP puts a group name in front, as in "Work Contact: Work Email".
	if _, after, ok := strings.Cut(heading, ":"); ok && after != "" {
		heading = after
	}
	heading, _ = cutTag(heading)
	words := Words(camelCase.ReplaceAllString(fillingHint.ReplaceAllString(heading, ""), "$1 $2"))
	saysDate = slices.ContainsFunc(words, dateWords.MatchString)
	words = slices.DeleteFunc(words, func(word string) bool { return dateWords.MatchString(word) || fillerWords.MatchString(word) })
	if len(words) != 1 {
		return strings.Join(words, ""), saysDate
	}
	// Headings in one case have no word breaks: TERMINATIONDATE, accountenabled.
	subject, endsInDate := strings.CutSuffix(words[0], "date")
	return joinedFiller.ReplaceAllString(subject, "$1"), saysDate || endsInDate
}

// UnderGroup names a column whose heading stands under another. It keeps the
// group only if that changes the meaning, as "Termination" does for "Date".
func UnderGroup(group, heading string) string {
	topic := func(text string) Topic { return TopicOf(text, func() bool { return true }) }
	isTelling := func(text string) bool {
		return !slices.Contains([]Topic{Unrelated, OtherStatus, OtherText}, topic(text))
	}
	group = groupFiller.ReplaceAllString(group, "")
	joined := strings.TrimSpace(group + " " + heading)
	_, groupSaysDate := Subject(group)
	_, saysDate := Subject(heading)
	switch {
	case isTelling(joined) && topic(joined) != topic(heading), topic(group) == Unrelated && !groupSaysDate && len(Words(group)) == 1:
		return joined
	case topic(group) == Ended && !isTelling(heading) && (groupSaysDate || saysDate):
		return group + " (" + heading + ")" // A tag does not change the topic.
	default:
		return heading
	}
}

// IsSubheading matches a heading about employment that could be nobody's value, such as "End date".
func IsSubheading(cell string) bool {
	topic := TopicOf(cell, func() bool { return false })
	return topic == Ended || topic == StatusText || subheading.MatchString(HeadingKey(cell))
}
