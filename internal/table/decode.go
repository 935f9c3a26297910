package table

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

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// decode returns a file's text, with \n for every line end. Nothing in a file
// marks it as Windows-1252, so that encoding is reported as a guess.
func decode(file []byte) (text string, guessed bool, err error) {
	source := encodingOf(file)
	decoded, err := source.NewDecoder().Bytes(file)
	if err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return "", false, errors.New("the file is not text in UTF-8, UTF-16 or Windows-1252; " + saveAsCSV)
	}
	// Old Windows tools end a file with Ctrl-Z.
	text = lineEnds.Replace(strings.TrimRight(strings.TrimLeft(string(decoded), "\ufeff"), "\x1a"))

	guessed = source == charmap.Windows1252
	damage := strings.IndexRune(text, utf8.RuneError)
	if damage < 0 && guessed {
		damage = indexOtherCodePage(text)
	}
	if damage >= 0 && isHalfACharacter(text[damage:]) {
		return "", false, ErrCutShort
	}
	if damage >= 0 {
		return "", false, fmt.Errorf("line %d holds a character that is damaged, or in an encoding other than UTF-8, UTF-16 or Windows-1252; %s",
			strings.Count(text[:damage], "\n")+1, saveAsCSV)
	}
	return text, guessed, nil
}

// isHalfACharacter reports whether the rest of a text is what becomes of a character's first
// bytes. In a file with no other accent, the first byte of é in UTF-8 is taken for Ã.
func isHalfACharacter(rest string) bool {
	return rest == "Ã" || strings.Trim(rest, string(utf8.RuneError)) == ""
}

func encodingOf(file []byte) encoding.Encoding {
	switch utf16 := utf16Of(file); {
	case utf16 != nil:
		return utf16
	case utf8.Valid(file) || isMostlyUTF8(file):
		return xunicode.UTF8
	default:
		return charmap.Windows1252
	}
}

// utf16Of returns nil for any other encoding.
func utf16Of(file []byte) encoding.Encoding {
	// Without a byte-order mark, a zero byte beside the first letter means UTF-16.
	switch {
	case bytes.HasPrefix(file, []byte("\xff\xfe")), len(file) > 1 && file[1] == 0:
		return xunicode.UTF16(xunicode.LittleEndian, xunicode.UseBOM)
	case bytes.HasPrefix(file, []byte("\xfe\xff")), len(file) > 1 && file[0] == 0:
		return xunicode.UTF16(xunicode.BigEndian, xunicode.UseBOM)
	default:
		return nil
	}
}

// isMostlyUTF8 tells damaged UTF-8 from Windows-1252, where a pair of bytes is valid UTF-8 only by rare chance.
func isMostlyUTF8(file []byte) bool {
	valid, invalid := 0, 0
	for utf8.FullRune(file) {
		r, size := utf8.DecodeRune(file)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		file = file[size:]
	}
	return valid > 0 && valid >= invalid
}

// indexOtherCodePage finds a symbol or a rare capital right after a lowercase
// letter. Accents from the Mac and DOS code pages look like that in Windows-1252.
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
