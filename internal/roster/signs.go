package roster

import (
	"regexp"
	"slices"
	"strings"
)

type signKind int

// The kinds of column that can show that someone has left.
const (
	status         signKind = iota // Status: Terminated
	activeFlag                     // Enabled: False
	leaverFlag                     // Block credential: True
	accountControl                 // userAccountControl: 514
	endDate                        // Termination date: 2026-09-30
	otherStatus                    // Locum status: Inactive
	note                           // Notes: Left in March
	taggedName                     // Name: Tom Gone (Terminated)
	otherText                      // any other heading: Terminated
)

// sign is a column that can show that someone has left.
type sign struct {
	column    int
	kind      signKind
	standings map[string]standing // by cell; the silent ones are left out
}

// isStatus reports whether the heading plainly names the person's or the account's status.
func (s sign) isStatus() bool {
	return s.kind <= accountControl
}

func (s sign) of(r row) standing {
	return s.standings[r.cell(s.column)]
}

func (s sign) count(rows []row, want standing) int {
	return count(rows, s.column, func(cell string) bool { return s.standings[cell] == want })
}

var (
	// Without these words, "Employee Status Code" and "Status" have the same subject.
	// Any other word makes another subject: "Marital status", "License end date".
	fillerWords = strings.Fields(`employee employees employment emp empl ee worker staff user account position job work hr assignment contract
		person member profile okta ad directory sign signin in login current currently still is has of the on at code description desc type
		company clinic practice most recent latest actual effective`)
	joinedFiller = regexp.MustCompile(`^(account|employee|employment|empl?|position|user|is)(status|active|enabled|disabled|term|end|start|hire)`)
	dateWords    = strings.Fields(`date dt day time stamp timestamp`)

	activeSubject = whole(`(active|enabled|employed|here|working|allowed|activeinactive)(status|flag)?`)[0]
	leaverSubject = whole(`(terminated|termed|termination|left|leaver|former|inactive|disabled|deactivated|suspended|archived|deleted|blocked|blockcredential)(status|flag)?`)[0]
	endSubject    = whole(`end|ends|ended|termination|terminated|term|termed|separation|leaving|leave|left|exit|departure|resignation|dismissal|` +
		`lastday|lastworked|lastworking|(soft)?deletion|deleted|deactivation|deactivated|inactive|offboarding`)[0]
	startSubject  = whole(`start|starts|started|hire|hired|originalhire|joining|joined`)[0]
	rehireSubject = whole(`rehire|rehired|lasthire`)[0]

	// These match a headingKey.
	accountExpiry  = regexp.MustCompile(`^(account|contract)expir`)
	lastDay        = regexp.MustCompile(`^(employee)?(last|final)((work)?day(of)?(work|employment)?|date(of)?employment)$`)
	lifecycleState = regexp.MustCompile(`^(employment|employee|account|user|lifecycle|role)state$`)
	noteHeading    = regexp.MustCompile(`^(notes?|comments?|remarks?|description)$`)
	otherSubject   = regexp.MustCompile(`marital|tax|filing|flsa|veteran|mfa|2sv|factor|auth|licen|credential|cert|vaccin|benefit|insur|visa|citizen|` +
		`student|disabilit|invit|sync|mail|password|union|training|badge|parking|background|spouse|dependent|manager|supervisor|leave(status|type)|previous|prior|reason|date`)
)

// subject returns what a heading is about, and whether it has a word for a date.
func subject(heading string) (text string, isDate bool) {
	// ADP puts a group name in front, as in "Work Contact: Work Email".
	if _, after, ok := strings.Cut(heading, ":"); ok && after != "" {
		heading = after
	}
	heading, _ = cutNameTag(heading)
	rest := slices.DeleteFunc(headingWords(heading), func(word string) bool {
		isDate = isDate || slices.Contains(dateWords, word)
		return slices.Contains(dateWords, word) || slices.Contains(fillerWords, word)
	})
	text = strings.Join(rest, "")
	// Headings in one case have no word breaks: TERMINATIONDATE, accountenabled.
	if len(rest) == 1 {
		var cut bool
		text, cut = strings.CutSuffix(text, "date")
		isDate = isDate || cut
		text = joinedFiller.ReplaceAllString(text, "$2")
	}
	return text, isDate
}

// isDateColumn reports whether the column holds dates on the given subject.
func (t *table) isDateColumn(column int, pattern *regexp.Regexp) bool {
	key := headingKey(t.heading(column))
	text, isDate := subject(t.heading(column))
	// "Last day" is an end date, but "Last sign in" is not.
	if lastDay.MatchString(key) {
		text = "lastday"
	}
	// "End time" may be about a shift, so its cells decide.
	isDate = isDate && !strings.HasSuffix(key, text+"time")
	return pattern.MatchString(text) && (isDate || count(t.rows, column, looksLikeDate) > 0)
}

func (r *reader) kindOf(column int) (kind signKind, ok bool) {
	heading := r.heading(column)
	key := headingKey(heading)
	text, isDate := subject(heading)
	switch field := r.fields[column]; {
	case field == lastNameField, field == firstNameField, field == fullNameField, field == "" && likelihood(fullNameField, heading) > 0:
		return taggedName, true
	case field != "":
		return 0, false
	case r.isDateColumn(column, endSubject), accountExpiry.MatchString(key) && count(r.rows, column, looksLikeDate) > 0:
		return endDate, true
	case isDate:
		return 0, false
	case text == "status", lifecycleState.MatchString(key):
		return status, true
	case activeSubject.MatchString(text), key == "current", key == "currentemployee":
		return activeFlag, true
	case leaverSubject.MatchString(text):
		return leaverFlag, true
	case key == "useraccountcontrol":
		return accountControl, true
	case noteHeading.MatchString(key):
		return note, true
	case strings.Contains(key, "status"):
		return otherStatus, !otherSubject.MatchString(key)
	default:
		return otherText, !otherSubject.MatchString(key)
	}
}

// findSigns returns the status and end date columns, and any other that says that someone has left.
func (r *reader) findSigns() []sign {
	var signs []sign
	for column := range r.header.cells {
		if kind, ok := r.kindOf(column); ok {
			signs = append(signs, sign{column: column, kind: kind})
		}
	}
	hasStatus := slices.ContainsFunc(signs, sign.isStatus)
	var useful []sign
	for _, s := range signs {
		// Beside a real status, these are more likely to be about something else.
		if hasStatus && (s.kind == otherStatus || s.kind == otherText) {
			continue
		}
		s.standings = readStandings(r.rows, s)
		if s.kind <= endDate || s.count(r.rows, left) > 0 {
			useful = append(useful, s)
		}
	}
	return useful
}

func readStandings(rows []row, s sign) map[string]standing {
	cells, values := map[string]bool{}, map[string]bool{}
	for _, r := range rows {
		cells[r.cell(s.column)] = true
	}
	if s.isStatus() {
		for cell := range cells {
			values[fold(cell)] = true
		}
	}
	standings := map[string]standing{}
	for cell := range cells {
		if found := standingOf(s.kind, cell, values); found != silent {
			standings[cell] = found
		}
	}
	return standings
}
