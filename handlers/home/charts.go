package home

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
)

const chartMonths = 12

// charts returns the reported amounts of the last twelve months, and the share that was reported on time.
func (p *Pages) charts(r *site.Request) ([]home.Chart, error) {
	today := p.Records.Reports.Clock.Today().Time()
	months := make([]string, chartMonths)
	for i := range months {
		months[i] = time.Date(today.Year(), today.Month()-time.Month(chartMonths-1-i), 1, 0, 0, 0, 0, time.UTC).Format("2006-01")
	}
	var charts []home.Chart
	overall := make([]report.Month, chartMonths)
	for _, b := range p.reporting(r) {
		kind := b.Kind.Describe().Name
		figures, err := p.Records.Reports.Months(r.Context(), r.Actor, kind, months[0])
		if err != nil {
			return nil, err
		}
		amounts := make([]decimal.NullDecimal, chartMonths)
		for _, m := range figures {
			if i := slices.Index(months, m.Month); i >= 0 {
				amounts[i] = decimal.NewNullDecimal(m.Amount)
				overall[i].Count += m.Count
				overall[i].Late += m.Late
			}
		}
		if i := slices.IndexFunc(p.Sums, func(s Sum) bool { return s.Kind == kind }); i >= 0 && len(figures) > 0 {
			charts = append(charts, home.Chart{Title: p.Sums[i].Title, Type: p.Sums[i].Type, Months: months, Values: amounts})
		}
	}
	shares := make([]decimal.NullDecimal, chartMonths)
	for i, m := range overall {
		if m.Count > 0 { // rounded down, so that 100 % means all
			shares[i] = decimal.NewNullDecimal(decimal.NewFromInt(int64(100 * (m.Count - m.Late) / m.Count)))
		}
	}
	if slices.ContainsFunc(shares, func(d decimal.NullDecimal) bool { return d.Valid }) {
		charts = append(charts, home.Chart{
			Title: i18n.T("Gemeldete Einträge: davon fristgerecht", "Reported records: share on time"), Type: field.Decimal{Unit: "%"}, Months: months, Values: shares,
		})
	}
	return charts, nil
}
