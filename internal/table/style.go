package table

import (
	"regexp"
	"strings"
)

// style is as much of a cell's format as changes its meaning.
type style struct{ isDate, struck bool }

type xmlFont struct {
	Strike *struct {
		Value string `xml:"val,attr"`
	} `xml:"strike"`
}

func (f xmlFont) isStruck() bool {
	return f.Strike != nil && (f.Strike.Value == "" || isTrue(f.Strike.Value))
}

// formatLiterals are the parts of a number format that are not codes.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (w *workbook) loadStyles(part string) error {
	if w.parts[part] == nil {
		return nil
	}
	content, err := decodePart[struct {
		Formats []struct {
			ID   string `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Fonts  []xmlFont `xml:"fonts>font"`
		Styles []struct {
			Format string `xml:"numFmtId,attr"`
			Font   string `xml:"fontId,attr"`
		} `xml:"cellXfs>xf"`
	}](w.parts, part)

	// The built-in date formats of ECMA-376, with the East Asian ones.
	isDate := map[string]bool{}
	for id := range strings.FieldsSeq("14 15 16 17 22 27 28 29 30 31 36 50 51 52 53 54 55 56 57 58") {
		isDate[id] = true
	}
	for _, format := range content.Formats {
		isDate[format.ID] = strings.ContainsAny(formatLiterals.ReplaceAllString(format.Code, ""), "dDyY")
	}
	for _, s := range content.Styles {
		font, _ := at(content.Fonts, s.Font)
		w.styles = append(w.styles, style{isDate: isDate[s.Format], struck: font.isStruck()})
	}
	return err
}
