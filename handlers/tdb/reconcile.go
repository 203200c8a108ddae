package tdb

import (
	"net/http"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/tdb"
)

// nameSchema asks for a record by the name under which the TDB knows it.
var nameSchema = field.NewSchema(field.Section{Title: i18n.T("Eintrag bei der TDB abfragen", "Fetch a record from the TDB"), Fields: []field.Field{
	{Path: "kind", Label: i18n.T("Art", "Kind"), Required: true, Type: field.Enum{
		{Value: tdb.CaseKind, Label: i18n.T("Förderungsfall", "Grant case")}, {Value: tdb.PaymentKind, Label: i18n.T("Auszahlung", "Payment")},
	}},
	{Path: "id", Label: i18n.T("ID", "Id"), Type: field.Text{Max: 45}, Required: true},
	{Path: "body.okz", Label: i18n.T("Abwicklungsstelle", "Processing body"), Type: field.Code{Source: tdb.Bodies, Unlisted: tdb.OKZ{}, Few: true}, Required: true, Wide: true,
		Hint: i18n.T("Anzulegen unter „Stellen und Rechte“.", "Bodies are added under “Bodies and rights”.")},
}})

func nameIn(v field.Values) tdb.Name {
	return tdb.Name{Kind: v.Get("kind"), OKZ: v.Get("body.okz"), ID: v.Get("id")}
}

func (p *Pages) showReconciliation(w http.ResponseWriter, r *site.Request) error {
	defaults, err := p.caseDefaults(r)
	if err != nil {
		return err
	}
	defaults.Set("kind", tdb.CaseKind)
	return r.Render(w, view.Reconciliation(r.Blank(nameSchema, defaults)))
}

func (p *Pages) compareByName(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(nameSchema, nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		found, err := p.Client.CompareByName(r.Context(), r.Actor, nameIn(form.Values))
		if err == nil {
			return p.showComparisons(w, r, view.ComparisonView{All: []tdb.Comparison{found}, Back: r.To("reconciliation")}, nil)
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, view.Reconciliation(form))
}

func (p *Pages) compareRecords(w http.ResponseWriter, r *site.Request) error {
	ids, back, err := p.ticked(r)
	v := view.ComparisonView{Back: back}
	if err == nil {
		v.All, v.LeftOut, err = p.Client.Compare(r.Context(), r.Actor, ids...)
	}
	return p.showComparisons(w, r, v, err)
}

func (p *Pages) compareTransmission(w http.ResponseWriter, r *site.Request) error {
	m, err := p.message(r)
	if err != nil {
		return err
	}
	v := view.ComparisonView{Back: r.To("transmissions", m.ID)}
	v.All, err = p.Client.CompareTransmission(r.Context(), r.Actor, m)
	return p.showComparisons(w, r, v, err)
}

func (p *Pages) showComparisons(w http.ResponseWriter, r *site.Request, v view.ComparisonView, failure error) error {
	if failure != nil {
		return r.Outcome(w, v.Back, failure, i18n.Text{})
	}
	link, err := p.connection(r)
	if err != nil {
		return err
	}
	v.Books, v.Environment = p.books(), link.Environment
	return r.Render(w, view.Comparisons(v))
}

func (p *Pages) resolve(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(nameSchema, nil)
	if err != nil {
		return err
	}
	right := tdb.Side(r.PostFormValue("right"))
	if !form.Valid() || right != tdb.Ours && right != tdb.Theirs {
		return r.RenderForm(w, form, view.Reconciliation(form))
	}
	record, err := p.Client.Resolve(r.Context(), r.Actor, nameIn(form.Values), r.Int("revision"), right)
	if err != nil {
		return r.Outcome(w, r.To("reconciliation"), err, i18n.Text{})
	}
	path := p.bookOf(record.Kind).Path
	if record.State == report.Draft {
		return r.Redirect(w, r.To(path, record.ID, "check"))
	}
	return r.Done(w, r.To(path, record.ID), i18n.T("Das Portal führt jetzt den Stand der TDB.", "The portal now has what the TDB holds."))
}
