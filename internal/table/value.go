package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
)

// Uncalculated stands in for a formula that has no saved result.
const Uncalculated = "#UNCALCULATED!"

type xmlCell struct {
	Position string `xml:"r,attr"`
	Style    string `xml:"s,attr"`
	Type     string `xml:"t,attr"`
	Formula  *struct {
		Type string `xml:"t,attr"`
		Area string `xml:"ref,attr"`
	} `xml:"f"`
	Value  *string  `xml:"v"`
	Inline *xmlText `xml:"is"`
}

func (c xmlCell) saved() string {
	if c.Value == nil {
		return ""
	}
	return strings.TrimSpace(*c.Value)
}

// array returns the cells that the cell's formula fills, if it fills several.
func (c xmlCell) array() (area, bool) {
	if c.Formula == nil || c.Formula.Type != "array" {
		return area{}, false
	}
	return parseArea(c.Formula.Area)
}

// value is not ok for a shared string that the workbook lacks.
func (w *workbook) value(cell xmlCell) (v value, ok bool) {
	// The style of a row or a column is only for the cells that the file leaves out.
	style, _ := at(w.styles, cmp.Or(cell.Style, "0"))
	saved := cell.saved()
	content := richText{inCellFont: true}
	ok = true
	switch {
	case cell.Inline != nil && (cell.Type == "inlineStr" || saved == ""):
		content = w.richText(*cell.Inline)
		v = w.text(content.text, style.format)
	case w.isUncalculated(cell):
		v.text = Uncalculated
	case saved == "":
	case cell.Type == "s":
		content, ok = at(w.shared, saved)
		v = w.text(content.text, style.format)
	case cell.Type == "b":
		v.text = strings.ToUpper(strconv.FormatBool(isTrue(saved)))
	case cell.Type == "e":
		v.text = w.hints.Clean(saved)
	case cell.Type == "d":
		v = w.isoDate(saved, style.format)
	case cell.Type == "n", cell.Type == "":
		v = w.number(saved, style.format)
	default:
		v = w.text(w.hints.Clean(unescape(saved)), style.format)
	}
	if v.text != "" {
		v.mark = cmp.Or(v.mark, content.mark(style.struck))
	}
	return v, ok
}

// isUncalculated knows that a library which cannot calculate saves nothing, or else
// a 0 or an empty text together with a request to calculate when the file is opened.
func (w *workbook) isUncalculated(cell xmlCell) bool {
	switch {
	case cell.Formula == nil:
		return false
	case cell.saved() == "":
		isEmptyText := cell.Value != nil && cell.Type == "str"
		return !isEmptyText || w.needsCalculation
	default:
		isZero := strings.Trim(cell.saved(), "0.") == "" && cell.Type != "s" && cell.Type != "b"
		return isZero && w.needsCalculation
	}
}

func (w *workbook) text(stored string, format numberFormat) value {
	if stored == "" || format.text == nil {
		return value{text: stored}
	}
	return w.spelled(stored, format.text.showText(stored), true)
}

// number keeps the 15 digits that a spreadsheet does.
func (w *workbook) number(saved string, format numberFormat) value {
	number, err := strconv.ParseFloat(saved, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return value{text: w.hints.Clean(saved)}
	}
	stored := saved
	if strings.ContainsAny(saved, ".eE") {
		stored = strconv.FormatFloat(number, 'G', 15, 64)
	}
	section := format.sectionFor(number)
	switch moment, isMoment := w.moment(number); {
	case section == nil, section.isCalendar() && !isMoment:
		return value{text: stored}
	case section.hasDate:
		return w.spelled(moment.Format(time.DateOnly), section.showMoment(moment), false)
	case section.hasTime:
		return w.spelled(stored, section.showMoment(moment), number < 1)
	}
	shown, isCode := section.showNumber(number)
	// A blank for zero is the usual way to show that a lookup found nothing.
	if number == 0 && w.hints.Clean(shown) == "" {
		return value{detail: detail{alias: stored}}
	}
	return w.spelled(stored, shown, isCode)
}

