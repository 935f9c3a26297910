package table

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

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
	if w.parts[part] == nil {
		return nil
	}
	decoder, err := w.parts.open(part)
	if err != nil {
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
