package roster

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// optionKeys returns the folded spellings by which an option may name a cell.
// For 420 formatted as 0420, the user may have written either.
func optionKeys(row table.Row, column int) []string {
	cell := row.Cell(column)
	keys := []string{vocab.Fold(cell)}
	if unguarded := vocab.Unguard(cell); unguarded != cell {
		keys = append(keys, vocab.Fold(unguarded))
	}
	if alias, ok := row.Alias(column); ok {
		keys = append(keys, vocab.Fold(alias))
	}
	return keys
}

// lookUp returns what an option with folded keys says about a cell, or "".
func lookUp(option map[string]string, row table.Row, column int) string {
	for _, key := range optionKeys(row, column) {
		if option[key] != "" {
			return option[key]
		}
	}
	return ""
}

// unreal returns why a cell's value is not to be believed, or nil. Such a value
// decides nothing: in a column that decides access, it is a problem with its row.
func (l *List) unreal(row table.Row, column int) *fault {
	switch mark := row.Mark(column); {
	case row.Cell(column) == table.Uncalculated:
		return uncalculated
	case mark == table.Concealed:
		return concealedValue
	case isStruck(mark) && !l.isCrossedOut(row):
		return struckValue
	case mark == table.Covered && hasAddress(row): // Other rows with a wide cell are headings.
		return coveredValue
	default:
		return nil
	}
}

// formulaFault is for a cell that vocab.IsFormulaError matches.
func formulaFault(cell string) *fault {
	if cell == table.Uncalculated {
		return uncalculated
	}
	return formulaError
}

func isStruck(mark table.Mark) bool {
	return mark == table.Struck || mark == table.PartlyStruck
}

// isCrossedOut reports whether the person's address and names are all crossed out.
// The line is then through the row, and does not take back its "Terminated".
func (l *List) isCrossedOut(row table.Row) bool {
	struck := 0
	for _, field := range []string{vocab.Email, vocab.FullName, vocab.FirstName, vocab.LastName} {
		if column := l.Column(field); row.Mark(column) == table.Struck {
			struck++
		} else if row.Cell(column) != "" {
			return false
		}
	}
	return struck > 0
}

// namingFields say who a row is about.
var namingFields = []string{EmployeeID, vocab.Email, vocab.FullName, vocab.FirstName, vocab.LastName}

func (l *List) namesPerson(column int) bool {
	return slices.ContainsFunc(namingFields, func(field string) bool { return l.Column(field) == column })
}

// namesAnyone is false for a row such as those of a column that is filled down below the list.
func (l *List) namesAnyone(row table.Row) bool {
	return slices.ContainsFunc(namingFields, func(field string) bool { return row.Cell(l.Column(field)) != "" })
}