// moment reads a count of days.
func (w *workbook) moment(days float64) (_ time.Time, ok bool) {
	const (
		lastDay       = 2958465 // December 31, 9999
		falseLeapDay  = 60      // February 29, 1900, which spreadsheets count
		secondsPerDay = 24 * 60 * 60
	)
	if days < 0 || days >= lastDay+1 {
		return time.Time{}, false
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case days < 1: // Zero stands for "no date" in either system.
	case w.is1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case days < falseLeapDay:
		epoch = epoch.AddDate(0, 0, 1)
	}
	seconds := min(int64(math.Round(days*secondsPerDay)), (lastDay+1)*secondsPerDay-1)
	return time.Unix(epoch.Unix()+seconds, 0).UTC(), true
}

// isoDate reads a date as Strict workbooks save it.
func (w *workbook) isoDate(saved string, format numberFormat) value {
	date, clock, _ := strings.Cut(saved, "T")
	moment, err := time.Parse(time.DateTime, date+" "+cmp.Or(strings.TrimSuffix(clock, "Z"), "00:00:00"))
	if section := format.sectionFor(1); err == nil && section != nil && section.isCalendar() {
		return w.spelled(date, section.showMoment(moment), false)
	}
	return value{text: w.hints.Clean(cmp.Or(date, saved))}
}

// spelled returns a value that has two spellings, as Row.Alias describes.
func (w *workbook) spelled(stored, shown string, isCode bool) value {
	switch shown = w.hints.Clean(shown); {
	case shown == stored:
		return value{text: stored}
	case shown == "":
		return value{stored, detail{mark: Concealed}}
	case isCode:
		return value{shown, detail{alias: stored}}
	default:
		return value{stored, detail{alias: shown}}
	}
}

func isTrue(attribute string) bool {
	attribute = strings.TrimSpace(attribute)
	return attribute == "1" || strings.EqualFold(attribute, "true")
}

// at looks up an index that the file gives as text.
func at[T any](items []T, index string) (item T, ok bool) {
	i, err := strconv.Atoi(strings.TrimSpace(index))
	if err != nil || i < 0 || i >= len(items) {
		return item, false
	}
	return items[i], true
}

// xmlText is plain or rich text.
type xmlText struct {
	Plain string   `xml:"t"`
	Runs  []xmlRun `xml:"r"`
}

type xmlRun struct {
	Text string   `xml:"t"`
	Font *xmlFont `xml:"rPr"`
}

// richText is a text, with the kinds of font that its parts have.
type richText struct {
	text                               string
	hasStruck, hasUnstruck, inCellFont bool
}

// mark depends on the cell's font only for the parts that have none of their own.
func (t richText) mark(cellIsStruck bool) Mark {
	struck := t.hasStruck || t.inCellFont && cellIsStruck
	unstruck := t.hasUnstruck || t.inCellFont && !cellIsStruck
	switch {
	case struck && unstruck:
		return PartlyStruck
	case struck:
		return Struck
	default:
		return NoMark
	}
}

func (w *workbook) richText(content xmlText) (t richText) {
	var whole strings.Builder
	for _, run := range append([]xmlRun{{Text: content.Plain}}, content.Runs...) {
		text := unescape(run.Text)
		whole.WriteString(text)
		switch {
		case strings.TrimSpace(text) == "":
		case run.Font == nil:
			t.inCellFont = true
		case run.Font.isStruck():
			t.hasStruck = true
		default:
			t.hasUnstruck = true
		}
	}
	t.text = w.hints.Clean(whole.String())
	return t
}

func (w *workbook) loadStrings(part string) error {
	if w.parts.isEmpty(part) {
		return nil
	}
	decoder, err := w.parts.open(part)
	if errors.Is(err, io.EOF) {
		return nil // It has only a declaration. A cell that needs a shared string is still an error.
	} else if err != nil {
		return err
	}
	return visitChildren(decoder, visitors{"si": func(element xml.StartElement) error {
		var content xmlText
		err := decoder.DecodeElement(&content, &element)
		w.shared = append(w.shared, w.richText(content))
		return err
	}})
}

// escapes matches UTF-16 code units as a workbook writes them. One character may take two.
var escapes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for digits := range strings.FieldsFuncSeq(run, func(r rune) bool { return r == '_' || r == 'x' }) {
			unit, _ := strconv.ParseUint(digits, 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
