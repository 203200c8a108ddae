// Package records has the pages that every kind of record shares: list, form,
// check, the record itself, and its transmissions. An area describes its kind
// with a Book, and adds only what is its own.
package records

import (
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
	"meldeportal/web/templates/ui"
)

// Part returns a piece of a page about something, or nil if it has nothing to show.
type Part[T any] func(r *site.Request, about T) (templ.Component, error)

// Book is the pages of one kind of record.
type Book struct {
	// Path is the first segment of the pages' addresses.
	Path string
	Kind report.Kind
	// New labels the button for a new record.
	New     i18n.Text
	Columns []records.Column
	// Filters stand beside the common ones: words, state, dates and deadline.
	Filters []Filter

	// Defaults returns what a new record starts with; it may read the query.
	Defaults func(r *site.Request) (field.Values, error)
	// Copy returns what a copy of a record starts with. Without it there is no copying.
	Copy func(r *site.Request, of report.Record) (field.Values, error)
	// Dress adds hints and tools to the form; the record's ID is 0 if it is new.
	Dress func(r *site.Request, record report.Record, form *ui.Form) error
	// Act handles a button of the form that has the name "act", such as a
	// look-up. It changes the form, which is then shown again, unsaved.
	Act func(r *site.Request, action string, form *ui.Form) error

	// Actions are buttons, and Panels boxes, on a record's page. Checks are buttons on its check page.
	Actions, Panels, Checks []Part[report.Record]
	// Selection are buttons below the list. They belong to the form whose "id" values are the ticked records.
	Selection []Part[*Book]

	filters *field.Schema
}

// Pages are the pages of all kinds of record.
type Pages struct {
	Reports     *report.Service
	Connections *connection.Service
	Trail       *audit.Trail

	// ListTools are buttons above every list, and Actions buttons on every record's page.
	ListTools []Part[*Book]
	Actions   []Part[report.Record]
	// MessagePanels are boxes on a transmission's page.
	MessagePanels []Part[report.Message]

	books []*Book
}

// Mount adds the pages that span all kinds.
func (p *Pages) Mount(s *site.Site) {
	all := s.Area("")
	all.Handle(account.Reader, "GET /search", p.search)
	all.Handle(account.Reader, "GET /records/{id}", p.find)

	all.Link(site.Nav{Order: 750, Group: site.Shared(), Label: i18n.T("Übermittlungen", "Transmissions"), Path: "transmissions"})
	all.Handle(account.Reader, "GET /transmissions", p.listMessages)
	all.Handle(account.Reader, "GET /transmissions/{id}", p.showMessage)
	all.Handle(account.Reader, "GET /transmissions/{id}/body", p.downloadBody)
	all.Handle(account.Reader, "GET /transmissions/{id}/calls/{call}/{part}", p.downloadExchange)
	all.Handle(account.Clerk, "POST /transmissions/{id}/decide", p.decide)
	all.Handle(account.Clerk, "POST /transmissions/{id}/retry", p.retry)
}

// MountBook adds a kind's pages. A conversational kind gets only its list;
// its area serves Path/{id} and Path/new itself.
func (p *Pages) MountBook(s *site.Site, b *Book) {
	d := b.Kind.Describe()
	b.filters = b.filterSchema()
	p.books = append(p.books, b)
	s.Schema(d.Name, d.Schema)
	s.Schema(d.Name+"-filter", b.filters)

	handle := func(role account.Role, method, path string, h func(http.ResponseWriter, *site.Request, *Book) error) {
		s.Area(d.Area).Handle(role, method+" /"+b.Path+path, func(w http.ResponseWriter, r *site.Request) error { return h(w, r, b) })
	}
	about := func(role account.Role, method, path string, h func(http.ResponseWriter, *site.Request, *Book, report.Record) error) {
		s.Area(d.Area).Handle(role, method+" /"+b.Path+"/{id}"+path,
			p.With(b, func(w http.ResponseWriter, r *site.Request, record report.Record) error { return h(w, r, b, record) }))
	}
	handle(account.Reader, "GET", "", p.list)
	handle(account.Reader, "POST", "/filters", p.bookmark)
	if d.Conversational {
		return
	}
	handle(account.Clerk, "POST", "/send", p.submitMany)
	handle(account.Clerk, "POST", "/download", p.packForUpload)
	handle(account.Clerk, "GET", "/new", p.newForm)
	handle(account.Clerk, "POST", "/new", p.save)
	about(account.Reader, "GET", "", p.show)
	about(account.Reader, "GET", "/revisions/{number}", p.showRevision)
	about(account.Clerk, "GET", "/edit", p.editForm)
	handle(account.Clerk, "POST", "/{id}/edit", p.save)
	about(account.Clerk, "GET", "/check", p.check)
	about(account.Clerk, "POST", "/send", p.submit)
	about(account.Clerk, "POST", "/recall", p.recall)
	about(account.Clerk, "POST", "/discard", p.discard)
	if d.Deletable {
		about(account.Clerk, "GET", "/delete", p.deleteForm)
		about(account.Clerk, "POST", "/delete", p.delete)
	}
}

// Books returns the books of the areas that a tenant uses.
func (p *Pages) Books(t account.Tenant) []*Book {
	var used []*Book
	for _, b := range p.books {
		if t.Uses(b.Kind.Describe().Area) {
			used = append(used, b)
		}
	}
	return used
}

// Book returns the book of a kind that the tenant uses.
func (p *Pages) Book(t account.Tenant, kind string) (*Book, error) {
	for _, b := range p.Books(t) {
		if b.Kind.Describe().Name == kind {
			return b, nil
		}
	}
	return nil, fault.Missing()
}

// View returns what the templates need of the book.
func (b *Book) View() records.Book {
	return records.Book{Description: b.Kind.Describe(), Path: b.Path, New: b.New, Columns: b.Columns, Copyable: b.Copy != nil}
}

// RecordHandler answers a request about a record.
type RecordHandler func(http.ResponseWriter, *site.Request, report.Record) error

// With gives a handler the record whose id is in the path, if it is of the book's kind.
func (p *Pages) With(b *Book, h RecordHandler) site.Handler {
	return func(w http.ResponseWriter, r *site.Request) error {
		record, err := p.get(r, b, r.ID("id"))
		if err != nil {
			return err
		}
		return h(w, r, record)
	}
}

func (p *Pages) get(r *site.Request, b *Book, id int64) (report.Record, error) {
	record, err := p.Reports.Get(r.Context(), r.Actor, id)
	if err == nil && record.Kind != b.Kind.Describe().Name {
		return report.Record{}, fault.Missing()
	}
	return record, err
}

// find leads to a record of any kind.
func (p *Pages) find(w http.ResponseWriter, r *site.Request) error {
	record, err := p.Reports.Get(r.Context(), r.Actor, r.ID("id"))
	if err != nil {
		return err
	}
	b, err := p.Book(r.Actor.Tenant, record.Kind)
	if err != nil {
		return err
	}
	return r.Redirect(w, r.To(b.Path, record.ID))
}

func (p *Pages) connection(r *site.Request, b *Book) (connection.Connection, error) {
	return p.Connections.Get(r.Context(), r.Actor.Tenant.ID, connection.Route{Service: b.Kind.Describe().Service})
}

// Parts returns the pieces that have something to show.
func Parts[T any](r *site.Request, about T, parts ...Part[T]) ([]templ.Component, error) {
	var components []templ.Component
	for _, part := range parts {
		component, err := part(r, about)
		if err != nil {
			return nil, err
		}
		if component != nil {
			components = append(components, component)
		}
	}
	return components, nil
}
