package ebsm

import (
	"bytes"
	"fmt"
	"net/http"
	"strconv"

	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/i18n"
	"meldeportal/domain/sheet"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/ebsm"
)

func (p *Pages) mountRegister(s *site.Site) {
	s.Schema("ebsm-register", ebsm.RegisterSchema())
	area := s.Area(ebsm.Area)
	area.Link(site.Nav{Order: 120, Group: Group(), Label: i18n.T("Abfallregister", "Waste register"), Path: "register"})
	area.Handle(account.Reader, "GET /register", p.register)
}

func (p *Pages) register(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(ebsm.RegisterSchema(), nil)
	if err != nil {
		return err
	}
	if !r.URL.Query().Has("from") {
		form.Values.Set("from", fmt.Sprint(p.Desk.Clock.Today().Year(), "-01-01"))
	}
	if !form.Valid() {
		return r.Render(w, view.Register(form, ebsm.Register{}))
	}
	register, err := p.Desk.Register(r.Context(), r.Actor, form.Values)
	if err != nil {
		return err
	}
	if format := r.FormValue("format"); format == "csv" || format == "xlsx" {
		return exportRegister(w, register, format, r.Lang())
	}
	return r.Render(w, view.Register(form, register))
}

func exportRegister(w http.ResponseWriter, register ebsm.Register, format string, lang i18n.Lang) error {
	var headings []string
	for _, h := range append(register.Headings(), i18n.T("Begleitscheine", "Notes"), i18n.T("Masse (kg)", "Mass (kg)")) {
		headings = append(headings, h.In(lang))
	}
	var file bytes.Buffer
	var table sheet.Writer
	contentType := sheet.CSVType
	if format == "xlsx" {
		table, contentType = sheet.NewXLSX(&file, i18n.T("Abfallregister", "Waste register").In(lang), headings...), sheet.XLSXType
	} else {
		table = sheet.NewCSV(&file, headings...)
	}
	for _, row := range register.Rows {
		count, mass := sheet.Cell{Text: strconv.Itoa(row.Count), Type: sheet.Number}, sheet.Cell{Text: row.Amount.String(), Type: sheet.Number}
		if err := table.Write(append(sheet.Texts(row.Names...), count, mass)...); err != nil {
			return err
		}
	}
	if err := table.Close(); err != nil {
		return err
	}
	return site.Download(w, "abfallregister."+format, contentType, file.Bytes())
}
