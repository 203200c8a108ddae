package tdb

import (
	"strconv"

	"github.com/a-h/templ"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	shared "meldeportal/web/templates/records"
	view "meldeportal/web/templates/tdb"
)

func (p *Pages) caseBook() *records.Book {
	unpaid := filter("unpaid", i18n.T("Gewährt ohne Auszahlung", "Granted without a payment"), field.Flag{}, func(q *report.Query, _ string) {
		q.Childless, q.Status = true, tdb.Granted
	})
	unpaid.Wide = true
	return p.book(tdb.Recipient, &records.Book{
		Path: "cases", Kind: p.Cases, New: i18n.T("Neuer Förderungsfall", "New grant case"),
		Columns: []shared.Column{
			partyColumn(),
			{Title: i18n.T("Leistungsangebot", "Programme"), Text: func(r report.Record) i18n.Localizer { return i18n.Same(r.CategoryName) }},
			{Title: i18n.T("Fallstatus", "Case status"), Text: func(r report.Record) i18n.Localizer { return tdb.Statuses().Label(r.Status) }},
			dateColumn(i18n.T("Statusdatum", "Status date")), view.AmountColumn("status.amount"),
		},
		Filters: filters(
			tagFilter("case", i18n.T("Förderungsfall-ID", "Case id"), tdb.IDTag), tagFilter("process", i18n.T("Vorgangs-ID", "Process id"), tdb.ProcessTag), unpaid),
		Defaults: p.caseDefaults,
		Copy:     func(_ *site.Request, of report.Record) (field.Values, error) { return tdb.CopyCase(of.Values()), nil },
		Panels:   []records.Part[report.Record]{p.paymentsPanel, p.linkedPanel},
	})
}

func (p *Pages) paymentBook() *records.Book {
	return p.book(tdb.Payee, &records.Book{
		Path: "payments", Kind: p.Payments, New: i18n.T("Neue Auszahlung", "New payment"),
		Columns: []shared.Column{
			{Title: i18n.T("Förderungsfall", "Grant case"), Class: "nowrap", Cell: view.CaseLink},
			partyColumn(), view.LabelColumn(), dateColumn(i18n.T("Ausgezahlt am", "Paid on")), view.AmountColumn("amount"),
		},
		Filters: filters(
			tagFilter("payment", i18n.T("Auszahlungs-ID", "Payment id"), tdb.IDTag), tagFilter("case", i18n.T("Förderungsfall-ID", "Case id"), tdb.CaseTag)),
		Defaults: p.paymentDefaults,
		Copy: func(_ *site.Request, of report.Record) (field.Values, error) {
			return tdb.CopyPayment(of.Values(), p.Client.Clock.Today()), nil
		},
		Panels: []records.Part[report.Record]{p.casePanel},
	})
}

// book adds what cases and payments have in common.
func (p *Pages) book(party tdb.Party, b *records.Book) *records.Book {
	b.Dress, b.Act = dress(party), p.lookUp(party)
	b.Panels = append([]records.Part[report.Record]{p.lookUpPanel}, b.Panels...)
	b.Actions = []records.Part[report.Record]{p.compareButton}
	b.Checks = []records.Part[report.Record]{p.checkTools}
	b.Selection = []records.Part[*records.Book]{func(*site.Request, *records.Book) (templ.Component, error) { return view.Selection(), nil }}
	return b
}

func partyColumn() shared.Column {
	return shared.Column{Title: i18n.T("Empfänger", "Recipient"), Text: func(r report.Record) i18n.Localizer { return i18n.Same(r.PartyName) }}
}

func dateColumn(title i18n.Text) shared.Column {
	return shared.Column{Title: title, Class: "nowrap", Text: func(r report.Record) i18n.Localizer { return r.Date }}
}

func filter(path string, label i18n.Text, t field.Type, apply func(*report.Query, string)) records.Filter {
	_, picker := t.(field.Code)
	return records.Filter{Field: field.Field{Path: path, Label: label, Type: t, Wide: picker}, Apply: apply}
}

func tagFilter(path string, label i18n.Text, tag string) records.Filter {
	return filter(path, label, field.Text{Max: 50}, func(q *report.Query, v string) { q.Tags = append(q.Tags, report.Tag{Name: tag, Value: v}) })
}

// filters are the criteria of 2.3.2.1, beside the words and the dates that every list has.
func filters(own ...records.Filter) []records.Filter {
	usual := []records.Filter{
		filter("programme", i18n.T("Leistungsangebot", "Programme"), field.Code{Source: tdb.Programmes, Unlisted: field.Digits{Length: 7}},
			func(q *report.Query, v string) { q.Category = v }),
		filter("status", i18n.T("Fallstatus", "Case status"), tdb.Statuses(), func(q *report.Query, v string) { q.Status = v }),
	}
	extended := append([]records.Filter{
		filter("recipient", i18n.T("Empfänger", "Recipient"), field.Code{Source: tdb.Recipients}, func(q *report.Query, v string) { q.Party = v }),
		filter("transmission", i18n.T("Übermittlungs-ID", "Transmission id"), field.Code{Source: tdb.Transmissions}, func(q *report.Query, v string) {
			q.Message, _ = strconv.ParseInt(v, 10, 64)
		}),
		filter("reportedFrom", i18n.T("Gemeldet ab", "Reported since"), field.Date{}, func(q *report.Query, v string) {
			q.AcceptedFrom, q.Sort = civil.Date(v), report.LastAccepted
		}),
		filter("reportedTo", i18n.T("Gemeldet bis", "Reported to"), field.Date{}, func(q *report.Query, v string) {
			q.AcceptedTo, q.Sort = civil.Date(v), report.LastAccepted
		}),
	}, own...)
	for i := range extended {
		extended[i].More = true
	}
	return append(usual, extended...)
}
