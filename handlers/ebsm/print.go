package ebsm

import (
	"net/http"
	"strings"

	"meldeportal/domain/ebsm"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/pdf"
	"meldeportal/domain/report"
	"meldeportal/domain/search"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
)

// maxPrint is the most notes in one PDF.
const maxPrint = 200

func (p *Pages) printOne(w http.ResponseWriter, r *site.Request, note report.Record) error {
	return p.print(w, r, strings.Join(search.Words("Begleitschein "+note.Title), "-"), note)
}

func (p *Pages) printMany(w http.ResponseWriter, r *site.Request) error {
	refs, err := records.Ticked(r)
	if len(refs) > maxPrint {
		err = fault.New(fault.TooLarge, i18n.T("Ein PDF fasst höchstens %d Begleitscheine.", "One PDF takes at most %d notes.").With(maxPrint))
	}
	if err != nil {
		return r.Outcome(w, p.book.Back(r), err, i18n.Text{})
	}
	notes := make([]report.Record, len(refs))
	for i, ref := range refs {
		if notes[i], err = p.Records.Reports.Get(r.Context(), r.Actor, ref.ID); err != nil {
			return err
		}
		if notes[i].Kind != ebsm.KindName {
			return fault.Missing()
		}
	}
	return p.print(w, r, "begleitscheine", notes...)
}

func (p *Pages) print(w http.ResponseWriter, r *site.Request, name string, notes ...report.Record) error {
	document, err := ebsm.Print(r.Actor.Tenant, notes, r.Lang(), p.Desk.Clock())
	if err != nil {
		return err
	}
	return site.Download(w, name+".pdf", pdf.ContentType, document)
}
