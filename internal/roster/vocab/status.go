package vocab

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Meaning is what one cell says about a person's employment.
type Meaning int

// The meanings.
const (
	Unstated Meaning = iota // nothing, or only their hours or contract
	Current                 // plainly employed
	Away                    // employed, but on leave, on notice or locked out
	Unclear                 // they may have left, or not started
	Left                    // plainly gone, or their account is disabled
)

// Meanings reads the distinct cells of a column on this topic.
func (t Topic) Meanings(cells []string) map[string]Meaning {
	hasYes := t == ActiveFlag && slices.ContainsFunc(cells, func(cell string) bool { yes, _ := YesOrNo(cell); return yes })
	hasCodes := t == StatusText && slices.ContainsFunc(cells, func(cell string) bool { return Fold(cell) == "a" })
	meanings := map[string]Meaning{}
	for _, cell := range cells {
		if meaning := t.meaning(cell, hasYes, hasCodes); meaning != Unstated {
			meanings[cell] = meaning
		}
	}
	return meanings
}

// meaning reads one cell. hasYes and hasCodes say whether its column has a "yes", and the status code A.
func (t Topic) meaning(cell string, hasYes, hasCodes bool) Meaning {
	switch t {
	case StatusText:
		return statusTextMeaning(cell, hasCodes)
	case ActiveFlag:
		// Workday leaves the cell blank for a former worker.
		if hasYes && IsBlank(cell) {
			return Unclear
		}
		return flagMeaning(cell, Current, Left)
	case LeaverFlag:
		return flagMeaning(cell, Left, Unstated)
	case AccountControl:
		return accountControlMeaning(cell)
	case Ended:
		return pick(IsNoDate(cell), Unstated, Unclear)
	case Note:
		return NoteMeaning(cell)
	case TaggedName:
		_, tag := cutTag(cell)
		return pick(tag != "" && statusMeaning(tag) == Left, Left, Unstated)
	case OtherText:
		return pick(textSaysGone.MatchString(PlainWords(cell)), Left, Unstated)
	default:
		return statusMeaning(cell)
	}
}

func statusTextMeaning(cell string, hasCodes bool) Meaning {
	if code, ok := statusCodes[Fold(cell)]; ok && hasCodes {
		return code
	}
	// Under a heading as vague as "Status", 0 and 1 could be either way around.
	if len(cell) > 1 {
		return flagMeaning(cell, Current, Left)
	}
	return statusMeaning(cell)
}

// flagMeaning reads a yes or a no, and any other cell as a status.
func flagMeaning(cell string, ifYes, ifNo Meaning) Meaning {
	if yes, isAnswer := YesOrNo(cell); isAnswer {
		return pick(yes, ifYes, ifNo)
	}
	return statusMeaning(cell)
}

func accountControlMeaning(cell string) Meaning {
	const accountDisabled = 2
	if flags, err := strconv.Atoi(cell); err == nil {
		return pick(flags&accountDisabled != 0, Left, Current)
	}
	return statusMeaning(cell)
}

var (
	sentenceBreak = regexp.MustCompile(`[;.!|]`)
	clauseBreak   = regexp.MustCompile(`[,()\[\]–—]|\s[-/]|-\s|(?i)\s(and|but|then)\s`)
	// A colon before a number is no break, as in "Term: 9/30".
	labelEnd = regexp.MustCompile(`:\s*(\pL)`)
)

// NoteMeaning reads free text. It is Left for "Left in March", and Unclear if it says more.
// The last clause about the person's own employment counts.
func NoteMeaning(cell string) Meaning {
	if noteSaysGone.MatchString(PlainWords(cell)) {
		return Left
	}
	meaning := Unstated
	for _, sentence := range sentenceBreak.Split(labelEnd.ReplaceAllString(cell, ",$1"), -1) {
		for _, clause := range clauseBreak.Split(sentence, -1) {
			text := PlainWords(clause)
			if clauseNamesAnother.MatchString(text) {
				break
			}
			if clauseSaysBack.MatchString(text) {
				meaning = Unstated
			} else if clauseSaysGone.MatchString(text) && !clauseIsHarmless.MatchString(text) {
				meaning = Unclear
			}
		}
	}
	return meaning
}

