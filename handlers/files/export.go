package files

import (
	"bytes"
	"io"
	"iter"
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/directory"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/domain/sheet"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/files"
)

func (p *Pages) listTools(r *site.Request, b *records.Book) (templ.Component, error) {
	d, filter := b.Kind.Describe(), r.URL.Query()
	filter.Del("after")
	return files.Tools(d.Name, filter.Encode(), !d.Conversational), nil
}

func (p *Pages) template(w http.ResponseWriter, r *site.Request) error {
	d, err := p.Imports.Kind(r.Actor.Tenant, r.PathValue("kind"))
	if err != nil {
		return err
	}
	var content bytes.Buffer
	if err := p.Imports.Reader.Template(r.Context(), &content, d, r.Actor.Tenant.ID, r.Lang()); err != nil {
		return err
	}
	return site.Download(w, i18n.T("Vorlage %s.xlsx", "Template %s.xlsx").With(d.Plural).In(r.Lang()), sheet.XLSXType, content.Bytes())
}

// export streams all that a list's filter finds, not only the page that was shown.
func (p *Pages) export(w http.ResponseWriter, r *site.Request) error {
	format := r.PathValue("format")
	contentType, known := map[string]string{"xlsx": sheet.XLSXType, "csv": sheet.CSVType}[format]
	if !known {
		return fault.Missing()
	}
	d, listed, err := p.listed(r)
	if err != nil {
		return err
	}
	e := intake.Export{Schema: d.Schema, Sources: p.Imports.Reader.Sources, Tenant: r.Actor.Tenant.ID, Lang: r.Lang(), Records: listed}
	title := d.Plural.In(r.Lang())
	return r.Stream(w, title+" "+string(p.Records.Reports.Clock.Today())+"."+format, contentType, func(w io.Writer) error {
		switch err := e.Plan(); {
		case err != nil:
			return err
		case format == "csv":
			return e.Write(r.Context(), sheet.NewCSV(w, e.Headings()...))
		case e.Count > sheet.MaxXLSXRows:
			return sheet.TooLongForExcel()
		}
		return e.Write(r.Context(), sheet.NewXLSX(w, title, e.Headings()...))
	})
}

func (p *Pages) listed(r *site.Request) (report.Description, iter.Seq2[report.Record, error], error) {
	name := r.PathValue("kind")
	if d, err := p.Imports.Kind(r.Actor.Tenant, name); err == nil && p.Imports.IsMasterData(name) {
		book, err := p.Imports.Directory.Book(r.Context(), r.Actor.Tenant.ID, directory.Kind(name))
		return d, func(yield func(report.Record, error) bool) {
			for _, e := range book.Search(r.FormValue("q")) {
				if !yield(report.Record{Latest: report.Revision{Values: e.Values}}, nil) {
					return
				}
			}
		}, err
	}
	b, err := p.Records.Book(r.Actor.Tenant, name)
	if err != nil {
		return report.Description{}, nil, err
	}
	q, filter, err := p.Records.Query(r, b)
	if err == nil && filter.Findings.HasErrors() {
		err = fault.At(filter.Findings[0].Field, filter.Findings[0].Message)
	}
	return b.Kind.Describe(), func(yield func(report.Record, error) bool) {
		p.Records.Reports.All(r.Context(), r.Actor, q)(yield)
	}, err
}
