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
	const longest = 300 // room for the label that a picker puts into its field
	kept := url.Values{}
	for _, f := range b.filters.Sections[0].Fields {
		if text := []rune(query.Get(f.Path)); len(text) > 0 {
			kept.Set(f.Path, string(text[:min(len(text), longest)]))
		}
	}
	return kept.Encode()
}

// postedFilter returns the filter of the list from which a form was posted.
func (b *Book) postedFilter(r *site.Request) string {
	query, _ := url.ParseQuery(r.PostFormValue("query")) // what is unreadable filters nothing
	return b.filterQuery(query)
}

// Back returns the address of the list, with the filter under which a form of it was posted.
func (b *Book) Back(r *site.Request) string {
	return strings.TrimSuffix(r.To(b.Path)+"?"+b.postedFilter(r), "?")
}

func (p *Pages) bookmark(w http.ResponseWriter, r *site.Request, b *Book) error {
	mark := report.Bookmark{Kind: b.Kind.Describe().Name, Name: r.PostFormValue("forget"), Query: b.postedFilter(r)}
	back := b.Back(r)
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
