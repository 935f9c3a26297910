package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var testHints = Hints{
	Clean:        strings.TrimSpace,
	IsHeading:    func(cell string) bool { return cell == "Key" || cell == "Value" },
	IsKey:        func(cell string) bool { return strings.HasPrefix(cell, "k") },
	IsKeyHeading: func(heading string) bool { return heading == "Key" },
	IsBlank:      func(cell string) bool { return cell == "" },
	UnderGroup:   func(_, heading string) string { return heading },
}

const mainPart, relationshipsPart, stylesPart, sheetPart = "book/main.xml", `book\_rels\main.xml.rels`, "book/looks.xml", "Data/First Sheet.xml"

// parts are a workbook's files, by name.
type parts map[string]string

func text(position, content string) string {
	return fmt.Sprintf(`<c r="%s" t="inlineStr"><is><t>%s</t></is></c>`, position, content)
}

func row(cells ...string) (xml string) {
	for column, cell := range cells {
		xml += text(Letters(column), cell)
	}
	return "<row>" + xml + "</row>"
}

func relationship(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="%s" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/%s" Target="%s"/>`, id, kind, target)
}

// newParts has none of the usual names. Style 1 is a date, and style 2 is crossed out.
func newParts(rows, merges string) parts {
	return parts{
		"_rels/.rels": "<Relationships>" + relationship("1", "officeDocument", "/Book/MAIN.xml") + "</Relationships>",
		mainPart:      `<workbook xmlns:r="r"><workbookPr/><sheets><sheet name="One" sheetId="9" r:id="a"/></sheets></workbook>`,
		relationshipsPart: "<Relationships>" + relationship("a", "worksheet", "../data/first%20sheet.xml") +
			relationship("b", "sharedStrings", "words.xml") + relationship("c", "styles", "./looks.xml") + "</Relationships>",
		"book/words.xml": `<sst><si><t>Peña</t><rPh><t>reading</t></rPh></si><si><r><t>old </t></r><r><rPr><strike/></rPr><t>name</t></r></si></sst>`,
		stylesPart: `<styleSheet><fonts><font><strike val="0"/></font><font><strike/></font></fonts>` +
			`<cellXfs><xf fontId="0"/><xf numFmtId="14"/><xf fontId="1"/></cellXfs></styleSheet>`,
		sheetPart: "<worksheet><sheetData><row>" + text("A1", "Key") + text("B1", "Value") + "</row>" + rows +
			"</sheetData><mergeCells>" + merges + "</mergeCells></worksheet>",
	}
}

func withCell(cell string) parts {
	return newParts("<row>"+text("A2", "k1")+cell+"</row>", "")
}

// with replaces the first match in a part.
func (p parts) with(t *testing.T, part, old, replacement string) parts {
	t.Helper()
	if !strings.Contains(p[part], old) {
		t.Fatalf("%q is missing from %s", old, p[part])
	}
	p[part] = strings.Replace(p[part], old, replacement, 1)
	return p
}

