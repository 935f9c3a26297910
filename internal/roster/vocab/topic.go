package vocab

import (
	"regexp"
	"slices"
	"strings"
)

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
