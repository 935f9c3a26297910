package roster

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// standing is what one cell says about a person's employment.
type standing int

const (
	silent   standing = iota // nothing, or only their hours or contract
	current                  // plainly employed
	probable                 // employed but away, on notice or locked out
	unclear
	left // plainly gone, or their account is disabled
)

const (
	goneWords = `terminated|termed|resigned|dismissed|deceased|deprovisioned|offboarded|leaver|departed|discharged|laid off|fired|quit|` +
		`(former|ex|past) (employee|staff)|no longer (employed|here|works here|with us)`
	leftWords = `left( the| our)?( company| clinic| practice| employment| org\w+| voluntarily)?`
	month     = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`
	since     = `( (on|in|as of|effective))?( (` + month + `|\d+))*`
)

// These match a value's plainWords.
var (
	saysGone = regexp.MustCompile(`\b(` + goneWords + `|retired|retiree|separated|former|ended|exited)\b|^(termination|gone|ex)$|` +
		`^term( d| (in)?vol.*)?$|\b(has )?` + leftWords + since + `$`)
	saysDisabled = regexp.MustCompile(`\b(inactive|(not|non|in) (active|employed|enabled|current)|disabled|deactivated|suspended|blocked|archived|deleted|removed)\b`)
	saysAway     = regexp.MustCompile(`\b(leave|loa|fmla|sabbatical|maternity|paternity|disability|vacation|notice|leaving|locked|lockout|recovery|password|provisioned)\b`)
	saysActive   = regexp.MustCompile(`\b(active|enabled|employed|current|working|allowed|hired|rehired)\b`)
	saysNotYet   = regexp.MustCompile(`\b(not yet|never|pre|future|pending|to be|will be|formerly|previously|was|semi)\b`)
	onlyTerms    = regexp.MustCompile(`^((a|active|enabled|employed|current|currently|working|allowed|hired|rehired|employee|staff|full ?time|part ?time|ft|pt|prn|per diem|regular|permanent|temporary|temp|seasonal|casual|` +
		`contract|contractor|fixed term|locum|intern|probation|probationary|salaried|salary|hourly|(non ?)?exempt)( |$))+$`)

	// A remark must be nothing but the fact and a date, unlike "left a message".
	remarkGone = regexp.MustCompile(`^(` + goneWords + `)` + since + `$`)
	noteGone   = regexp.MustCompile(`^(` + goneWords + `|retired|` + leftWords + `)` + since + `$`)
)

// plainWords drops case, punctuation and the width of letters.
func plainWords(cell string) string {
	return strings.Join(words(norm.NFKC.String(cell)), " ")
}

// statusStanding reads a status in words, such as "Terminated - Voluntary".
func statusStanding(cell string) standing {
	text := plainWords(cell)
	goneAt := saysGone.FindStringIndex(text)
	gone, disabled := goneAt != nil, saysDisabled.MatchString(text)
	rest := saysDisabled.ReplaceAllString(saysGone.ReplaceAllString(text, ""), "")
	active, away := saysActive.MatchString(rest), saysAway.MatchString(rest)
	switch {
	case isBlank(cell):
		return silent
	case gone && goneAt[0] == 0 && !active:
		return left // Whatever follows is the reason.
	case saysNotYet.MatchString(text) && !active, gone && away, (gone || disabled) && (active || strings.HasPrefix(rest, "not ")):
		return unclear
	case away:
		return probable
	case gone || disabled:
		return left
	case onlyTerms.MatchString(text) && active:
		return current
	case onlyTerms.MatchString(text):
		return silent
	case active && !saysNotYet.MatchString(text):
		return probable
	default:
		return unclear
	}
}

// statusCodes are used by payroll systems. They count only in a column that has
// an A, because T can also mean true or temporary.
var statusCodes = map[string]standing{"a": current, "l": probable, "t": left, "i": left}

// standingOf reads one cell. values are all the values of its column.
func standingOf(kind signKind, cell string, values map[string]bool) standing {
	answer, isAnswer := yesOrNo(cell)
	blank := isBlank(cell)
	switch kind {
	case activeFlag:
		// Workday leaves the cell blank for a former worker.
		if blank && slices.ContainsFunc(yesWords, func(yes string) bool { return values[yes] }) {
			return unclear
		}
		if isAnswer {
			return pick(answer, current, left)
		}
	case leaverFlag:
		if isAnswer || blank {
			return pick(answer, left, silent)
		}
	case accountControl:
		const accountDisabled = 2
		if flags, err := strconv.Atoi(cell); err == nil {
			return pick(flags&accountDisabled != 0, left, current)
		}
	case status:
		if code, ok := statusCodes[fold(cell)]; ok && values["a"] {
			return code
		}
		// Under a heading as vague as "Status", 0 and 1 could be either way around.
		if isAnswer && len(cell) > 1 {
			return pick(answer, current, left)
		}
	case endDate:
		return pick(isNoDate(cell), silent, unclear)
	case note:
		return pick(noteGone.MatchString(plainWords(cell)), left, silent)
	case taggedName:
		_, tag := cutNameTag(cell)
		return pick(tag != "" && statusStanding(tag) == left, left, silent)
	case otherText:
		return pick(remarkGone.MatchString(plainWords(cell)), left, silent)
	}
	return statusStanding(cell)
}

func pick(condition bool, ifTrue, ifFalse standing) standing {
	if condition {
		return ifTrue
	}
	return ifFalse
}
