package aval

import (
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/field"
)

// Kilograms returns an order's quantity as a mass, if its unit is known to be one.
func Kilograms(order field.Values) (decimal.Decimal, bool) {
	quantity, given := order.Decimal("materialAmount")
	switch strings.TrimSuffix(strings.ToLower(strings.TrimSpace(order.Get("unit"))), ".") {
	case "kg", "kilogramm":
		return quantity, given
	case "t", "to", "tonne", "tonnen", "ae.1.103":
		return quantity.Shift(3), given
	}
	return decimal.Zero, false
}
