package table

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var (
	// separatorLine is Excel's way to name the delimiter.
	separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:punct:]\t])"?[,;\t ]*\n`)
	markup        = regexp.MustCompile(`^(?i)\s*(<(!doctype|!--|\?xml|html|head|meta|body|style|table|div)\b|mime-version:)`)
)

// readText reads delimited text, with the delimiter that gives the best header.
func readText(file []byte, hints Hints) (*Table, error) {
	text, guessedEncoding, err := decode(file)
	switch {
	case err != nil:
		return nil, err
	case strings.TrimSpace(text) == "":
		return nil, ErrEmpty
	case markup.MatchString(text):
		return nil, errors.New("the file is HTML or XML, whatever its name says; " + saveAsWorkbook)
	}
	delimiters := ",;\t|"
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		delimiters, text = match[1], text[len(match[0]):]
	}

	var best headerSearch
	rows := scanner{hints: hints, rest: text}
	for i, delimiter := range []byte(delimiters) {
		if i > 0 && strings.IndexByte(text, delimiter) < 0 {
			continue
		}
		trial := scanner{hints: hints, rest: text, delimiter: delimiter}
		if search := hints.findHeader(trial.take(rowsToSearch)); i == 0 || search.beats(best) {
			best, rows.delimiter = search, delimiter
		}
	}
	t, err := best.table()
	if err != nil {
		return nil, err
	}
	t.GuessedEncoding = guessedEncoding

	rows.take(len(t.Above) + 1)
	rows.expect(t.Header)
	var last Row
	for rows.rest != "" {
		last = rows.next()
		t.add(last)
		if err := hints.checkRows(t.Rows); err != nil {
			return nil, err
		}
	}
	if rows.endedInQuote {
		return nil, ErrCutShort
	}
	if isKept := len(t.Rows) > 0 && t.Rows[len(t.Rows)-1].Number == last.Number; isKept && last.Flaw == NoFlaw {
		t.Ending = t.ending(text, hints)
	}
	return t, nil
}

// ending allows for writers that leave out a row's last empty cells.
func (t *Table) ending(text string, hints Hints) Ending {
	if strings.HasSuffix(text, "\n") {
		return Closed
	}
	others, last := t.Rows[:len(t.Rows)-1], t.Rows[len(t.Rows)-1]
	isAsShort := func(r Row) bool { return len(r.Cells) <= len(last.Cells) && r.Has(hints.IsKey) }
	switch {
	case len(last.Cells) < t.Header.Width() && !slices.ContainsFunc(others, isAsShort):
		return OpenRow
	case strings.HasSuffix(text, `"`):
		return Closed
	default:
		return OpenCell
	}
}

// scanner splits text into rows of cells. encoding/csv does not fit: its strict
// mode refuses a space beside a quote, and its lazy mode lets a stray quote
// swallow rows.
type scanner struct {
	hints     Hints
	rest      string
	delimiter byte
	number    int // of the last row read

	endedInQuote bool // whether a quote opens in the last line, and the text ends before the line does

	// From the header, once it is known.
	width, namedWidth int
	keyColumns        []int
}

// expect makes the scanner check the remaining rows against the header.
func (s *scanner) expect(header Row) {
	s.width, s.namedWidth = len(header.Cells), header.Width()
	for i, heading := range header.Cells {
		if s.hints.IsKeyHeading(heading) {
			s.keyColumns = append(s.keyColumns, i)
		}
	}
}

func (s *scanner) take(count int) []Row {
	var rows []Row
	for s.rest != "" && len(rows) < count {
		rows = append(rows, s.next())
	}
	return rows
}

