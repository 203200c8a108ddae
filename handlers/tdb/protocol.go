package tdb

import (
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/tdb"
)

// maxProtocol is room for a protocol with several errors on each of 2,000 records.
const maxProtocol = 8 << 20

func (p *Pages) protocolPanel(r *site.Request, m report.Message) (templ.Component, error) {
	if m.Service != tdb.Service {
		return nil, nil
	}
	link, err := p.connection(r)
	return view.Protocol(m, tdb.CanAskProtocol(link, m)), err
}

// message returns the TDB's transmission whose id is in the path.
func (p *Pages) message(r *site.Request) (report.Message, error) {
	m, err := p.Records.Reports.Message(r.Context(), r.Actor, r.ID("id"))
	if err == nil && m.Service != tdb.Service {
		err = fault.Missing()
	}
	return m, err
}

func applied() i18n.Text {
	return i18n.T("Das Protokoll ist übernommen.", "The processing log has been applied.")
}

func (p *Pages) readProtocol(w http.ResponseWriter, r *site.Request) error {
	m, err := p.message(r)
	if err != nil {
		return err
	}
	_, content, err := r.File("protocol")
	if err == nil {
		err = p.Client.ReadProtocol(r.Context(), r.Actor, m, content)
	}
	return r.Outcome(w, r.To("transmissions", m.ID), err, applied())
}

func (p *Pages) askProtocol(w http.ResponseWriter, r *site.Request) error {
	m, err := p.message(r)
	if err != nil {
		return err
	}
	return r.Outcome(w, r.To("transmissions", m.ID), p.Client.AskProtocol(r.Context(), r.Actor, m), applied())
}
