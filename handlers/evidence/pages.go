// Package evidence has the pages for auditors: the audit trail, evidence bundles, export and erasure.
package evidence

import (
	"io"
	"log/slog"
	"net/http"
	"slices"
	"sync"

	"meldeportal/domain/account"
	"meldeportal/domain/evidence"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
)

// Pages are the pages for auditors.
type Pages struct {
	Evidence *evidence.Service
	Log      *slog.Logger

	mu sync.Mutex
	// downloading has the tenant of each download that is running.
	downloading []int64
}

// Mount adds the pages to a site, and a button to every record's page.
func (p *Pages) Mount(s *site.Site, books *records.Pages) {
	all := s.Area("")
	books.Actions = append(books.Actions, bundleButton)
	all.Handle(account.Reader, "GET /records/{id}/evidence", p.recordBundle)
	all.Link(site.Nav{Order: 790, Group: site.Shared(), Label: i18n.T("Nachweise", "Evidence"), Path: "evidence"})
	all.Handle(account.Reader, "GET /evidence", p.showPeriod)
	all.Handle(account.Reader, "GET /evidence/bundle", p.periodBundle)

	all.Link(site.Nav{Order: 950, Group: site.Administration(), Label: i18n.T("Änderungsprotokoll", "Audit trail"), Path: "audit", Role: account.Admin})
	all.Handle(account.Admin, "GET /audit", p.showTrail)
	all.Handle(account.Admin, "GET /audit/export", p.exportTrail)

	all.Link(site.Nav{Order: 960, Group: site.Administration(), Label: i18n.T("Export und Löschung", "Export and erasure"), Path: "data", Role: account.Admin})
	all.Handle(account.Admin, "GET /data", p.showData)
	all.Handle(account.Admin, "POST /data/export", p.export).Sensitive = true
	all.Handle(account.Admin, "POST /data/erase", p.erase).Sensitive = true
}

// stream answers with a file as it is made. A failure breaks the connection
// off, so that nobody takes half a file for the whole.
func (p *Pages) stream(w http.ResponseWriter, r *site.Request, name, contentType string, write func(io.Writer) error) error {
	if !p.begin(r.Actor.Tenant.ID) {
		return fault.New(fault.TooMany, i18n.T("Gerade laufen schon andere große Downloads. Bitte versuchen Sie es danach noch einmal.",
			"Other large downloads are running just now. Please try again after them."))
	}
	defer p.end(r.Actor.Tenant.ID)
	site.Attachment(w, name, contentType)
	if err := write(w); err != nil {
		if r.Context().Err() == nil {
			p.Log.ErrorContext(r.Context(), "download failed", "route", r.Pattern, "error", err)
		}
		panic(http.ErrAbortHandler)
	}
	return nil
}

// A download holds memory and a database connection, so one process allows only so many, and no tenant has them all.
const mostDownloads, mostDownloadsEach = 4, 2

func (p *Pages) begin(tenant int64) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	others := slices.DeleteFunc(slices.Clone(p.downloading), func(t int64) bool { return t == tenant })
	if len(p.downloading) >= mostDownloads || len(p.downloading)-len(others) >= mostDownloadsEach {
		return false
	}
	p.downloading = append(p.downloading, tenant)
	return true
}

func (p *Pages) end(tenant int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.Index(p.downloading, tenant)
	p.downloading = slices.Delete(p.downloading, i, i+1)
}
