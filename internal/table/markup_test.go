package table

import (
	"regexp"
	"strings"
	"testing"
)

func alternate(choice, fallback string) string {
	return `<mc:AlternateContent xmlns:mc="` + compatibilityNamespace + `" xmlns:new="urn:new"><mc:Choice Requires="new">` + choice +
		`</mc:Choice><mc:Fallback>` + fallback + `</mc:Fallback></mc:AlternateContent>`
}

func TestElementsCountOnlyInTheirPlaceAndNamespace(t *testing.T) {
	const date = `<c s="1"><v>45838</v></c>`
	for name, edit := range map[string]struct{ part, old, replacement string }{
		"alternate style":      {stylesPart, `<xf fontId="0"/>`, alternate(`<xf/><xf/>`, `<xf/>`)},
		"alternate cell":       {sheetPart, date, alternate(`<c><v>1</v></c>`, date)},
		"nested alternates":    {sheetPart, date, alternate("", alternate(`<c><v>1</v></c>`, date))},
		"foreign style":        {stylesPart, `<cellXfs>`, `<cellXfs><xf xmlns="urn:new"/>`},
		"foreign row":          {sheetPart, `</sheetData>`, `<row xmlns="urn:new" r="1"/></sheetData>`},
		"foreign properties":   {mainPart, `</sheets>`, `</sheets><workbookPr xmlns="urn:new" date1904="1"/>`},
		"foreign attribute":    {sheetPart, `<c s="1"`, `<c s="1" xmlns:t="urn:new" t:s="0"`},
		"a control's anchor":   {sheetPart, `</sheetData>`, `<row r="1048576"/></sheetData><controls><control><from><row>1</row></from></control></controls>`},
		"a merge elsewhere":    {sheetPart, `</mergeCells>`, `</mergeCells><extLst><mergeCell ref="A2:B2"/></extLst>`},
		"a format for a table": {stylesPart, `</cellXfs>`, `</cellXfs><dxfs><dxf><numFmt numFmtId="14" formatCode="0"/></dxf></dxfs>`},
	} {
		t.Run(name, func(t *testing.T) {
			withCell(date).with(t, edit.part, edit.old, edit.replacement).expectRows(t, "Key,Value", "k1,2025-06-30")
		})
	}
}

func TestNamespacesAndPrefixes(t *testing.T) {
	tag, root := regexp.MustCompile(`<(/?)`), regexp.MustCompile(`^<[\w:]+`)
	for _, namespace := range []string{transitionalNamespace, strictNamespace} {
		for prefix, declaration := range map[string]string{"": "xmlns", "x:": "xmlns:x"} {
			p := withCell(`<c t="s" s="2"><v>0</v></c>`)
			for _, part := range []string{mainPart, stylesPart, sheetPart, "book/words.xml"} {
				p[part] = root.ReplaceAllString(tag.ReplaceAllString(p[part], "<${1}"+prefix), `$0 `+declaration+`="`+namespace+`"`)
			}
			p.expect(t, "Peña", Struck)
		}
	}
}

func TestARowWithoutANumberTakesItFromItsCells(t *testing.T) {
	got, err := newParts("<row>"+text("A7", "k1")+"</row>"+row("k2"), "").read(t)
	if err != nil || got.Rows[0].Number != 7 || got.Rows[1].Number != 8 {
		t.Errorf("got %+v and %v", got, err)
	}
}

func TestOnlyWorksheetsAreSheets(t *testing.T) {
	withSheet := func(attributes, kind string) parts {
		return withCell("").with(t, mainPart, "<sheets>", `<sheets><sheet name="Other" `+attributes+`/>`).
			with(t, relationshipsPart, "<Relationships>", "<Relationships>"+relationship("z", kind, "other.xml"))
	}
	for name, p := range map[string]parts{
		"chart":          withSheet(`r:id="z"`, "chartsheet"),
		"dialog":         withSheet(`r:id="z"`, "dialogsheet"),
		"macros":         withSheet(`r:id="z"`, "xlMacrosheet"),
		"hidden module":  withSheet(`r:id="" state="veryHidden"`, "worksheet"),
		"visible module": withSheet(`r:id=""`, "worksheet"),
	} {
		t.Run(name, func(t *testing.T) { p.expectRows(t, "Key,Value", "k1") })
	}
	for _, attributes := range []string{`r:id="z"`, `r:id="unknown"`, ""} {
		if _, err := withSheet(attributes, "worksheet").read(t); err == nil || !strings.Contains(err.Error(), "its content is missing") {
			t.Errorf("a worksheet with %q and no part: %v", attributes, err)
		}
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	office := func(main string) parts {
		return parts{"_rels/.rels": "<Relationships>" + relationship("1", "officeDocument", main) + "</Relationships>", main: "<document/>"}
	}
	for want, p := range map[string]parts{
		"an OpenDocument file (.ods); open it":      {"mimetype": "", "META-INF/manifest.xml": ""},
		"an Excel binary workbook (.xlsb); open it": office("xl/workbook.bin"),
		"an Apple Numbers file (.numbers); open it": {"Index/Document.iwa": ""},
		"has no worksheet":                          office("word/document.xml"),
		"unzip it":                                  {"staff.csv": "Key,Value"},
	} {
		if _, err := p.open(t); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
