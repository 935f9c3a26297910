package table

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestEncodings(t *testing.T) {
	// The first accent comes late, where a look at the start of the file would miss it.
	want := strings.Repeat("Ann,Lee\n", 500) + "Zoë,O’Neil\n"
	for name, tc := range map[string]struct {
		saved   encoding.Encoding
		guessed bool
	}{
		"UTF-8":             {saved: unicode.UTF8},
		"UTF-8 with a mark": {saved: unicode.UTF8BOM},
		"UTF-16LE":          {saved: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		"UTF-16BE":          {saved: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		"Windows-1252":      {saved: charmap.Windows1252, guessed: true},
	} {
		file, err := tc.saved.NewEncoder().Bytes([]byte(want))
		if err != nil {
			t.Fatal(err)
		}
		text, guessed, err := decode(file)
		if err != nil || text != want || guessed != tc.guessed {
			t.Errorf("%s: got %v, guessed %t, and the same text: %t", name, err, guessed, text == want)
		}
	}
}

func TestAStrayByteInMarkedTextDamagesOnlyItself(t *testing.T) {
	text, guessed, err := decode([]byte("\ufeffZoë\nJos\xe9\n"))
	if err != nil || guessed || text != "Zoë\nJos\ufffd\n" {
		t.Errorf("got %q, guessed %t, and %v", text, guessed, err)
	}
}