func (s *scanner) next() Row {
	s.number++
	r := Row{Number: s.number}
	for ended := false; !ended; {
		cell, flaw := s.cell(len(r.Cells))
		if len(r.Cells) == MaxColumns {
			flaw = TooWide
		}
		if flaw != NoFlaw {
			_, s.rest, _ = strings.Cut(s.rest, "\n")
			r.Flaw = flaw
			return r
		}
		r.Cells = append(r.Cells, s.hints.Clean(cell))
		ended = s.rest == "" || s.rest[0] == '\n'
		s.rest = s.rest[min(1, len(s.rest)):]
	}
	// Even one empty cell too many may mean that the others have shifted.
	overflow := Row{Cells: r.Cells[min(s.namedWidth, len(r.Cells)):]}
	if s.width > 0 && (len(r.Cells) > s.width && r.Filled() > 0 || overflow.Filled() > 0) {
		r.Cells, r.overflow, r.Flaw = r.Cells[:s.namedWidth], overflow.Cells, ExtraCells
	}
	return r
}

// cell stops at the delimiter or the line end that follows a cell.
func (s *scanner) cell(column int) (string, Flaw) {
	const padding = " \u00a0"
	quoted, isQuoted := strings.CutPrefix(strings.TrimLeft(s.rest, padding), `"`)
	if !isQuoted {
		cell := s.rest[:s.cellEnd(s.rest)]
		s.rest = s.rest[len(cell):]
		return cell, NoFlaw
	}

	end := closingQuote(quoted)
	if end < 0 {
		s.endedInQuote = !strings.Contains(quoted, "\n")
		return "", OpenQuote
	}
	cell, after := quoted[:end], quoted[end+1:]
	trailing := after[:s.cellEnd(after)]
	switch {
	case s.hints.Clean(trailing) != "":
		return "", OpenQuote
	case strings.Contains(cell, "\n") && s.holdsRows(cell, column):
		return "", SwallowedRows
	}
	s.rest = after[len(trailing):]
	return strings.ReplaceAll(cell, `""`, `"`), NoFlaw
}

// holdsRows tells a note of several lines from rows between two stray quotes. A
// row has its key in the right column, and either has as many cells as a
// row should or lacks the spaces that follow commas in a sentence.
func (s *scanner) holdsRows(cell string, column int) bool {
	delimiter := string(s.delimiter)
	lines := strings.Split(cell, "\n")
	for i, line := range lines {
		first, last := 0, s.width-1
		switch i {
		case 0:
			first = column
		case len(lines) - 1:
			last = column
		}
		parts := Row{Cells: strings.SplitN(line, delimiter, MaxColumns)}
		inPlace := slices.ContainsFunc(s.keyColumns, func(c int) bool { return s.hints.IsKey(parts.Cell(c - first)) })
		if len(s.keyColumns) == 0 {
			inPlace = s.width > 0 && parts.Has(s.hints.IsKey)
		}
		if inPlace && (first+len(parts.Cells)-1 == last || len(parts.Cells) > 2 && !strings.Contains(line, delimiter+" ")) {
			return true
		}
	}
	return false
}

func (s *scanner) cellEnd(text string) int {
	for i := range len(text) {
		if text[i] == s.delimiter || text[i] == '\n' {
			return i
		}
	}
	return len(text)
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `""`) {
			i++
		} else if text[i] == '"' {
			return i
		}
	}
	return -1
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// decode returns a file's text, with \n for every line end. A file that has no byte-order mark
// and is not UTF-8 is read as Windows-1252, which is reported as a guess.
// A damaged character stays in its cell, for the caller to judge.
func decode(file []byte) (text string, guessed bool, err error) {
	decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), file)
	hasMark := !bytes.Equal(decoded, file)
	guessed = !hasMark && !utf8.Valid(file)
	if guessed {
		decoded, err = charmap.Windows1252.NewDecoder().Bytes(decoded)
	}
	if err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return "", false, errors.New("the file is not text in UTF-8, Windows-1252, or UTF-16 with a byte-order mark; " + saveAsCSV)
	}
	text = strings.ToValidUTF8(string(decoded), "\ufffd")
	// Some tools add a second mark, and old Windows tools end a file with Ctrl-Z.
	text = strings.TrimLeft(text, "\ufeff")
	text = strings.TrimRight(text, "\x1a")
	// Either is half a character: Windows-1252 shows the first byte of UTF-8's é as Ã.
	if strings.HasSuffix(text, "\ufffd") || strings.HasSuffix(text, "Ã") {
		return "", false, ErrCutShort
	}
	return lineEnds.Replace(text), guessed, nil
}