// labeledStatus reads "Status: T".
func labeledStatus(text string) (meaning Meaning, ok bool) {
	if label, value, ok := strings.Cut(text, ":"); ok {
		if topic := TopicOf(label, func() bool { return false }); topic.IsStatus() {
			return topic.meaning(strings.TrimSpace(value), false, true), true
		}
	}
	return Unstated, false
}

// IsStatusLine matches a status with its label, such as "Status: Active". It is false for a total such as "Inactive: 1".
func IsStatusLine(text string) bool {
	_, value, _ := strings.Cut(text, ":")
	_, ok := labeledStatus(text)
	return ok && !IsCount(value)
}

// HeadsNonStaff matches a heading over people who do not work here, such as "Former staff" or "Status: T".
func HeadsNonStaff(text string) bool {
	if meaning, ok := labeledStatus(text); ok {
		return meaning == Unclear || meaning == Left
	}
	text, _ = cutTag(text)
	words := PlainWords(text)
	return slices.ContainsFunc([]pattern{saysGone, saysDisabled, saysNotYet, groupOfLeavers}, func(p pattern) bool { return p.MatchString(words) })
}

// PlainlyHeadsNonStaff is like HeadsNonStaff, but false for what may also be a name, a department or a title, such as "Pre-op" or "Status: All".
func PlainlyHeadsNonStaff(text string) bool {
	if meaning, ok := labeledStatus(text); ok {
		hasNotStarted := saysNotYet.MatchString(PlainWords(text)) && !saysActive.MatchString(PlainWords(text))
		return meaning == Left || hasNotStarted
	}
	return plainGroup.MatchString(PlainWords(text))
}

// system is the statuses that one product uses.
type system struct {
	mark     pattern // a heading or a status that shows the product
	statuses []string
}

// OtherStatuses returns the statuses that the system behind an export also uses.
func OtherStatuses(headings, statuses []string) []string {
	has := func(status string) bool {
		return slices.ContainsFunc(statuses, func(other string) bool { return Fold(other) == Fold(status) })
	}
	for _, system := range systems {
		isMark := func(text string) bool { return system.mark.MatchString(Fold(text)) }
		if slices.ContainsFunc(system.statuses, has) && slices.ContainsFunc(slices.Concat(headings, statuses), isMark) {
			return slices.DeleteFunc(slices.Clone(system.statuses), has)
		}
	}
	return nil
}

// statusMeaning reads a status in words, such as "Terminated - Voluntary".
func statusMeaning(cell string) Meaning {
	if IsBlank(cell) {
		return Unstated
	}
	text := PlainWords(cell)
	switch says := readStatusWords(text); {
	case says.startsWithGone && !says.active:
		return Left // Whatever follows is the reason.
	case says.isMixed():
		return Unclear
	case says.away:
		return Away
	case says.gone || says.disabled:
		return Left
	case onlyTerms.MatchString(text):
		return pick(says.active, Current, Unstated)
	case says.active && !says.notYet:
		return Away
	default:
		return Unclear
	}
}

// statusWords says which kinds of word a status has.
type statusWords struct {
	gone, startsWithGone, disabled, active, away, notYet, negated bool
}

func readStatusWords(text string) statusWords {
	goneAt := saysGone.FindStringIndex(text)
	// The "active" of "not active" must not count.
	rest := saysDisabled.ReplaceAllString(saysGone.ReplaceAllString(text, ""), "")
	return statusWords{
		gone:           goneAt != nil,
		startsWithGone: goneAt != nil && goneAt[0] == 0,
		disabled:       saysDisabled.MatchString(text),
		active:         saysActive.MatchString(rest),
		away:           saysAway.MatchString(rest),
		notYet:         saysNotYet.MatchString(text),
		negated:        strings.HasPrefix(rest, "not "),
	}
}

// isMixed reports whether the words leave the status open, as "Pending termination" and "Retired - Rehired" do.
func (w statusWords) isMixed() bool {
	isPending := w.notYet && !w.active
	isGoneAndAway := w.gone && w.away
	isTakenBack := (w.gone || w.disabled) && (w.active || w.negated)
	return isPending || isGoneAndAway || isTakenBack
}

func pick(condition bool, ifTrue, ifFalse Meaning) Meaning {
	if condition {
		return ifTrue
	}
	return ifFalse
}
