package intake

import (
	"regexp"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/sheet"
)

var (
	unitName = regexp.MustCompile(`^(kg|g|t|to|tonnen?|tonnes|l|liter|litres?|m3|m³|stk|stück|%|(t|tsd\.? ?|mio\.? ?)?(€|eur|euro)|cent|chf|usd)$`)
	dateMask = regexp.MustCompile(`^(tt?|dd?|mm?|jj|jjjj|yy|yyyy)([./-](tt?|dd?|mm?|jj|jjjj|yy|yyyy)){2}$`)
)

// unitIn returns a cell's text as a field would name the unit: "[in EUR]" is "€".
func unitIn(cell sheet.Cell) string {
	unit := strings.TrimPrefix(strings.ToLower(strings.Trim(cell.Text, "[](). ")), "in ")
	switch unit {
	case "eur", "euro":
		return "€"
	case "kilogramm", "kilograms":
		return "kg"
	case "prozent", "percent":
		return "%"
	}
	return unit
}

// looksLikeUnits reports whether a row has only units under quantities and masks
// such as TT.MM.JJJJ under dates. Under any other field, the same text could be data.
func (t *table) looksLikeUnits(row sheet.Row) bool {
	found := false
	for i, cell := range row.Cells {
		if cell.Text == "" {
			continue
		}
		if i >= len(t.types) {
			return false
		}
		isUnit, isMask := unitName.MatchString(unitIn(cell)), dateMask.MatchString(unitIn(cell))
		switch _, isAmount := t.types[i].(field.Decimal); {
		case isAmount && isUnit, isDate(t.types[i]) && isMask:
			found = true
		case t.types[i] != nil || !isUnit && !isMask:
			return false
		}
	}
	return found
}

// otherUnit objects if the row of units gives a column another unit than its field has. Tonnes must not pass for kilograms.
func (t *table) otherUnit(column int) i18n.Text {
	stated := t.units.Cell(column)
	number, _ := t.types[column].(field.Decimal)
	if stated.Text == "" || number.Unit == "" || unitIn(stated) == number.Unit {
		return i18n.Text{}
	}
	return i18n.T("Zelle %s nennt die Einheit „%s“, gemeldet wird aber in %s. Bitte rechnen Sie die Spalte um und ändern Sie die Einheit.",
		"Cell %s gives the unit “%s”, but reports are in %s. Please convert the column and change the unit.").
		With(sheet.CellName(column, t.units.Number), stated.Text, number.Unit)
}
