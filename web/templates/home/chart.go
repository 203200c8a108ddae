package home

import (
	"math"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Chart is one value for each of some months; a month without records has none.
type Chart struct {
	Title  i18n.Text
	Type   field.Decimal
	Months []string // as 2026-03
	Values []decimal.NullDecimal
}

// The drawing area within the chart's view box of 480 by 220.
const (
	plotLeft, plotRight = 4.0, 476.0
	plotTop, plotBottom = 20.0, 196.0
)

// scale returns round bounds that hold zero and every value. Floats only place
// the bars; the figures that are shown stay exact.
func (c Chart) scale() (low, high float64) {
	if c.Type.Unit == "%" { // or the best month would look like all
		return 0, 100
	}
	for _, v := range c.Values {
		low, high = min(low, v.Decimal.InexactFloat64()), max(high, v.Decimal.InexactFloat64())
	}
	if high == 0 && low == 0 {
		return 0, 1
	}
	return -roundUp(-low), roundUp(high)
}

func roundUp(x float64) float64 {
	if x == 0 {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	return math.Ceil(x/unit) * unit
}

func (c Chart) y(value float64) float64 {
	low, high := c.scale()
	return plotBottom - (value-low)/(high-low)*(plotBottom-plotTop)
}

// bar returns the top and the height of a value's bar. A value of zero keeps a sliver, which tells it from a month without one.
func (c Chart) bar(value float64) (top, height float64) {
	const sliver = 2
	height = max(sliver, math.Abs(c.y(value)-c.y(0)))
	if value < 0 {
		return c.y(0), height
	}
	return c.y(0) - height, height
}

func (c Chart) slot() float64 { return (plotRight - plotLeft) / float64(len(c.Months)) }

func (c Chart) gridLines() []float64 {
	low, high := c.scale()
	if low < 0 {
		return []float64{high, 0, low}
	}
	return []float64{high, high / 2}
}

func (c Chart) gridLabel(value float64) i18n.Text {
	return field.Decimal{Unit: c.Type.Unit}.Format(decimal.NewFromFloat(value).Round(5))
}

func px(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) }

func monthName(month string) i18n.Text {
	n, _ := strconv.Atoi(month[len("2026-"):])
	return i18n.T(strings.Fields("Jän Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez")[n-1],
		strings.Fields("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")[n-1])
}

func monthAndYear(month string) i18n.Text {
	return i18n.Same("%s %s").With(monthName(month), month[:len("2026")])
}
