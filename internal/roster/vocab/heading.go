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

	PreferredName = "preferred_name" // only if the options name it, so it is not in Fields
)

// Fields lists the fields that a heading can mean by itself.
var Fields = slices.Concat([]string{Email, FullName}, profile.FieldNames, []string{StartDate, EndDate})

var fieldsByKey = func() map[string]string {
	byKey := map[string]string{}
	for _, field := range Fields {
		for _, wording := range append([]string{field}, knownHeadings[field]...) {
			byKey[HeadingKey(wording)] = field
		}
	}
	return byKey
}()

var fillingHint = regexp.MustCompile(`(?i)[(\[](y/n|yes/no|optional|required|read only)[)\]]`)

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
	switch rank := rank(likelyHeadings[field], key); {
	case rank > 0 && !IsAboutSomeoneElse(heading):
		return rank + 1
	case fieldsByKey[key] == field, UsualDateRank(field, heading) > 0:
		return 1
	default:
		return 0
	}
}

// AreOneHeading reports whether two headings are spellings of each other, or of one field.
func AreOneHeading(a, b string) bool {
	return HeadingKey(a) == HeadingKey(b) || slices.ContainsFunc(Fields, func(field string) bool {
		return Likelihood(field, a) > 0 && Likelihood(field, b) > 0
	})
}

// UsualDateRank ranks a heading as that of StartDate or EndDate. It is 0 for one that needs the columns option.
func UsualDateRank(field, heading string) int {
	return rank(usualDateHeadings[field], HeadingKey(heading))
}

// IDLikelihood ranks a heading as that of employee IDs. It is 0 for an unrelated one.
func IDLikelihood(heading string) int {
	return rank(idHeadings, HeadingKey(strings.ReplaceAll(heading, "#", "no")))
}

// rank is highest for a key that the first pattern matches, and 0 if none does.
func rank(patterns []pattern, key string) int {
	if i := slices.IndexFunc(patterns, func(p pattern) bool { return p.MatchString(key) }); i >= 0 {
		return len(patterns) - i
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
	return slices.ContainsFunc(append([]string{field}, knownHeadings[field]...), func(wording string) bool {
		known := HeadingKey(wording)
		hasSameLetters := slices.Equal(slices.Sorted(slices.Values([]byte(key))), slices.Sorted(slices.Values([]byte(known))))
		// Too many real headings are one letter from "Tel", "NPI" or "Last".
		hasOneSlip := (len(known) > 4 || hasSameLetters) && profile.IsTypo(key, known)
		hasTwoSlips := len(known) > 8 && len(key) <= len(known)+2 && !notATypo.MatchString(key) && levenshtein.Distance(key, known, nil) <= 2
		return hasOneSlip || hasTwoSlips
	})
}

// SuggestsPermission reports whether a heading may mean the permission in other words.
func SuggestsPermission(field, heading string) bool {
	permission, isPermission := permissionHeadings[field]
	return isPermission && permission.MatchString(HeadingKey(heading))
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

// IsDate reports whether the column has dates of employment.
func (t Topic) IsDate() bool {
	return t == Started || t == Rehired || t == Ended || t == Effective
}

// topicRule matches a heading by its subject or as a whole.
type topicRule struct {
	topic            Topic
	subject, heading pattern
	needsDates       bool // in the cells, whatever the heading says
}

// TopicOf returns a column's topic. It calls hasDates only if the heading leaves that open.
func TopicOf(heading string, hasDates func() bool) Topic {
	key := HeadingKey(heading)
	subject, saysDate := Subject(heading)
	// "End time" may be about a shift, so its cells decide.
	isDate := saysDate && !strings.HasSuffix(key, subject+"time")
	matches := func(r topicRule) bool {
		bySubject := r.subject != nil && r.subject.MatchString(subject)
		byHeading := r.heading != nil && r.heading.MatchString(key)
		return bySubject || byHeading
	}
	for _, rule := range dateTopics {
		headingSuffices := isDate && !rule.needsDates
		if matches(rule) && (headingSuffices || hasDates()) {
			return rule.topic
		}
	}
	if saysDate {
		return Unrelated
	}
	if i := slices.IndexFunc(textTopics, matches); i >= 0 {
		return textTopics[i].topic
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
	changesTopic := isTelling(joined) && topic(joined) != topic(heading)
	isAnotherSubject := topic(group) == Unrelated && !groupSaysDate && len(Words(group)) == 1
	switch {
	case changesTopic, isAnotherSubject:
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
