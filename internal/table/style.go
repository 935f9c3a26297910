package table

import (
	"maps"
	"strings"
)

// style is as much of a cell's format as changes its meaning.
type style struct {
	format numberFormat
	struck bool
}

type xmlFont struct {
	Strike *struct {
		Value string `xml:"val,attr"`
	} `xml:"strike"`
}

func (f xmlFont) isStruck() bool {
	return f.Strike != nil && (f.Strike.Value == "" || isTrue(f.Strike.Value))
}

// builtInFormats are the number formats that a workbook may give by ID alone. Those that
// follow the regional settings are as they show in the United States.
var builtInFormats = func() map[string]string {
	codes := map[string]string{
		"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%",
		"5": `"$"#,##0;("$"#,##0)`, "7": `"$"#,##0.00;("$"#,##0.00)`, "37": "#,##0;(#,##0)", "39": "#,##0.00;(#,##0.00)",
		"41": `#,##0;(#,##0);"-"`, "42": `"$"#,##0;"$"(#,##0);"$-"`, "43": `#,##0.00;(#,##0.00);"-"`, "44": `"$"#,##0.00;"$"(#,##0.00);"$-"`,
		"14": "m/d/yyyy", "15": "d-mmm-yy", "16": "d-mmm", "17": "mmm-yy", "22": "m/d/yyyy h:mm",
		"18": "h:mm AM/PM", "19": "h:mm:ss AM/PM", "20": "h:mm", "21": "h:mm:ss", "45": "mm:ss",
	}
	// These differ only in color.
	codes["6"], codes["8"], codes["38"], codes["40"] = codes["5"], codes["7"], codes["37"], codes["39"]
	for eastAsianDate := range strings.FieldsSeq("27 28 29 30 31 36 50 51 52 53 54 55 56 57 58") {
		codes[eastAsianDate] = "yyyy-mm-dd"
	}
	return codes
}()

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

	codes := maps.Clone(builtInFormats)
	for _, format := range content.Formats {
		codes[format.ID] = format.Code
	}
	formats := map[string]numberFormat{}
	for _, s := range content.Styles {
		if _, isParsed := formats[s.Format]; !isParsed {
			formats[s.Format] = parseNumberFormat(codes[s.Format])
		}
		font, _ := at(content.Fonts, s.Font)
		w.styles = append(w.styles, style{format: formats[s.Format], struck: font.isStruck()})
	}
	return err
}
