package ebsm

import (
	"fmt"
	"net/http"
	"net/url"

	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/fault"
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
		pages, path := shelf{p.Desk.Directory, kind}, " /"+string(kind)
		area.Link(site.Nav{Order: 130 + i, Group: Group(), Label: view.Shelf(kind), Path: string(kind)})
		area.Handle(account.Reader, "GET"+path, pages.list)
		area.Handle(account.Clerk, "GET"+path+"/new", pages.form)
		area.Handle(account.Clerk, "POST"+path+"/new", pages.save)
		area.Handle(account.Clerk, "GET"+path+"/{id}", pages.form)
		area.Handle(account.Clerk, "POST"+path+"/{id}", pages.save)
		area.Handle(account.Clerk, "POST"+path+"/{id}/remove", pages.remove)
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

// entry returns the entry in the path, or a new one.
func (s shelf) entry(r *site.Request) (directory.Entry, error) {
	if r.PathValue("id") == "" {
		return directory.Entry{Kind: s.kind, Values: field.Of(map[string]string{"country": "AT", "type": "site"})}, nil
	}
	return s.Get(r.Context(), r.Actor.Tenant.ID, s.kind, r.ID("id"))
}

func (s shelf) form(w http.ResponseWriter, r *site.Request) error {
	e, err := s.entry(r)
	if err != nil {
		return err
	}
	return r.Render(w, view.Entry(e, r.Blank(s.kind.Schema(), e.Values), false))
}

func (s shelf) save(w http.ResponseWriter, r *site.Request) error {
	stored, err := s.entry(r)
	if err != nil {
		return err
	}
	form, err := r.Read(s.kind.Schema(), nil)
	if err != nil {
		return err
	}
	if form.Findings = s.kind.Check(form.Values); len(form.Findings) == 0 {
		var saved directory.Entry
		saved, err = s.Save(r.Context(), r.Actor, directory.Entry{ID: stored.ID, Kind: s.kind, Version: r.Int("version"), Values: form.Values})
		if err == nil {
			return r.Done(w, r.To(s.kind), i18n.T("„%s“ ist gespeichert.", "“%s” has been saved.").With(saved.Values.Get("name")))
		} else if !form.Fail(err) {
			return err
		}
	}
	conflict := fault.Is(err, fault.Conflict)
	if !conflict {
		stored.Version = r.Int("version")
	}
	return r.RenderForm(w, form, view.Entry(stored, form, conflict))
}

func (s shelf) remove(w http.ResponseWriter, r *site.Request) error {
	err := s.Remove(r.Context(), r.Actor, s.kind, r.ID("id"))
	return r.Outcome(w, r.To(s.kind), err, i18n.T("Der Eintrag ist gelöscht. Begleitscheine behalten ihre Angaben.", "The entry has been deleted. Notes keep their details."))
}
