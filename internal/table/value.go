package table

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Uncalculated stands in for a formula that has no saved result.
const Uncalculated = "#UNCALCULATED!"

// value is what a workbook's cell holds, whatever its display format.
type value struct {
	text   string
	struck bool
}

type xmlCell struct {
	Position string    `xml:"r,attr"`
	Style    string    `xml:"s,attr"`
	Type     string    `xml:"t,attr"`
	Formula  *struct{} `xml:"f"`
	Value    *string   `xml:"v"`
	Inline   *xmlText  `xml:"is"`
}

// xmlText is plain or rich text.
type xmlText struct {
	Plain string `xml:"t"`
	Runs  []struct {
		Text string  `xml:"t"`
		Font xmlFont `xml:"rPr"`
	} `xml:"r"`
}

// value is not ok for a shared string that the workbook lacks.
func (w *workbook) value(cell xmlCell) (v value, ok bool) {
	format, _ := at(w.styles, cell.Style)
	var saved string
	if cell.Value != nil {
		saved = strings.TrimSpace(*cell.Value)
	}
	ok = true
	switch {
	case saved == "" && cell.Inline != nil:
		v = w.text(*cell.Inline)
	case saved == "":
		if cell.Formula != nil && (cell.Value == nil || cell.Type != "str") {
			v.text = Uncalculated
		}
	case cell.Type == "s":
		v, ok = at(w.shared, saved)
	case cell.Type == "b":
		v.text = strings.ToUpper(strconv.FormatBool(isTrue(saved)))
	case cell.Type == "d":
		date, _, _ := strings.Cut(saved, "T")
		v.text = cmp.Or(date, saved)
	case cell.Type == "n", cell.Type == "":
		v.text = w.number(saved, format.isDate)
	default:
		v = w.text(xmlText{Plain: saved})
	}
	v.struck = v.struck || format.struck
	return v, ok
}

// number returns a date as 2026-12-31, and another number with the 15 digits that a spreadsheet keeps.
func (w *workbook) number(saved string, isDate bool) string {
	const (
		lastDate    = 2958465 // December 31, 9999
		halfASecond = 0.5 / (24 * 60 * 60)
	)
	number, err := strconv.ParseFloat(saved, 64)
	switch {
	case err == nil && isDate && number >= 0 && number < lastDate+1:
		epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		// Zero stands for "no date" in either system.
		if w.is1904 && number >= 1 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		return epoch.AddDate(0, 0, min(int(number+halfASecond), lastDate)).Format(time.DateOnly)
	case err == nil && strings.ContainsAny(saved, ".eE"):
		return strconv.FormatFloat(number, 'G', 15, 64)
	default:
		return w.hints.Clean(saved)
	}
}

func (w *workbook) text(content xmlText) (v value) {
	parts := []string{content.Plain}
	for _, run := range content.Runs {
		parts = append(parts, run.Text)
		v.struck = v.struck || run.Font.isStruck() && strings.TrimSpace(run.Text) != ""
	}
	v.text = w.hints.Clean(unescape(strings.Join(parts, "")))
	return v
}

func (w *workbook) loadStrings(part string) error {
	if w.parts[part] == nil {
		return nil
	}
	content, err := decodePart[struct {
		Items []xmlText `xml:"si"`
	}](w.parts, part)
	for _, item := range content.Items {
		w.shared = append(w.shared, w.text(item))
	}
	return err
}

// escaped matches the way in which a workbook writes a character such as a carriage return.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

func isTrue(attribute string) bool {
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
