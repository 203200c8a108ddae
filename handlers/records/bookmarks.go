package records

import (
	"net/http"
	"net/url"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
)

// filterQuery returns what of a query is the list's filter.
func (b *Book) filterQuery(query url.Values) string {
	kept := url.Values{}
	for _, f := range b.filters.Sections[0].Fields {
		if text := query.Get(f.Path); text != "" {
			kept.Set(f.Path, field.Excerpt(text))
		}
	}
	return kept.Encode()
}

func (p *Pages) bookmark(w http.ResponseWriter, r *site.Request, b *Book) error {
	query, _ := url.ParseQuery(r.PostFormValue("query"))
	mark := report.Bookmark{Kind: b.Kind.Describe().Name, Name: r.PostFormValue("forget"), Query: b.filterQuery(query)}
	back := r.To(b.Path) + "?" + mark.Query
	if mark.Name != "" {
		return r.Outcome(w, back, p.Reports.DeleteBookmark(r.Context(), r.Actor, mark), i18n.T("Der Filter ist entfernt.", "The filter has been removed."))
	}
	name, problem := field.Text{Max: 60}.Parse(strings.TrimSpace(r.PostFormValue("name")), field.Notation{})
	if name == "" && problem.IsZero() {
		problem = i18n.T("Bitte geben Sie dem Filter einen Namen.", "Please give the filter a name.")
	}
	if !problem.IsZero() {
		return r.Outcome(w, back, fault.At("name", problem), i18n.Text{})
	}
	mark.Name = name
	return r.Outcome(w, back, p.Reports.SaveBookmark(r.Context(), r.Actor, mark), i18n.T("Der Filter ist gespeichert.", "The filter has been saved."))
}
