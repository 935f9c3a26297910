package roster

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var (
	// separatorLine is Excel's way to name the delimiter.
	separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:punct:]\t])"?[,;\t ]*\n`)
	markup        = regexp.MustCompile(`^(?i)\s*(<(!doctype|!--|\?xml|html|head|meta|body|style|table|div)\b|mime-version:)`)

	errEmpty = errors.New("the staff list is empty, which would remove everyone; check that the export is complete")
)

// readText reads delimited text, with the delimiter that gives the best header.
func readText(file []byte, options Options) (*table, error) {
	text, guessedEncoding, err := decode(file)
	switch {
	case err != nil:
		return nil, err
	case strings.TrimSpace(text) == "":
		return nil, errEmpty
	case markup.MatchString(text):
		return nil, errors.New("the file is HTML or XML, whatever its name says; " + saveAsWorkbook)
	}
	delimiters := ",;\t|"
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		delimiters, text = match[1], text[len(match[0]):]
	}

	var best headerSearch
	rows := scanner{rest: text}
	for i, delimiter := range []byte(delimiters) {
		if i > 0 && strings.IndexByte(text, delimiter) < 0 {
			continue
		}
		trial := scanner{rest: text, delimiter: delimiter}
		if search := findHeader(trial.take(rowsToSearch), options); i == 0 || search.beats(best) {
			best, rows.delimiter = search, delimiter
		}
	}
	t, err := best.table()
	if err != nil {
		return nil, err
	}
	t.guessedEncoding = guessedEncoding

	rows.take(len(t.above) + 1)
	rows.expect(t.header.cells)
	for rows.more() {
		if t.add(rows.next()); len(t.rows) > maxRows {
			return nil, fmt.Errorf("the staff list has more rows than the limit of %d", maxRows)
		}
	}
	return t, nil
}
