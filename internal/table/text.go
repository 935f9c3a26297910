package table

import (
	"errors"
	"regexp"
	"slices"
	"strings"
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
	for rows.more() {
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
	case len(last.Cells) < t.Header.width() && !slices.ContainsFunc(others, isAsShort):
		return OpenRow
	case strings.HasSuffix(text, `"`):
		return Closed
	default:
		return OpenCell
	}
}
