package ebsm

import (
	"fmt"
	"net/http"
	"net/url"

	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/ebsm"
)

const directoryPage = 100

// shelf is the pages of one kind of master data.
type shelf struct {
	*directory.Service
	kind directory.Kind
}

func (p *Pages) mountDirectory(s *site.Site) {
	area := s.Area(ebsm.Area)
	for i, kind := range []directory.Kind{directory.Partners, directory.Sites} {
		pages := shelf{p.Desk.Directory, kind}
		area.Link(site.Nav{Order: 130 + i, Group: Group(), Label: view.Shelf(kind), Path: string(kind)})
		area.Handle(account.Reader, "GET /"+string(kind), pages.list)
		pages.editor().Mount(area, account.Clerk)
	}
	area.Handle(account.Clerk, "GET /partners/{id}/repeat", p.repeat)
}

// repeat starts a note like the last one with a partner, which leaves the mass and the dates to enter.
func (p *Pages) repeat(w http.ResponseWriter, r *site.Request) error {
	partner, err := p.Desk.Directory.Get(r.Context(), r.Actor.Tenant.ID, directory.Partners, r.ID("id"))
	if err != nil {
		return err
	}
	last, err := p.Desk.LastWith(r.Context(), r.Actor, partner)
	if err != nil {
		return err
	}
	query := url.Values{"copy": {fmt.Sprint(last.ID)}}
	if last.ID == 0 {
		query = url.Values{"sender.gln": {partner.Label()}}
	}
	return r.Redirect(w, r.To("notes", "new")+"?"+query.Encode())
}

func (s shelf) list(w http.ResponseWriter, r *site.Request) error {
	book, err := s.Book(r.Context(), r.Actor.Tenant.ID, s.kind)
	if err != nil {
		return err
	}
	v := view.DirectoryView{Kind: s.kind, Text: r.FormValue("q")}
	entries := book.Search(v.Text)
	v.Count = len(entries)
	v.Entries, v.Pages = site.BySkip(r, entries, directoryPage)
	return r.Render(w, view.Directory(v))
}

func (s shelf) editor() site.Editor {
	return site.Editor{
		Path: string(s.kind), New: view.NewEntry(s.kind), Schema: s.kind.Schema(), Check: s.kind.Check,
		Scope:    i18n.T("Gespeicherte Begleitscheine behalten ihre Angaben.", "Stored notes keep their details."),
		Defaults: field.Of(map[string]string{"country": "AT", "type": "site"}),
		Get: func(r *site.Request, id int64) (site.Entry, error) {
			e, err := s.Get(r.Context(), r.Actor.Tenant.ID, s.kind, id)
			return site.Entry{ID: e.ID, Version: e.Version, Values: e.Values}, err
		},
		Save: func(r *site.Request, e site.Entry) error {
			_, err := s.Save(r.Context(), r.Actor, directory.Entry{ID: e.ID, Kind: s.kind, Version: e.Version, Values: e.Values})
			return err
		},
		Remove: func(r *site.Request, e site.Entry) error { return s.Remove(r.Context(), r.Actor, s.kind, e.ID) },
	}
}
