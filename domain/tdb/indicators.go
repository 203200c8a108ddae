package tdb

import (
	"context"
	"strconv"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/soap"
)

// FetchIndicators replaces the tenant's copy of the list of indicators (4.9), and returns its length.
func (c *Client) FetchIndicators(ctx context.Context, by account.Actor) (int, error) {
	if err := by.Require(account.Admin); err != nil {
		return 0, err
	}
	link, err := c.ready(ctx, by)
	if err != nil {
		return 0, err
	}
	answer, err := c.query(ctx, link, opIndicators, soap.Element(indicatorsRequest))
	if err != nil {
		return 0, err
	}
	var list []Indicator
	for _, n := range answer.Find("WirkungsindikatorAbfrage") {
		list = append(list, Indicator{n.Value("Indikator"), strings.Join(strings.Fields(n.Value("Bez_Indikator")), " "), n.Value("Einheit"), n.Value("Typ")})
	}
	if len(list) == 0 {
		return 0, fault.New(fault.Unavailable, i18n.T("Die Antwort der TDB enthält keine Indikatoren. Die bisherige Liste bleibt.",
			"The TDB's answer has no indicators. The list stays as it was."))
	}
	return len(list), c.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if err := c.Store.ReplaceIndicators(ctx, by.Tenant.ID, list); err != nil {
			return err
		}
		return c.Reports.Trail.Record(ctx, by.Entry("indicators.fetched", "connection", link.ID, strconv.Itoa(len(list))))
	})
}