func (p parts) open(t *testing.T) ([]Sheet, error) {
	t.Helper()
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range p {
		part, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(part, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return Open(file.Bytes(), testHints)
}

func (p parts) read(t *testing.T) (*Table, error) {
	t.Helper()
	sheets, err := p.open(t)
	if err != nil {
		return nil, err
	}
	return sheets[0].Read()
}

func (p parts) expect(t *testing.T, want string, mark Mark) {
	t.Helper()
	got, err := p.read(t)
	if err != nil {
		t.Fatal(err)
	}
	if row := got.Rows[0]; row.Cell(1) != want || row.Mark(1) != mark {
		t.Errorf("got %+v, want %q with mark %d", row.value(1), want, mark)
	}
}

// expectRows compares the header and the rows, each with its cells joined by commas.
func (p parts) expectRows(t *testing.T, want ...string) {
	t.Helper()
	table, err := p.read(t)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, r := range append([]Row{table.Header}, table.Rows...) {
		got = append(got, strings.Join(r.Cells, ","))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestCellValues(t *testing.T) {
	for cell, want := range map[string]string{
		`<c t="s"><v> 0 </v></c>`:                                "Peña",
		`<c t="b" s=""><v>1</v></c>`:                             "TRUE",
		`<c t="b" s="99"><v>false</v></c>`:                       "FALSE",
		`<c r="b2" s="x"><v>101</v></c>`:                         "101",
		`<c><v>101.0</v></c>`:                                    "101",
		`<c><v>5.5501001E9</v></c>`:                              "5550100100",
		`<c><v>0.30000000000000004</v></c>`:                      "0.3",
		`<c><v>not a number</v></c>`:                             "not a number",
		`<c t="odd"><v>kept</v></c>`:                             "kept",
		`<c t="inlineStr"><v>misplaced</v></c>`:                  "misplaced",
		`<c><is><t>a_x000D_b_x005F_x000D_</t></is></c>`:          "a\rb_x000D_",
		`<c t="e"><v>#REF!</v></c>`:                              "#REF!",
		`<c><f>A1</f></c>`:                                       Uncalculated,
		`<c s="1"><v>45838.75</v></c>`:                           "2025-06-30",
		`<c s="1" t="d"><v>2025-06-30T00:00:00.000Z</v></c>`:     "2025-06-30",
		`<c t="inlineStr"><v>101.0</v><is><t>00101</t></is></c>`: "00101",
		`<c t="str"><v>_xD842__xDFB7_田</v></c>`:                  "𠮷田",
		`<c><is><r><t>_x00</t></r><r><t>41_</t></r></is></c>`:    "_x0041_",
		`<c><is><t><![CDATA[a<b]]></t></is></c>`:                 "a<b",
		`<c s="1"><v>1</v></c>`:                                  "1900-01-01",
		`<c s="2"/>`:                                             "",
	} {
		t.Run(cell, func(t *testing.T) { withCell(cell).expect(t, want, NoMark) })
	}
}

func TestCrossedOutCells(t *testing.T) {
	const plain, struck, bold = `<r><t>a</t></r>`, `<r><rPr><strike val="true"/></rPr><t>a</t></r>`, `<r><rPr><b/></rPr><t>a</t></r>`
	inline := func(style, runs string) parts {
		return withCell(`<c t="inlineStr" s="` + style + `"><is>` + runs + `</is></c>`)
	}
	withCell(`<c t="s" s="2"><v>0</v></c>`).expect(t, "Peña", Struck)
	withCell(`<c s="2"><v>7</v></c>`).expect(t, "7", Struck)
	withCell(`<c t="s"><v>1</v></c>`).expect(t, "old name", PartlyStruck)
	withCell(`<c t="s" s="2"><v>1</v></c>`).expect(t, "old name", Struck)
	inline("0", struck).expect(t, "a", Struck)
	inline("2", plain+bold).expect(t, "aa", PartlyStruck)
	inline("2", bold).expect(t, "a", NoMark)
	inline("0", plain+`<r><rPr><strike/></rPr><t> </t></r>`).expect(t, "a", NoMark)
}

func TestACellWithoutAStyleHasTheFirst(t *testing.T) {
	withCell(`<c><v>45838</v></c>`).with(t, stylesPart, `<xf fontId="0"/>`, `<xf numFmtId="14" fontId="1"/>`).expect(t, "2025-06-30", Struck)
	newParts(`<row s="2" customFormat="1">`+text("A2", "k1")+`<c><v>7</v></c></row>`, "").
		with(t, sheetPart, "<sheetData>", `<cols><col min="2" max="2" style="1"/></cols><sheetData>`).expect(t, "7", NoMark)
}

func TestFormulas(t *testing.T) {
	for cell, want := range map[string]struct{ calculated, leftToCalculate string }{
		`<c><f>X</f></c>`:                  {Uncalculated, Uncalculated},
		`<c><f>X</f><v/></c>`:              {Uncalculated, Uncalculated},
		`<c><f>X</f><v>0</v></c>`:          {"0", Uncalculated},
		`<c><f t="shared"/><v>0.0</v></c>`: {"0", Uncalculated},
		`<c t="str"><f>X</f><v>0</v></c>`:  {"0", Uncalculated},
		`<c t="str"><f>X</f><v></v></c>`:   {"", Uncalculated},
		`<c><f>X</f><v>10</v></c>`:         {"10", "10"},
		`<c t="b"><f>X</f><v>0</v></c>`:    {"FALSE", "FALSE"},
		`<c t="s"><f>X</f><v>0</v></c>`:    {"Peña", "Peña"},
		`<c><v>0</v></c>`:                  {"0", "0"},
	} {
		t.Run(cell, func(t *testing.T) {
			withCell(cell).expect(t, want.calculated, NoMark)
			withCell(cell).with(t, mainPart, "</sheets>", `</sheets><calcPr fullCalcOnLoad="1"/>`).expect(t, want.leftToCalculate, NoMark)
		})
	}
}

func TestDatesFrom1904(t *testing.T) {
	for _, cell := range []string{`<c s="1"><v>44376</v></c>`, `<c s="1" t="d"><v>2025-06-30</v></c>`} {
		withCell(cell).with(t, mainPart, "<workbookPr", `<workbookPr date1904="true"`).expect(t, "2025-06-30", NoMark)
	}
}

func TestPartsInOtherEncodings(t *testing.T) {
	for label, e := range map[string]encoding.Encoding{
		"UTF-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "utf-16": unicode.UTF8BOM, "ISO-8859-1": charmap.ISO8859_1,
	} {
		p := withCell(`<c t="s"><v>0</v></c>`)
		for name, content := range p {
			var err error
			if p[name], err = e.NewEncoder().String(`<?xml version="1.0" encoding="` + label + `"?>` + content); err != nil {
				t.Fatal(err)
			}
		}
		p.expect(t, "Peña", NoMark)
	}
}

func TestACellThatCannotBeReadIsAnError(t *testing.T) {
	for _, cell := range []string{`<c t="s"><v>7</v></c>`, `<c t="s"><v>x</v></c>`, `<c r="2"><v>1</v></c>`, text("A2", "again")} {
		if _, err := withCell(cell).read(t); err == nil || !strings.Contains(err.Error(), "a cell in row 2 cannot be read") {
			t.Errorf("%s: %v", cell, err)
		}
	}
}

func TestMergedHeadings(t *testing.T) {
	const across = `<mergeCell ref="B1:C1"/>`
	for name, tc := range map[string]struct {
		rows, merges string
		want         []string
	}{
		"values on either side": {row("k1", "a") + row("k2", "", "b"), across, []string{"Key,Value,", "k1,a", "k2,b,"}},
		"a second part":         {row("k1", "a", "b"), across, []string{"Key,Value,", "k1,a,b"}},
		"ambiguous":             {row("k1", "a", "b") + row("k2", "", "c"), across, []string{"Key,Value,Value", "k1,a,b", "k2,,c"}},
		"subheadings":           {row("", "From", "To") + row("k1", "", "b"), across + `<mergeCell ref="A1:A2"/>`, []string{"Key,From,To", "k1,,b"}},
	} {
		t.Run(name, func(t *testing.T) { newParts(tc.rows, tc.merges).expectRows(t, tc.want...) })
	}
}

func TestAreas(t *testing.T) {
	const header, array = "Key,Value", `<row><c t="str"><v>k1</v></c><c><f t="array" ref="B2:B3">X</f></c></row>`
	merge := func(area string) string { return `<mergeCell ref="` + area + `"/>` }
	for name, tc := range map[string]struct {
		rows, merges string
		want         []string
	}{
		"a value over another":  {row("k1", "a") + row("k2", "old") + row("k3", "c"), merge("B2:B3"), []string{header, "k1,a", "k2,a", "k3,c"}},
		"a blank over a value":  {row("k1") + row("k2", "old"), merge("B2:B3"), []string{header, "k1", "k2,"}},
		"from an empty row":     {row() + row("k2", "old"), merge("B2:B3"), []string{header, "k2,"}},
		"across":                {row("k1", "old"), merge("A2:B2"), []string{header, "k1,"}},
		"across and down":       {row("k1", "a", "old") + row("k2", "old", "old"), merge("B2:C3"), []string{header + ",", "k1,a,", "k2,a,"}},
		"only covered values":   {row("k1", "a") + row("", "old"), merge("B2:B3"), []string{header, "k1,a"}},
		"to the sheet's edge":   {row("k1", "a"), merge("B2:XFD1048576"), []string{header, "k1,a"}},
		"an uncalculated array": {array + row("k2", "0") + row("k3", "c"), "", []string{header, "k1," + Uncalculated, "k2," + Uncalculated, "k3,c"}},
	} {
		t.Run(name, func(t *testing.T) { newParts(tc.rows, tc.merges).expectRows(t, tc.want...) })
	}
	newParts(row("k1", "old"), merge("A2:B2")).expect(t, "", Covered)

	got, err := newParts(`<row>`+text("A2", "k1")+`<c s="2"><v>7</v></c></row>`+row("k2"), merge("B2:B3")).read(t)
	if err != nil || got.Rows[1].Mark(1) != Struck {
		t.Errorf("a merged value loses its mark: %+v, %v", got, err)
	}
}

func TestASmallFileCannotTakeMuchMemory(t *testing.T) {
	for name, p := range map[string]parts{
		"a long text repeated": newParts(strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 300), "").
			with(t, "book/words.xml", "Peña", strings.Repeat("x", 1<<20)),
		"overlapping merges": newParts(strings.Repeat(row("k"), 1000), strings.Repeat(`<mergeCell ref="B2:IV9999"/>`, 100)),
	} {
		if _, err := p.read(t); !errors.Is(err, errTooManyCells) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestPartsWithoutContent(t *testing.T) {
	for _, content := range []string{"", `<?xml version="1.0"?>`} {
		p := withCell(text("B2", "inline"))
		p["book/words.xml"], p[stylesPart] = content, ""
		p.expect(t, "inline", NoMark)

		p[sheetPart] = withCell(`<c t="s"><v>0</v></c>`)[sheetPart]
		if _, err := p.read(t); err == nil {
			t.Error("a missing shared string is no error")
		}
	}
}

func TestARowElementForEachCell(t *testing.T) {
	cell := func(row, position, content string) string {
		return `<row r="` + row + `">` + text(position, content) + "</row>"
	}
	rows := cell("2", "A2", "k1") + cell("2", "B2", "a") + cell("3", "A3", "") + cell("3", "B3", "b")
	newParts(rows, "").expectRows(t, "Key,Value", "k1,a", ",b")
	for _, clash := range []string{cell("3", "B3", "c"), cell("2", "C2", "c")} {
		if _, err := newParts(rows+clash, "").read(t); err == nil {
			t.Errorf("%s is no error", clash)
		}
	}
}
