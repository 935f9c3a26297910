package roster

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	xunicode "golang.org/x/text/encoding/unicode"
)

const saveAsCSV = `save the sheet as "CSV UTF-8" and pass that file`

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// decode returns a file's text, with \n for every line end.
func decode(file []byte) (string, error) {
	for _, signature := range []string{"PK\x03\x04", "\xd0\xcf\x11\xe0", "<?xml"} {
		if bytes.HasPrefix(file, []byte(signature)) {
			return "", errors.New("the file is a workbook, not text; " + saveAsCSV)
		}
	}
	source := encodingOf(file)
	decoded, err := source.NewDecoder().Bytes(file)
	if err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return "", errors.New("the file is not text in UTF-8, UTF-16 or Windows-1252; " + saveAsCSV)
	}
	// Old Windows tools end a file with Ctrl-Z.
	text := lineEnds.Replace(strings.TrimRight(strings.TrimLeft(string(decoded), "\ufeff"), "\x1a"))

	damage := strings.IndexRune(text, utf8.RuneError)
	if damage < 0 && source == charmap.Windows1252 {
		damage = indexOtherCodePage(text)
	}
	if damage >= 0 {
		return "", fmt.Errorf("line %d holds a character that is damaged, or in another encoding than UTF-8, UTF-16 or Windows-1252; %s",
			strings.Count(text[:damage], "\n")+1, saveAsCSV)
	}
	return text, nil
}

func encodingOf(file []byte) encoding.Encoding {
	// Without a byte-order mark, UTF-16 shows by the zero beside a Latin letter.
	switch {
	case bytes.HasPrefix(file, []byte("\xff\xfe")), len(file) > 1 && file[1] == 0:
		return xunicode.UTF16(xunicode.LittleEndian, xunicode.UseBOM)
	case bytes.HasPrefix(file, []byte("\xfe\xff")), len(file) > 1 && file[0] == 0:
		return xunicode.UTF16(xunicode.BigEndian, xunicode.UseBOM)
	case utf8.Valid(file) || isMostlyUTF8(file):
		return xunicode.UTF8
	default:
		return charmap.Windows1252
	}
}

// isMostlyUTF8 tells damaged UTF-8 from Windows-1252, where a pair of bytes is valid UTF-8 only by rare chance.
func isMostlyUTF8(file []byte) bool {
	valid, invalid := 0, 0
	for len(file) > 0 {
		r, size := utf8.DecodeRune(file)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		file = file[size:]
	}
	return valid >= invalid
}

// indexOtherCodePage finds what the accented letters of the Mac and DOS code
// pages, or stray UTF-8, look like in Windows-1252: a symbol or a rare
// capital straight after a small letter.
func indexOtherCodePage(text string) int {
	var previous rune
	for i, r := range text {
		if strings.ContainsRune("‚ƒ„†‡ˆ‰‹˜¡¢£¤¥¦¨¬¯±¸¿ŠŒŽŸÃ", r) && unicode.IsLower(previous) {
			return i
		}
		previous = r
	}
	return -1
}
