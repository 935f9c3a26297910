package table

import (
	"html"
	"testing"
)

func formatted(t *testing.T, code, cell string) parts {
	t.Helper()
	return withCell(cell).with(t, stylesPart, "<fonts>", `<numFmts><numFmt numFmtId="14" formatCode="`+html.EscapeString(code)+`"/></numFmts><fonts>`)
}

func TestNumberFormats(t *testing.T) {
	const phone, accounting = `[<=9999999]###\-####;\(###\)\ ###\-####`, `_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)`
	for _, tc := range []struct{ code, saved, cell, alias string }{
		// Codes are read as they are shown.
		{"0000", "420", "0420", "420"},
		{"0000", "12345", "12345", ""},
		{"00000-0000", "21381234", "02138-1234", "21381234"},
		{`"E"000`, "7", "E007", "7"},
		{"000.00", "42.1", "042.10", "42.1"},
		{"[Color10][$-409]0000_)", "420", "0420", "420"},
		{phone, "5550100", "555-0100", "5550100"},
		{phone, "5550100100", "(555) 010-0100", "5550100100"},
		{`"Yes";;"No"`, "0", "No", "0"},
		{`[=1]"Active";[=2]"Left";General`, "2", "Left", "2"},
		{`[=1]"Active";[=2]"Left";General`, "3", "3", ""},
		{"0;-0;;@", "0", "", "0"},
		{"m/d/yyyy;;", "0", "", "0"},
		{"h:mm AM/PM", "0.75", "6:00 PM", "0.75"},

		// Amounts and dates keep their value.
		{"0", "101.5", "101.5", "102"},
		{"0.00", "1.005", "1.005", "1.01"},
		{"0.0#", "4", "4", "4.0"},
		{".00", "12.5", "12.5", "12.50"},
		{"#,##0", "1234567", "1234567", "1,234,567"},
		{"0,", "12500", "12500", "13"},
		{"0%", "0.5", "0.5", "50%"},
		{"0000", "-5", "-5", "-0005"},
		{accounting, "-1200", "-1200", "$(1,200.00)"},
		{`#,##0.00\ [$€-407]`, "3", "3", "3.00 €"},
		{"dd/mm/yy", "45838", "2025-06-30", "30/06/25"},
		{`[$-409]dddd\,\ mmmm\ d\,\ yyyy;@`, "45838", "2025-06-30", "Monday, June 30, 2025"},
		{"m/d/yyyy h:mm:ss", "45838.3", "2025-06-30", "6/30/2025 7:12:00"},
		{"mmmm", "45838", "2025-06-30", "June"},

		// These are read as they are stored.
		{"General", "0.25", "0.25", ""},
		{"@", "420", "420", ""},
		{"0.00E+00", "5550100100", "5550100100", ""},
		{"# ?/?", "0.5", "0.5", ""},
		{"[h]:mm", "1.5", "1.5", ""},
		{"yyyy-mm-dd", "-1", "-1", ""},
		{"0;0;0;0;0;0", "7", "7", ""},
	} {
		got, err := formatted(t, tc.code, `<c s="1"><v>`+tc.saved+`</v></c>`).read(t)
		if err != nil {
			t.Fatal(err)
		}
		if alias, _ := got.Rows[0].Alias(1); got.Rows[0].Cell(1) != tc.cell || alias != tc.alias {
			t.Errorf("%s as %s gives %q and %q, want %q and %q", tc.saved, tc.code, got.Rows[0].Cell(1), alias, tc.cell, tc.alias)
		}
	}
}

func TestFormatsOfText(t *testing.T) {
	const name = `<c s="1" t="s"><v>0</v></c>`
	formatted(t, "0000", name).expect(t, "Peña", NoMark)
	formatted(t, `"Dr. "@`, name).expect(t, "Dr. Peña", NoMark)
	formatted(t, ";;;", name).expect(t, "Peña", Concealed)
	formatted(t, ";;;", `<c s="1"><v>45838</v></c>`).expect(t, "45838", Concealed)
}

func FuzzNumberFormat(f *testing.F) {
	for _, code := range []string{`[<=99]#,##0.0?%;"E"0,;General;@`, `[$-409]d-mmm-yy h:mm:ss.00 AM/PM`, "[h]:mm # ?/8 E+0", "[=9"} {
		f.Add(code, "1234.5")
	}
	w := workbook{hints: testHints}
	f.Fuzz(func(t *testing.T, code, saved string) {
		format := parseNumberFormat(code)
		plain := w.number(saved, numberFormat{}).text
		// Only a date may lose the stored number.
		if got := w.number(saved, format); got.text != plain && got.alias != plain && len(got.text) != len("2026-12-31") {
			t.Errorf("%q became %+v", plain, got)
		}
		if got := w.text(plain, format); got.text != plain && got.alias != plain {
			t.Errorf("the text %q became %+v", plain, got)
		}
	})
}
