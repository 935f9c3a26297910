package table

import (
	"archive/zip"
	"bytes"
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

// parts are a workbook's files, by name.
type parts map[string]string

func text(position, content string) string {
	return fmt.Sprintf(`<c r="%s" t="inlineStr"><is><t>%s</t></is></c>`, position, content)
}

func relationship(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="%s" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/%s" Target="%s"/>`, id, kind, target)
}

// newParts has none of the usual names. Style 1 is a date, and style 2 is crossed out.
func newParts(rows, merges string) parts {
	return parts{
		"_rels/.rels":   "<Relationships>" + relationship("1", "officeDocument", "/Book/MAIN.xml") + "</Relationships>",
		"book/main.xml": `<workbook xmlns:r="r"><workbookPr/><sheets><sheet name="One" sheetId="9" r:id="a"/></sheets></workbook>`,
		`book\_rels\main.xml.rels`: "<Relationships>" + relationship("a", "worksheet", "../data/first%20sheet.xml") +
			relationship("b", "sharedStrings", "words.xml") + relationship("c", "styles", "./looks.xml") + "</Relationships>",
		"book/words.xml": `<sst><si><t>Peña</t><rPh><t>reading</t></rPh></si><si><r><t>old </t></r><r><rPr><strike/></rPr><t>name</t></r></si></sst>`,
		"book/looks.xml": `<styleSheet><fonts><font><strike val="0"/></font><font><strike/></font></fonts>` +
			`<cellXfs><xf fontId="0"/><xf numFmtId="14"/><xf fontId="1"/></cellXfs></styleSheet>`,
		"Data/First Sheet.xml": "<worksheet><sheetData><row>" + text("A1", "Key") + text("B1", "Value") + "</row>" + rows +
			"</sheetData><mergeCells>" + merges + "</mergeCells></worksheet>",
	}
}

func withCell(cell string) parts {
	return newParts("<row>"+text("A2", "k1")+cell+"</row>", "")
}

func (p parts) read(t *testing.T) (*Table, error) {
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
	sheets, err := Open(file.Bytes(), testHints)
	if err != nil {
		return nil, err
	}
	return sheets[0].Read()
}

func (p parts) expect(t *testing.T, want string, struck bool) {
	t.Helper()
	got, err := p.read(t)
	if err != nil {
		t.Fatal(err)
	}
	if row := got.Rows[0]; row.Cell(1) != want || (row.Mark(1) != NoMark) != struck {
		t.Errorf("got %+v, want %q", row, want)
	}
}

func TestCellValues(t *testing.T) {
	for cell, want := range map[string]string{
		`<c t="s"><v> 0 </v></c>`:                            "Peña",
		`<c t="b" s=""><v>1</v></c>`:                         "TRUE",
		`<c t="b" s="99"><v>false</v></c>`:                   "FALSE",
		`<c r="b2" s="x"><v>101</v></c>`:                     "101",
		`<c><v>101.0</v></c>`:                                "101",
		`<c><v>5.5501001E9</v></c>`:                          "5550100100",
		`<c><v>0.30000000000000004</v></c>`:                  "0.3",
		`<c><v>not a number</v></c>`:                         "not a number",
		`<c t="odd"><v>kept</v></c>`:                         "kept",
		`<c t="inlineStr"><v>misplaced</v></c>`:              "misplaced",
		`<c><is><t>a_x000D_b_x005F_x000D_</t></is></c>`:      "a\rb_x000D_",
		`<c t="e"><v>#REF!</v></c>`:                          "#REF!",
		`<c><f>A1</f></c>`:                                   Uncalculated,
		`<c s="1"><v>45838.75</v></c>`:                       "2025-06-30",
		`<c s="1" t="d"><v>2025-06-30T00:00:00.000Z</v></c>`: "2025-06-30",
		`<c s="2"/>`: "",
	} {
		t.Run(cell, func(t *testing.T) { withCell(cell).expect(t, want, false) })
	}
}

func TestCrossedOutCells(t *testing.T) {
	withCell(`<c t="s" s="2"><v>0</v></c>`).expect(t, "Peña", true)
	withCell(`<c t="s"><v>1</v></c>`).expect(t, "old name", true)
	withCell(`<c t="inlineStr"><is><r><rPr><strike val="true"/></rPr><t>a</t></r></is></c>`).expect(t, "a", true)
}

func TestDatesFrom1904(t *testing.T) {
	for _, cell := range []string{`<c s="1"><v>44376</v></c>`, `<c s="1" t="d"><v>2025-06-30</v></c>`} {
		p := withCell(cell)
		p["book/main.xml"] = strings.Replace(p["book/main.xml"], "<workbookPr", `<workbookPr date1904="true"`, 1)
		p.expect(t, "2025-06-30", false)
	}
}

func TestPartsInOtherEncodings(t *testing.T) {
	for label, e := range map[string]encoding.Encoding{"UTF-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "utf-16": unicode.UTF8BOM, "ISO-8859-1": charmap.ISO8859_1} {
		p := withCell(`<c t="s"><v>0</v></c>`)
		for name, content := range p {
			var err error
			if p[name], err = e.NewEncoder().String(`<?xml version="1.0" encoding="` + label + `"?>` + content); err != nil {
				t.Fatal(err)
			}
		}
		p.expect(t, "Peña", false)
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
	row := func(cells ...string) (xml string) {
		for column, cell := range cells {
			xml += text(Letters(column), cell)
		}
		return "<row>" + xml + "</row>"
	}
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
		table, err := newParts(tc.rows, tc.merges).read(t)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, r := range append([]Row{table.Header}, table.Rows...) {
			got = append(got, strings.Join(r.Cells, ","))
		}
		if diff := cmp.Diff(tc.want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}
